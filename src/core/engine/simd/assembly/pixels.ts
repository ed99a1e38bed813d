import { add, larger, mul, sub } from './vector';

// The steps of `PixelSteps` in ../../engine.ts. A task is one chunk of arrays that are `bytes` long and padded with zeros
// to whole vectors. Each chunk has its own sums, so that a total does not depend on which thread took which chunk.
const CHUNK_BYTES: usize = 4096;

function endOf(chunk: u32, bytes: usize): usize {
  return min(chunk * CHUNK_BYTES, bytes);
}

function total(v: v128): f64 {
  const low = f64(f32x4.extract_lane(v, 0)) + f32x4.extract_lane(v, 1);
  return low + f32x4.extract_lane(v, 2) + f32x4.extract_lane(v, 3);
}

export function sumOfMagnitudes(from: u32, to: u32, _scratch: usize, bytes: usize, values: usize, sums: usize): void {
  for (let chunk = from; chunk < to; chunk++) {
    let sum = f32x4.splat(0);
    for (let at = chunk * CHUNK_BYTES, end = endOf(chunk + 1, bytes); at < end; at += 16) {
      sum = add(sum, f32x4.abs(v128.load(values + at)));
    }
    store<f64>(sums + 16 * chunk, total(sum));
  }
}

export function multiply(from: u32, to: u32, _scratch: usize, bytes: usize, values: usize, factors: usize): void {
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    v128.store(values + at, mul(v128.load(values + at), v128.load(factors + at)));
  }
}

export function shrink(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  values: usize,
  threshold: f32,
  gain: f32,
): void {
  const thresholds = f32x4.splat(threshold);
  const gains = f32x4.splat(gain);
  const zero = f32x4.splat(0);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    v128.store(values + at, mul(larger(sub(v128.load(values + at), thresholds), zero), gains));
  }
}

export function divideInto(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  values: usize,
  numerators: usize,
  floor: f32,
): void {
  const floors = f32x4.splat(floor);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    v128.store(values + at, f32x4.div(v128.load(numerators + at), larger(v128.load(values + at), floors)));
  }
}

export function extrapolate(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  previous: usize,
  current: usize,
  momentum: f32,
): void {
  const momenta = f32x4.splat(momentum);
  const zero = f32x4.splat(0);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const now = v128.load(current + at);
    v128.store(previous + at, larger(add(now, mul(momenta, sub(now, v128.load(previous + at)))), zero));
  }
}

export function correct(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  values: usize,
  factors: usize,
  change: usize,
  negligible: f32,
  sums: usize,
): void {
  const least = f32x4.splat(negligible);
  for (let chunk = from; chunk < to; chunk++) {
    let agreement = f32x4.splat(0);
    let energy = f32x4.splat(0);
    for (let at = chunk * CHUNK_BYTES, end = endOf(chunk + 1, bytes); at < end; at += 16) {
      const value = v128.load(values + at);
      const product = mul(value, v128.load(factors + at));
      const corrected = v128.andnot(product, f32x4.lt(product, least));
      const step = sub(corrected, value);
      const before = v128.load(change + at);
      agreement = add(agreement, mul(step, before));
      energy = add(energy, mul(before, before));
      v128.store(change + at, step);
      v128.store(values + at, corrected);
    }
    store<f64>(sums + 16 * chunk, total(agreement));
    store<f64>(sums + 16 * chunk, total(energy), 8);
  }
}
