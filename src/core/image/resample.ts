import { pixelCount } from './image.ts';

/** Values on a grid that covers the whole field of view, however many pixels it has. */
export interface Raster {
  readonly data: Float32Array;
  readonly shape: readonly number[];
}

/** The old pixels that make one new pixel: consecutive ones from `first`, with these weights. */
interface Taps {
  first: number;
  weights: number[];
}

/** The mean from `start` to `end`, where old pixel i covers i to i + 1. Beyond the `length` old pixels, values are zero. */
export function areaTaps(start: number, end: number, length: number): Taps {
  const first = Math.max(Math.floor(start + 1e-9), 0);
  const weights: number[] = [];
  for (let old = first; old < Math.min(end - 1e-9, length); old++)
    weights.push((Math.min(old + 1, end) - Math.max(old, start)) / (end - start));
  return { first, weights };
}

function linearTaps(index: number, from: number, to: number): Taps {
  const position = Math.min(Math.max(((index + 0.5) * from) / to - 0.5, 0), from - 1);
  const first = Math.floor(position);
  return { first, weights: position === first ? [1] : [first + 1 - position, position - first] };
}

function weightedSum(source: Float32Array, start: number, weights: Float64Array): number {
  let sum = 0;
  for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * source[start + tap];
  return sum;
}

/** The weighted sum of consecutive rows, each as long as `sums`. Reading row by row keeps to the cache. */
function weightedRows(source: Float32Array, start: number, weights: Float64Array, sums: Float64Array): Float64Array {
  sums.fill(0);
  for (let tap = 0; tap < weights.length; tap++) {
    const weight = weights[tap];
    for (let i = 0, at = start + tap * sums.length; i < sums.length; i++) sums[i] += weight * source[at + i];
  }
  return sums;
}

/** The same for one or two rows, as in all interpolation, in a single pass. */
function mixRows(source: Float32Array, start: number, weights: Float64Array, mixed: Float32Array): void {
  const { length } = mixed;
  const [near, far] = [weights[0], weights[1]];
  if (weights.length === 1) for (let i = 0; i < length; i++) mixed[i] = near * source[start + i];
  else for (let i = 0; i < length; i++) mixed[i] = near * source[start + i] + far * source[start + length + i];
}

/** Makes each new pixel along `axis` from the taps that `tapsOf` gives it. */
export function mapAxis(raster: Raster, axis: number, length: number, tapsOf: (index: number) => Taps): Raster {
  const from = raster.shape[axis];
  const inner = pixelCount(raster.shape.slice(axis + 1));
  const outer = pixelCount(raster.shape.slice(0, axis));
  const source = raster.data;
  const data = new Float32Array(outer * length * inner);
  const sums = new Float64Array(inner);

  for (let index = 0; index < length; index++) {
    const taps = tapsOf(index);
    const weights = Float64Array.from(taps.weights);
    for (let block = 0; block < outer; block++) {
      const start = (block * from + taps.first) * inner;
      const target = (block * length + index) * inner;
      if (inner === 1) data[target] = weightedSum(source, start, weights);
      else if (weights.length === 1 || weights.length === 2)
        mixRows(source, start, weights, data.subarray(target, target + inner));
      else data.set(weightedRows(source, start, weights, sums), target);
    }
  }
  return { data, shape: raster.shape.map((old, other) => (other === axis ? length : old)) };
}

/** Averages onto fewer pixels or interpolates onto more. The field of view stays where it is, so nothing shifts. */
export function resample(raster: Raster, shape: readonly number[], interpolates = true): Float32Array {
  let current = raster;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const [from, to] = [current.shape[axis], shape[axis]];
    if (from !== to)
      current = mapAxis(current, axis, to, (index) =>
        to < from || !interpolates
          ? areaTaps((index * from) / to, ((index + 1) * from) / to, from)
          : linearTaps(index, from, to),
      );
  }
  return current === raster ? raster.data.slice() : current.data;
}

/**
 * Linear interpolation onto `shape`, which takes `centre` to index ⌊n/2⌋ of each axis and moves `steps` old pixels for each
 * new one. Beyond the raster, the values are zero.
 */
export function resampleAround(
  raster: Raster,
  centre: readonly number[],
  steps: readonly number[],
  shape: readonly number[],
): Float32Array {
  return shape.reduce(
    (current: Raster, length, axis) =>
      mapAxis(current, axis, length, (index) => {
        const position = centre[axis] + (index - (length >> 1)) * steps[axis];
        const sources = [Math.floor(position), Math.floor(position) + 1].filter(
          (old) => old >= 0 && old < raster.shape[axis],
        );
        return { first: sources[0] ?? 0, weights: sources.map((old) => 1 - Math.abs(position - old)) };
      }),
    raster,
  ).data;
}
