import { radix2, radix3, radix4, radix5 } from './butterflies';
import { add, CELL, clearCells, imaginary, mul, real, setCell, sub } from './vector';

// A plan, as ../line-plan.ts writes it, is the words [length, padded length, chirp, chirp response], and then for each
// stage [radix, cells between a butterfly's legs, twiddles]. The last stage has adjacent legs and no twiddles.
const FIRST_STAGE: usize = 16;
const STAGE_BYTES: usize = 12;

/** A block of up to this size goes through all of its stages at once, while it is in the first-level cache. */
const CACHED_BYTES: usize = 24 * 1024;

export function lengthOf(plan: usize): u32 {
  return load<u32>(plan);
}

/** What a line needs, which is more than its length for Bluestein's algorithm. */
export function cellsOf(plan: usize): u32 {
  return load<u32>(plan, 4);
}

function sweep(radix: u32, from: usize, to: usize, step: usize, twiddles: usize, back: bool, twiddled: bool): void {
  // V8 builds a constant vector anew in each turn of a loop, but keeps one that depends on a variable.
  const one = f32(min(to - from, 1));
  const a = f32x4.splat(one * (radix == 3 ? 0.5 : 0.25));
  const b = f32x4.splat(one * (radix == 3 ? 0.8660254037844386 : 0.5590169943749475));
  const sin1 = f32x4.splat(one * 0.9510565162951535);
  const sin2 = f32x4.splat(one * 0.5877852522924731);
  for (let block = from; block < to; block += radix * step) {
    let p = block;
    let w = twiddles;
    do {
      if (radix == 2) inline.always(radix2(p, step, w, back, twiddled));
      else if (radix == 3) inline.always(radix3(p, step, w, back, twiddled, a, b));
      else if (radix == 4) inline.always(radix4(p, step, w, back, twiddled));
      else inline.always(radix5(p, step, w, back, twiddled, a, b, sin1, sin2));
      p += CELL;
      w += 8 * (radix - 1);
    } while (twiddled && p < block + step);
  }
}

function sweepAny(radix: u32, from: usize, to: usize, step: usize, twiddles: usize, back: bool, twiddled: bool): void {
  // The optimiser would merge the arms of an if, and leave the choice of radix inside the loop.
  switch (radix) {
    case 2:
      return inline.always(sweep(2, from, to, step, twiddles, back, twiddled));
    case 3:
      return inline.always(sweep(3, from, to, step, twiddles, back, twiddled));
    case 4:
      return inline.always(sweep(4, from, to, step, twiddles, back, twiddled));
    default:
      return inline.always(sweep(5, from, to, step, twiddles, back, twiddled));
  }
}

function runStage(stage: usize, from: usize, to: usize, back: bool): void {
  const radix = load<u32>(stage);
  const step = load<u32>(stage, 4) * CELL;
  const twiddles = load<u32>(stage, 8);
  if (step == CELL) {
    if (back) inline.always(sweepAny(radix, from, to, CELL, 0, true, false));
    else inline.always(sweepAny(radix, from, to, CELL, 0, false, false));
  } else if (back) inline.always(sweepAny(radix, from, to, step, twiddles, true, true));
  else inline.always(sweepAny(radix, from, to, step, twiddles, false, true));
}

/** Runs this stage and the later ones, in the opposite order if going back. */
function runStages(stage: usize, from: usize, to: usize, back: bool): void {
  const step = load<u32>(stage, 4) * CELL;
  if (!back) runStage(stage, from, to, false);
  if (step > CELL) {
    const part = to - from > CACHED_BYTES ? step : to - from;
    for (let start = from; start < to; start += part) runStages(stage + STAGE_BYTES, start, start + part, back);
  }
  if (back) runStage(stage, from, to, true);
}

function multiplyCells(line: usize, count: u32, factors: usize, conjugate: bool): void {
  const sign = f32x4.splat(conjugate ? -1 : 1);
  for (; count > 0; count--, line += CELL, factors += 8) {
    const c = v128.load32_splat(factors);
    const s = mul(v128.load32_splat(factors, 4), sign);
    setCell(line, sub(mul(real(line), c), mul(imaginary(line), s)), add(mul(real(line), s), mul(imaginary(line), c)));
  }
}

/** Transforms four lines in place, without scaling. */
export function transformLine(plan: usize, line: usize, back: bool): void {
  const length = lengthOf(plan);
  const padded = cellsOf(plan);
  const end = line + padded * CELL;
  if (padded == length) {
    if (length > 1) runStages(plan + FIRST_STAGE, line, end, back);
    return;
  }
  // Bluestein's algorithm, for a length with a prime factor above 5.
  multiplyCells(line, length, load<u32>(plan, 8), back);
  clearCells(line + length * CELL, end);
  runStages(plan + FIRST_STAGE, line, end, false);
  multiplyCells(line, padded, load<u32>(plan, 12), back);
  runStages(plan + FIRST_STAGE, line, end, true);
  multiplyCells(line, length, load<u32>(plan, 8), back);
}
