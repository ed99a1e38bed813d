import { sort, sum } from 'd3-array';
import { stridesOf } from '../image/image.ts';
import { isLeftOut } from '../image/left-out.ts';
import type { Raster } from '../image/resample.ts';
import { quantileOf, sortedSample } from '../numerics/statistics.ts';
import { centresFor, differencesAt, stencilOf, type Lags, type Stencil } from './differences.ts';

/** Noise of this share of an image's range needs no proof. Objects fill a short image more often than a long one. */
const UNPROVEN = { short: 0.012, long: 0.035 };
const LONG_AXIS = 300;
const SAMPLE_SIZE = 12_000;
const DARKEST_SHARE = 0.3;

/** The darkest pixels, which hold noise and no object. For noise alone, `spread` is its standard deviation. */
export interface Background {
  readonly level: number;
  readonly spread: number;
  /** From there to the brightest pixel. */
  readonly range: number;
  /** As much noise as the negative values prove, or as needs no proof. More may be crowded objects. */
  readonly plausibleSd: number;
  /** Whether most of the image is dark. */
  readonly isSparse: boolean;
}

export function backgroundOf({ data, shape }: Raster): Background {
  const sorted = sortedSample(data, SAMPLE_SIZE).filter((value) => !isLeftOut(value));
  // For noise alone, these lie two and one standard deviations below its mean, and at it.
  const [lowest, level, median] = [0.0228, 0.1587, 0.5].map((share) => quantileOf(sorted, share) ?? 0);
  const range = (quantileOf(sorted, 1) ?? 0) - level;
  const plausibleSd = Math.max(-0.7 * lowest, UNPROVEN[Math.max(...shape) < LONG_AXIS ? 'short' : 'long'] * range);
  return { level, spread: level - lowest, range, plausibleSd, isSparse: median - level < 0.1 * range };
}

/** The centres at which a difference touches no pixel above `ceiling`. */
export function centresBelow(data: Float32Array, centres: number[], { offsets }: Stencil, ceiling: number): number[] {
  return centres.filter((centre) => offsets.every((offset) => data[centre + offset] <= ceiling));
}

/** The differences that touch nothing brighter than the background, with noise of this size on it. */
export function backgroundDifferences(image: Raster, lags: Lags, background: Background, sd: number): Float64Array {
  const stencil = stencilOf(stridesOf(image.shape), lags);
  const ceiling = background.level + 5 * Math.max(background.spread, 2 * sd);
  return differencesAt(image.data, centresBelow(image.data, centresFor(image, lags), stencil, ceiling), stencil);
}

/** The differences in the darkest part of an image, where only the smooth tails of its sources reach. */
export function darkestDifferences(image: Raster, lags: Lags): Float64Array {
  const stencil = stencilOf(stridesOf(image.shape), lags);
  const brightnessAt = (centre: number): number => sum(stencil.offsets, (offset) => image.data[centre + offset]);
  const darkestFirst = sort(centresFor(image, lags), brightnessAt);
  return differencesAt(image.data, darkestFirst.slice(0, DARKEST_SHARE * darkestFirst.length), stencil);
}
