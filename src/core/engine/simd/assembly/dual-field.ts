import { CHUNK_BYTES, endOf } from './chunks';
import { add, larger, mul, sub } from './vector';

// ../dual-field.ts lays the field out. Its components across slices, rows and columns lie `span` bytes apart, each after
// enough zeros that a step back from its first pixels finds nothing. A plane has a `sliceBytes` of zero.

/** p + factor·∇x along one axis. It is zero in the lanes whose byte in `neighbours` lacks `bit`: those have no next pixel. */
function advanced(p: usize, x: usize, next: usize, factor: v128, neighbours: v128, bit: i32): v128 {
  const bits = i32x4.splat(bit);
  const moved = add(v128.load(p), mul(factor, sub(v128.load(next), v128.load(x))));
  return v128.and(moved, i32x4.eq(v128.and(neighbours, bits), bits));
}

function relax(p: usize, target: v128, relaxation: v128): void {
  const old = v128.load(p);
  v128.store(p, add(old, mul(relaxation, sub(target, old))));
}

export function ascendDualField(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  x: usize,
  field: usize,
  span: usize,
  sliceBytes: usize,
  rowBytes: usize,
  sliceFactor: f32,
  rowFactor: f32,
  columnFactor: f32,
  neighbours: usize,
  weights: usize,
  scale: f32,
  relaxation: f32,
  huber: f32,
): void {
  const factor0 = f32x4.splat(sliceFactor);
  const factor1 = f32x4.splat(rowFactor);
  const factor2 = f32x4.splat(columnFactor);
  const scales = f32x4.splat(scale);
  const steps = f32x4.splat(relaxation);
  const hubers = f32x4.splat(huber);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const near = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(neighbours + (at >> 2))));
    const p = field + at;
    const p0 = sliceBytes ? advanced(p, x + at, x + min(at + sliceBytes, bytes), factor0, near, 1) : f32x4.splat(0);
    const p1 = advanced(p + span, x + at, x + min(at + rowBytes, bytes), factor1, near, 2);
    const p2 = advanced(p + 2 * span, x + at, x + at + 4, factor2, near, 4);
    const length = f32x4.sqrt(add(mul(p0, p0), add(mul(p1, p1), mul(p2, p2))));
    const bound = weights ? mul(scales, v128.load(weights + at)) : scales;
    const kept = f32x4.div(bound, larger(length, add(bound, hubers)));
    if (sliceBytes) relax(p, mul(kept, p0), steps);
    relax(p + span, mul(kept, p1), steps);
    relax(p + 2 * span, mul(kept, p2), steps);
  }
}

function outflow(p: usize, step: usize, factor: v128): v128 {
  return mul(factor, sub(v128.load(p), v128.load(p - step)));
}

export function addDivergence(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  output: usize,
  x: usize,
  field: usize,
  span: usize,
  sliceBytes: usize,
  rowBytes: usize,
  sliceFactor: f32,
  rowFactor: f32,
  columnFactor: f32,
): void {
  const factor0 = f32x4.splat(sliceFactor);
  const factor1 = f32x4.splat(rowFactor);
  const factor2 = f32x4.splat(columnFactor);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const p = field + at;
    let sum = add(outflow(p + span, rowBytes, factor1), outflow(p + 2 * span, 4, factor2));
    if (sliceBytes) sum = add(sum, outflow(p, sliceBytes, factor0));
    v128.store(output + at, add(v128.load(x + at), sum));
  }
}
