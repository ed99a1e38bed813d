import { createImageCache } from '../image/cache.ts';
import { type Image, withData } from '../image/image.ts';
import { toUnitPeak } from '../image/scale.ts';
import { backgroundOf, type Background } from './background.ts';
import { clippedNoise } from './clipped.ts';
import { FEWEST_PIXELS_FOR_LAGS, neighbourLags } from './differences.ts';
import { BACKGROUND_DRIFT, findDrift } from './find-drift.ts';
import { type Correlation, type NoiseModel, scaledNoise } from './model.ts';
import { sdBetweenNeighbours } from './neighbours.ts';
import { fitVariogram, varianceSeen } from './variogram.ts';

/** Less than this share of the noise's variance, on top of it, is within the error of the two estimates. */
const LEAST_STREAKS = 0.2;

/** What differences along one axis see beyond the noise that all the axes share. */
function streakSdAlong(image: Image, axis: number, noise: Correlation, background: Background): number {
  const lags = image.shape.map((_, other) => Number(other === axis));
  const expected = varianceSeen(noise, lags);
  const excess = sdBetweenNeighbours(image, lags, background) ** 2 - expected;
  return excess > LEAST_STREAKS * expected ? Math.sqrt(excess) : 0;
}

function estimate(image: Image): NoiseModel {
  const background = backgroundOf(image);
  const lags = neighbourLags(image.shape);
  const sd = lags.includes(1) ? sdBetweenNeighbours(image, lags, background) : 0;
  const noise = fitVariogram(image, background, { lags, sd });
  const clipped = clippedNoise(image);
  if (clipped && clipped.sd > noise.sd)
    return { ...clipped, streakSd: image.shape.map(() => 0), drift: BACKGROUND_DRIFT };
  const hasRoom = image.shape.map((length) => length >= FEWEST_PIXELS_FOR_LAGS);
  const hasLines = hasRoom.filter(Boolean).length > 1;
  const streakSd = hasRoom.map((fits, axis) => (hasLines && fits ? streakSdAlong(image, axis, noise, background) : 0));
  return { ...noise, streakSd, drift: findDrift(image, noise) };
}

const cachedNoise = createImageCache<NoiseModel>();

/** The noise of images that were made from another, whose own noise decides theirs. */
const derivedNoise = new WeakMap<Float32Array, () => NoiseModel>();

/** The noise model of an image, from the image alone. Every method, the trust check and the measurements use it. */
export function estimateNoise(image: Image): NoiseModel {
  return cachedNoise(image, '', derivedNoise.get(image.data) ?? (() => estimate(image)));
}

/** Has `estimateNoise` give this model for a new image, in place of estimating one. */
export function withNoiseModel(image: Image, noiseOf: () => NoiseModel): Image {
  derivedNoise.set(image.data, noiseOf);
  return image;
}

/** A scan over its largest magnitude. Its noise is the scan's own, scaled alike. */
export function atUnitPeak(image: Image): { scan: Image; peak: number } {
  const { values, peak } = toUnitPeak(image.data);
  return { scan: withNoiseModel(withData(image, values), () => scaledNoise(estimateNoise(image), 1 / peak)), peak };
}
