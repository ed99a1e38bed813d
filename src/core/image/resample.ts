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

/** The mean over the stretch that new pixel `index` covers. */
function areaTaps(index: number, from: number, to: number): Taps {
  const [start, end] = [(index * from) / to, ((index + 1) * from) / to];
  const first = Math.floor(start);
  const weights: number[] = [];
  for (let old = first; old < end; old++) weights.push((Math.min(old + 1, end) - Math.max(old, start)) / (end - start));
  return { first, weights };
}

function linearTaps(index: number, from: number, to: number): Taps {
  const position = Math.min(Math.max(((index + 0.5) * from) / to - 0.5, 0), from - 1);
  const first = Math.floor(position);
  return { first, weights: position === first ? [1] : [first + 1 - position, position - first] };
}

/** Makes each new pixel along `axis` from the taps that `tapsOf` gives it. */
export function mapAxis(raster: Raster, axis: number, length: number, tapsOf: (index: number) => Taps): Raster {
  const from = raster.shape[axis];
  const inner = pixelCount(raster.shape.slice(axis + 1));
  const outer = pixelCount(raster.shape.slice(0, axis));
  const source = raster.data;
  const data = new Float32Array(outer * length * inner);
  const taps = Array.from({ length }, (_, index) => tapsOf(index));
  for (let block = 0; block < outer; block++) {
    for (let index = 0; index < length; index++) {
      const { first, weights } = taps[index];
      const target = (block * length + index) * inner;
      const start = (block * from + first) * inner;
      for (let i = 0; i < inner; i++) {
        let sum = 0;
        for (let tap = 0; tap < weights.length; tap++) sum += weights[tap] * source[start + tap * inner + i];
        data[target + i] = sum;
      }
    }
  }
  return { data, shape: raster.shape.map((old, other) => (other === axis ? length : old)) };
}

/** Averages onto fewer pixels or interpolates onto more. The field of view stays where it is, so nothing shifts. */
export function resample(raster: Raster, shape: readonly number[]): Float32Array {
  let current = raster;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const [from, to] = [current.shape[axis], shape[axis]];
    if (from !== to)
      current = mapAxis(current, axis, to, (index) => (to < from ? areaTaps : linearTaps)(index, from, to));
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
