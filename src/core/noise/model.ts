import { pixelCount } from '../image/image.ts';
import type { Drift } from './drift.ts';

/**
 * A scan's noise, in the scan's units. Scanner software smooths its images, so most of it may be shared by neighbouring
 * pixels. That part is taken to be white noise blurred by a Gaussian.
 */
export interface NoiseModel {
  /** One pixel's standard deviation, without streaks. */
  readonly sd: number;
  /** The part of `sd` that is independent from each pixel to the next, such as rounding. */
  readonly whiteSd: number;
  /** The correlation length of the rest: that Gaussian's σ along each axis, in pixels. Zero if there is no rest. */
  readonly correlationPx: readonly number[];
  /** What is met along one axis alone, as when a step across the scan lines meets each line's own offset. */
  readonly streakSd: readonly number[];
  readonly drift: Drift;
}

export type Correlation = Pick<NoiseModel, 'sd' | 'whiteSd' | 'correlationPx'>;

/** The correlation between two samples of white noise that was blurred by a Gaussian of this σ. */
export function correlationAt(distance: number, length: number): number {
  return distance === 0 ? 1 : Math.exp(-((distance / (2 * length)) ** 2));
}

/** The variance of the mean of `count` neighbours along an axis, times `count`, for noise of unit variance. */
function varianceInflation(length: number, count: number): number {
  let sum = 1;
  for (let distance = 1; distance < Math.min(count, 8 * length); distance++) {
    sum += 2 * (1 - distance / count) * correlationAt(distance, length);
  }
  return sum;
}

/** The standard deviation of the mean of a block of pixels, with this many along each axis. */
export function sdOfMean({ sd, whiteSd, correlationPx }: Correlation, block: readonly number[]): number {
  const inflation = block.reduce((product, count, axis) => product * varianceInflation(correlationPx[axis], count), 1);
  return Math.sqrt((whiteSd ** 2 + (sd ** 2 - whiteSd ** 2) * inflation) / pixelCount(block));
}

/** The standard deviation of the white noise that would disturb a block of this size as much. */
export function equivalentWhiteSd(noise: Correlation, block: readonly number[]): number {
  return sdOfMean(noise, block) * Math.sqrt(pixelCount(block));
}

export function scaledNoise(noise: NoiseModel, factor: number): NoiseModel {
  return {
    ...noise,
    sd: factor * noise.sd,
    whiteSd: factor * noise.whiteSd,
    streakSd: noise.streakSd.map((sd) => factor * sd),
  };
}

/** The noise on pixels that are each `binning` of the scan's. Its power at low frequencies is the same. */
export function binnedNoise(noise: NoiseModel, binning: readonly number[]): NoiseModel {
  const correlationPx = noise.correlationPx.map((length, axis) => length / binning[axis]);
  const inflationOf = (lengths: readonly number[]): number =>
    lengths.reduce((product, length) => product * varianceInflation(length, 1e6), 1);
  const white = noise.whiteSd ** 2 / pixelCount(binning);
  const sharedPower = (noise.sd ** 2 - noise.whiteSd ** 2) * inflationOf(noise.correlationPx);
  const shared = sharedPower / pixelCount(binning) / inflationOf(correlationPx);
  return {
    sd: Math.sqrt(white + shared),
    whiteSd: Math.sqrt(white),
    correlationPx,
    streakSd: noise.streakSd.map((sd, axis) => sd / Math.sqrt(binning[axis])),
    drift: noise.drift,
  };
}

/**
 * The correlated part's power at each frequency of a transform of `count` pixels along an axis, over its variance. The
 * whole spectrum is the product of these over the axes.
 */
export function powerSpectrumAlong(length: number, count: number): Float32Array {
  const atZero = varianceInflation(length, 1e6);
  return Float32Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * Math.min(k, count - k)) / count;
    return atZero * Math.exp(-((angle * length) ** 2));
  });
}
