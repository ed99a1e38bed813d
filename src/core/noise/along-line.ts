import type { Image } from '../image/image.ts';
import { estimateNoise } from './estimate.ts';
import { correlationAt } from './model.ts';

/** White noise blurred along a line by a Gaussian whose standard deviation is `scale` samples. */
interface NoisePart {
  readonly variance: number;
  readonly scale: number;
}

/** The noise model as a line meets it, in independent parts. The first changes from each pixel to the next. */
export type LineNoise = readonly NoisePart[];

/** The blur that averages as independent pixels do. */
const WHITE_SCALE = 1 / (2 * Math.sqrt(Math.PI));
/** Across fewer lines than this, the objects themselves can pass for streaks, so their size is capped. */
const FEW_LINES = 32;

/** The image's noise as it is met along each axis, with scales in pixels. */
export function noiseByAxis(image: Image): LineNoise[] {
  const { sd, whiteSd, correlationPx, streakSd } = estimateNoise(image);
  return correlationPx.map((scale, axis) => {
    const white = whiteSd ** 2 + streakSd[axis] ** 2;
    const shared = sd ** 2 - whiteSd ** 2;
    if (scale < WHITE_SCALE) return [{ variance: white + shared, scale: WHITE_SCALE }];
    return [
      { variance: white, scale: WHITE_SCALE },
      { variance: shared, scale },
    ];
  });
}

/** The covariance of two samples `distance` apart, after a blur of scale `smoothing`. */
export function noiseCovariance(noise: LineNoise, smoothing: number, distance: number): number {
  return noise.reduce((sum, { variance, scale }) => {
    const widened = Math.hypot(scale, smoothing);
    return sum + ((variance * scale) / widened) * correlationAt(distance, widened);
  }, 0);
}

export function noiseSd(noise: LineNoise, smoothing = 0): number {
  return Math.sqrt(noiseCovariance(noise, smoothing, 0));
}

/**
 * The noise along a line that moves `step` pixels along each axis per sample. Streaks that are met only across the
 * line's main direction change as slowly as the line crosses them.
 */
export function noiseAlongLine(plane: Image, step: readonly number[]): LineNoise {
  const main = step[0] > step[1] ? 0 : 1;
  const { sd, streakSd } = estimateNoise(plane);
  const parts = noiseByAxis(plane)[main].map(({ variance, scale }) => ({ variance, scale: scale / step[main] }));
  const streaks = Math.min(streakSd[1 - main], plane.shape[1 - main] < FEW_LINES ? sd : Infinity);
  if (streaks === 0) return parts;
  return [...parts, { variance: streaks ** 2, scale: WHITE_SCALE / Math.max(step[1 - main], 1e-9) }];
}
