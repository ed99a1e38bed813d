import { add, mul } from './vector';

// A task is one row. ../../steps.ts describes both kernels. `weights` holds the sixteen taps as four vectors.

/** The place `steps` further along a periodic row of `count`. */
function ahead(index: u32, steps: u32, count: u32): u32 {
  return index + steps < count ? index + steps : index + steps - count;
}

export function decimateRows(
  from: u32,
  to: u32,
  _scratch: usize,
  coarse: usize,
  fine: usize,
  count: u32,
  weights: usize,
): void {
  const w0 = v128.load(weights);
  const w1 = v128.load(weights, 16);
  const w2 = v128.load(weights, 32);
  const w3 = v128.load(weights, 48);
  for (let row = from; row < to; row++) {
    const source = fine + 16 * row * count;
    const target = coarse + 4 * row * count;
    let a = v128.load(source);
    let b = v128.load(source, 16);
    let c = v128.load(source, 32);
    for (let j: u32 = 0; j < count; j++) {
      const d = v128.load(source + 16 * ahead(j, 3, count));
      const lanes = add(add(mul(w0, a), mul(w1, b)), add(mul(w2, c), mul(w3, d)));
      const pairs = add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
      store<f32>(target + 4 * j, f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1));
      a = b;
      b = c;
      c = d;
    }
  }
}

export function interpolateRows(
  from: u32,
  to: u32,
  _scratch: usize,
  coarse: usize,
  fine: usize,
  count: u32,
  weights: usize,
): void {
  const w0 = v128.load(weights);
  const w1 = v128.load(weights, 16);
  const w2 = v128.load(weights, 32);
  const w3 = v128.load(weights, 48);
  for (let row = from; row < to; row++) {
    const source = coarse + 4 * row * count;
    const target = fine + 16 * row * count;
    let d = v128.load32_splat(source + 4 * (count - 3));
    let c = v128.load32_splat(source + 4 * (count - 2));
    let b = v128.load32_splat(source + 4 * (count - 1));
    for (let j: u32 = 0; j < count; j++) {
      const a = v128.load32_splat(source + 4 * j);
      v128.store(target + 16 * j, add(add(mul(w0, a), mul(w1, b)), add(mul(w2, c), mul(w3, d))));
      d = c;
      c = b;
      b = a;
    }
  }
}
