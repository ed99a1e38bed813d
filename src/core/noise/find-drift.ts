import { mean } from 'd3-array';
import { pixelCount, statisticsOf, type Image } from '../image/image.ts';
import { linesAlong } from '../image/lines.ts';
import { mapAxis, type Raster } from '../image/resample.ts';
import { neighbourLags, roughnessOf } from './differences.ts';
import type { Drift } from './drift.ts';
import { equivalentWhiteSd, type Correlation } from './model.ts';
import { varianceSeen } from './variogram.ts';

/** Fewer lines than this cannot show whether they are streaked. */
const FEWEST_LINES = 16;
/** The knee where no random walk can be measured. It forgives a slow error of the model, too. */
const LEAST_KNEE = 2;
const GREATEST_KNEE = 24;
/** A background may hold about this many half waves along each axis. */
export const BACKGROUND_DRIFT: Drift = { axis: null, knee: 4 };

/** The scatter from line to line of the k-th cosine coefficient along `axis`, as a multiple of what the noise explains. */
function excessOfCosine(raster: Raster, axis: number, k: number, noise: Correlation): number {
  const length = raster.shape[axis];
  const norm = Math.sqrt((k === 0 ? 1 : 2) / length);
  const weights = Array.from({ length }, (_, i) => norm * Math.cos((Math.PI * k * (i + 0.5)) / length));
  const { data, shape } = mapAxis(raster, axis, 1, () => ({ first: 0, weights }));
  // Between neighbours smooth noise all but vanishes, and the tracer's own edges would pass for streaks.
  const sd = Math.sqrt(Math.max(varianceSeen(noise, neighbourLags(shape)), noise.sd ** 2 / 2));
  return roughnessOf({ data, shape }) / equivalentWhiteSd({ ...noise, sd }, shape.map(() => 1).with(axis, length));
}

/** The knee that the lowest cosine coefficients show, or zero if the lines along `axis` are not streaked. */
function measuredKnee(raster: Raster, axis: number, noise: Correlation): number {
  const length = raster.shape[axis];
  if (length < 16 || pixelCount(raster.shape) / length < FEWEST_LINES) return 0;
  if (!(excessOfCosine(raster, axis, 0, noise) > 2.5)) return 0;
  const squares = [1, 2, 3].map((k) => k * k * (excessOfCosine(raster, axis, k, noise) ** 2 - 1));
  const knee = Math.sqrt(Math.max((squares[0] + squares[1] + squares[2]) / 3, 0));
  return Math.min(Math.max(knee || 0, LEAST_KNEE), GREATEST_KNEE, length / 4);
}

/** The mean of each line's two ends, as a root mean square over the lines. A reconstruction sets it to zero. */
function levelOfEnds(raster: Raster, axis: number): number {
  const { data } = raster;
  const { stride, starts, lengths } = linesAlong(raster, axis);
  const squares = starts.map((start, line) => ((data[start] + data[start + (lengths[line] - 1) * stride]) / 2) ** 2);
  return Math.sqrt(mean(squares) ?? 0);
}

/** Lines have lost their offsets if they are streaked, or if their ends were evidently set to zero. */
export function findDrift(image: Image, noise: Correlation): Drift {
  const axes = [image.driveAxis, ...image.shape.keys()].filter((axis, i) => i === 0 || axis !== image.driveAxis);
  const { min, max } = statisticsOf(image.data);
  // Without noise, the image's own detail would pass for streaks.
  for (const axis of noise.sd > 1e-4 * (max - min) ? axes : []) {
    const knee = measuredKnee(image, axis, noise);
    if (knee > 0) return { axis, knee };
  }
  // The other borders must be brighter: a scan that is dark along all of them simply has a PSF without tails.
  const [darkest, next] = axes
    .map((axis) => ({ axis, level: levelOfEnds(image, axis) }))
    .sort((a, b) => a.level - b.level);
  const isLined =
    image.shape[darkest.axis] >= 16 &&
    darkest.level < noise.sd + 0.04 * max &&
    next.level > 2 * darkest.level + 0.005 * max;
  return isLined ? { axis: darkest.axis, knee: LEAST_KNEE } : BACKGROUND_DRIFT;
}
