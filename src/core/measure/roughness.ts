import { quantileOf } from './statistics.ts';

// Fourth differences ignore whatever is smooth, so they see the noise on a peak and not the peak.

/** The size of a fourth difference of white noise, in its standard deviations. */
const GAIN = Math.sqrt(70);
/** The median size of a normal variable, in its standard deviations. */
const MEDIAN_SIZE = 0.6745;
const FEWEST_DIFFERENCES = 16;

/** The fourth differences between values `stride` apart, scaled so that white noise keeps its size. */
export function differencesAt(values: ArrayLike<number>, centres: readonly number[], stride: number): Float64Array {
  const differences = new Float64Array(centres.length);
  centres.forEach((i, nth) => {
    const outer = values[i - 2 * stride] + values[i + 2 * stride];
    differences[nth] = (outer - 4 * (values[i - stride] + values[i + stride]) + 6 * values[i]) / GAIN;
  });
  return differences;
}

/** A standard deviation from the median size, which up to half of the values cannot move. Zero for too few. */
export function medianSd(differences: Float64Array): number {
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
 * The white noise at some places. Zero where the differences there grow with the stride, as a sharp object's do.
 * There must be four strides of values on each side of every centre.
 */
export function whiteSdAt(values: ArrayLike<number>, centres: readonly number[], stride: number): number {
  const [near, far] = [1, 2].map((lag) => medianSd(differencesAt(values, centres, lag * stride)));
  return far < 1.8 * near ? near : 0;
}
