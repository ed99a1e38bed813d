import { CHUNK_BYTES, endOf } from './chunks';
import { add, larger, mul, sub } from './vector';

// Each chunk has its own sums, so that a total does not depend on which thread took which chunk.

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

export function largest(from: u32, to: u32, _scratch: usize, bytes: usize, values: usize, sums: usize): void {
  for (let chunk = from; chunk < to; chunk++) {
    let most = f32x4.splat(0);
    for (let at = chunk * CHUNK_BYTES, end = endOf(chunk + 1, bytes); at < end; at += 16)
      most = larger(most, v128.load(values + at));
    most = larger(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
    store<f64>(sums + 16 * chunk, max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1)));
  }
}

export function dot(from: u32, to: u32, _scratch: usize, bytes: usize, x: usize, y: usize, sums: usize): void {
  for (let chunk = from; chunk < to; chunk++) {
    let sum = f32x4.splat(0);
    for (let at = chunk * CHUNK_BYTES, end = endOf(chunk + 1, bytes); at < end; at += 16) {
      sum = add(sum, mul(v128.load(x + at), v128.load(y + at)));
    }
    store<f64>(sums + 16 * chunk, total(sum));
  }
}

export function combine(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  output: usize,
  x: usize,
  y: usize,
  a: f32,
  b: f32,
): void {
  const first = f32x4.splat(a);
  const second = f32x4.splat(b);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    v128.store(output + at, add(mul(first, v128.load(x + at)), mul(second, v128.load(y + at))));
  }
}

export function ascendL1Dual(
  from: u32,
  to: u32,
  _scratch: usize,
  bytes: usize,
  u: usize,
  x: usize,
  weights: usize,
  descent: usize,
  scale: f32,
  relaxation: f32,
): void {
  const scales = f32x4.splat(scale);
  const steps = f32x4.splat(relaxation);
  for (let at = from * CHUNK_BYTES, end = endOf(to, bytes); at < end; at += 16) {
    const dual = v128.load(u + at);
    const bounded = f32x4.pmin(add(dual, v128.load(x + at)), mul(scales, v128.load(weights + at)));
    v128.store(descent + at, sub(dual, add(bounded, bounded)));
    v128.store(u + at, add(dual, mul(steps, sub(bounded, dual))));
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
