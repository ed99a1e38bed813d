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

/** Catmull and Rom's cubic. It passes through its samples, and adds nothing to a peak's second moment. */
function cubicAt(distance: number): number {
  const x = Math.abs(distance);
  if (x < 1) return 1 + x * x * (1.5 * x - 2.5);
  return x < 2 ? -0.5 * (x - 1) * (x - 2) ** 2 : 0;
}

/**
 * The cubic at one new pixel. Onto fewer pixels it is stretched, so that it passes only what they can hold. Beyond the
 * border, the border's value goes on.
 */
export function cubicTaps(index: number, from: number, to: number): Taps {
  const position = ((index + 0.5) * from) / to - 0.5;
  const stretch = Math.max(from / to, 1);
  const start = Math.floor(position - 2 * stretch) + 1;
  const end = Math.ceil(position + 2 * stretch) - 1;
  const first = Math.max(start, 0);
  const last = Math.min(end, from - 1);
  const weights = new Array<number>(last - first + 1).fill(0);
  for (let old = start; old <= end; old++)
    weights[Math.min(Math.max(old, first), last) - first] += cubicAt((old - position) / stretch);
  const total = weights.reduce((sum, weight) => sum + weight);
  return { first, weights: weights.map((weight) => weight / total) };
}

/** Applies each new pixel's taps along every line of the last axis, whose pixels are neighbours in the data. */
function mapLines(source: Float32Array, from: number, taps: readonly Taps[], target: Float32Array): void {
  const firsts = Int32Array.from(taps, ({ first }) => first);
  const counts = Int32Array.from(taps, ({ weights }) => weights.length);
  const weights = Float64Array.from(taps.flatMap((each) => each.weights));
  for (let line = 0, at = 0; at < target.length; line += from) {
    for (let index = 0, tap = 0; index < firsts.length; index++) {
      let sum = 0;
      for (let old = line + firsts[index], end = old + counts[index]; old < end; old++)
        sum += weights[tap++] * source[old];
      target[at++] = sum;
    }
  }
}

/** Writes the weighted sum of consecutive rows into `target`, four rows to a pass. Reading row by row keeps to the cache. */
function mixRows(source: Float32Array, start: number, weights: readonly number[], target: Float32Array): void {
  const { length } = target;
  // Reading new memory before writing it would have the system supply each page twice.
  target.fill(0);
  let tap = 0;
  for (let a = start; tap + 4 <= weights.length; tap += 4, a += 4 * length) {
    const [first, second, third, fourth] = weights.slice(tap, tap + 4);
    for (let i = 0, b = a + length, c = b + length, d = c + length; i < length; i++)
      target[i] += first * source[a + i] + second * source[b + i] + third * source[c + i] + fourth * source[d + i];
  }
  for (; tap < weights.length; tap++) {
    const weight = weights[tap];
    for (let i = 0, at = start + tap * length; i < length; i++) target[i] += weight * source[at + i];
  }
}

/** Makes each new pixel along `axis` from the taps that `tapsOf` gives it. */
export function mapAxis(raster: Raster, axis: number, length: number, tapsOf: (index: number) => Taps): Raster {
  const from = raster.shape[axis];
  const inner = pixelCount(raster.shape.slice(axis + 1));
  const outer = pixelCount(raster.shape.slice(0, axis));
  const data = new Float32Array(outer * length * inner);
  const taps = Array.from({ length }, (_, index) => tapsOf(index));
  if (inner === 1) mapLines(raster.data, from, taps, data);
  for (let block = 0; block < outer && inner > 1; block++) {
    taps.forEach(({ first, weights }, index) => {
      const start = (block * length + index) * inner;
      mixRows(raster.data, (block * from + first) * inner, weights, data.subarray(start, start + inner));
    });
  }
  return { data, shape: raster.shape.with(axis, length) };
}

/** The axes that change, in the order that takes least work: the largest pass then runs over whole slices. */
export function changingAxes(from: readonly number[], to: readonly number[]): number[] {
  const axes = [...from.keys()];
  return [...axes.filter((axis) => to[axis] < from[axis]), ...axes.filter((axis) => to[axis] > from[axis]).reverse()];
}

/** Averages onto fewer pixels or interpolates onto more. The field of view stays where it is, so nothing shifts. */
export function resample(raster: Raster, shape: readonly number[], interpolates = true): Float32Array {
  let current = raster;
  for (const axis of changingAxes(raster.shape, shape)) {
    const from = raster.shape[axis];
    const to = shape[axis];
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
