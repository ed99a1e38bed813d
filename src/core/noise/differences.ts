import { pixelCount, stridesOf } from '../image/image.ts';
import { isLeftOut } from '../image/left-out.ts';
import type { Raster } from '../image/resample.ts';
import { quantileOf, spreadIndex } from '../numerics/statistics.ts';

// Fourth differences ignore whatever is smooth, so they see the noise on a peak and not the peak. In a plane or a volume
// they are mixed: second differences along every axis in turn, which also ignore line offsets and straight edges.

/** The median size of a normal variable, in its standard deviations. */
const MEDIAN_SIZE = 0.6745;
const FEWEST_DIFFERENCES = 16;

/** Weights of unit energy, so that white noise keeps its size. */
const SECOND = [1, -2, 1].map((weight) => weight / Math.sqrt(6));
const FOURTH = [1, -4, 6, -4, 1].map((weight) => weight / Math.sqrt(70));
const SAMPLE_SIZE = 3000;

/** The distance between the pixels that a difference compares, for each axis. Zero leaves an axis out. */
export type Lags = readonly number[];

/** The pixels that one difference takes, as offsets in the data from its centre. */
export interface Stencil {
  readonly offsets: readonly number[];
  readonly weights: readonly number[];
}

/** The weights along each axis that has a lag. */
export function weightsFor(lags: Lags): readonly number[] {
  return lags.filter(Boolean).length > 1 ? SECOND : FOURTH;
}

export function stencilOf(strides: readonly number[], lags: Lags): Stencil {
  const along = weightsFor(lags);
  let offsets = [0];
  let weights = [1];
  lags.forEach((lag, axis) => {
    if (lag === 0) return;
    offsets = offsets.flatMap((offset) =>
      along.map((_, i) => offset + (i - (along.length >> 1)) * lag * strides[axis]),
    );
    weights = weights.flatMap((weight) => along.map((factor) => weight * factor));
  });
  return { offsets, weights };
}

/** Places all over an image at which a difference with these lags fits, and touches no pixel that is left out. */
export function centresFor({ data, shape }: Raster, lags: Lags): number[] {
  const reach = lags.map((lag) => lag * (weightsFor(lags).length >> 1));
  const inner = shape.map((length, axis) => Math.max(length - 2 * reach[axis], 0));
  const strides = stridesOf(shape);
  const total = pixelCount(inner);
  const count = Math.min(SAMPLE_SIZE, total);
  const centres = Array.from({ length: count }, (_, nth) => {
    let rest = spreadIndex(nth, count, total);
    let index = 0;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      index += (reach[axis] + (rest % inner[axis])) * strides[axis];
      rest = Math.floor(rest / inner[axis]);
    }
    return index;
  });
  const { offsets } = stencilOf(strides, lags);
  return centres.filter((centre) => !offsets.some((offset) => isLeftOut(data[centre + offset])));
}

export function differencesAt(values: ArrayLike<number>, centres: readonly number[], stencil: Stencil): Float64Array {
  const { offsets, weights } = stencil;
  const differences = new Float64Array(centres.length);
  centres.forEach((centre, nth) => {
    let sum = 0;
    // The weights add up to zero, and taking the centre off keeps a flat part at exactly zero.
    for (let tap = 0; tap < offsets.length; tap++)
      sum += weights[tap] * (values[centre + offsets[tap]] - values[centre]);
    differences[nth] = sum;
  });
  return differences;
}

/** A standard deviation from the median size, which up to half of the values cannot move. Zero for too few. */
export function medianSd(differences: Float32Array | Float64Array): number {
  if (differences.length < FEWEST_DIFFERENCES) return 0;
  return quantileOf(differences.map(Math.abs).sort(), 0.5) / MEDIAN_SIZE;
}

/** The root mean square without outliers. It is steadier than `medianSd`, and right for clipped or rounded noise. */
export function clippedSd(differences: Float64Array): number {
  let sd = medianSd(differences);
  for (let round = 0; round < 3 && sd > 0; round++) {
    const limit = 4.2 * sd;
    const kept = differences.filter((difference) => Math.abs(difference) <= limit);
    sd = Math.sqrt(kept.reduce((sum, difference) => sum + difference ** 2, 0) / kept.length);
  }
  return sd;
}

/** Noise has both signs and one size everywhere. The differences on an object's tail have one sign and all sizes. */
export function looksLikeNoise(differences: Float64Array): boolean {
  const negative = differences.filter((difference) => difference < 0).length / differences.length;
  const sizes = differences.map(Math.abs).sort();
  return Math.abs(negative - 0.5) < 0.22 && quantileOf(sizes, 0.8) < 6 * quantileOf(sizes, 0.3);
}

/**
 * The white noise at some places. Zero where the differences there grow with the lag, as a sharp object's do.
 * There must be room for twice the stencil around every centre.
 */
export function whiteSdAt(values: ArrayLike<number>, centres: readonly number[], stencil: Stencil): number {
  const [near, far] = [stencil, doubled(stencil)].map((taps) => medianSd(differencesAt(values, centres, taps)));
  return far < 1.8 * near ? near : 0;
}

export function doubled({ offsets, weights }: Stencil): Stencil {
  return { offsets: offsets.map((offset) => 2 * offset), weights };
}

/** The fourth difference of samples that are `stride` apart on a line. */
export function lineStencil(stride: number): Stencil {
  return stencilOf([1], [stride]);
}

/** An axis needs these many pixels for differences at two lags, and for its correlation length to show. */
export const FEWEST_PIXELS_FOR_LAGS = 5;
const FEWEST_PIXELS_FOR_LENGTH = 16;

/** A lag of one along the long axes, or failing those along all that have room for it. */
export function neighbourLags(shape: readonly number[]): Lags {
  const fewest = Math.max(...shape) >= FEWEST_PIXELS_FOR_LENGTH ? FEWEST_PIXELS_FOR_LENGTH : FEWEST_PIXELS_FOR_LAGS;
  return shape.map((length) => Number(length >= fewest));
}

/** The typical size of the differences between neighbours, all over an image. */
export function roughnessOf({ data, shape }: Raster, lags: Lags = neighbourLags(shape)): number {
  return lags.includes(1)
    ? medianSd(differencesAt(data, centresFor({ data, shape }, lags), stencilOf(stridesOf(shape), lags)))
    : 0;
}
