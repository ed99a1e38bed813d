import { pixelCount, statisticsOf, stridesOf, type Image } from '../../image.ts';
import { measurableAxes } from './candidates.ts';
import type { Drift } from './drift.ts';
import { mapAxis, resample, type Raster } from './resample.ts';

export interface Noise {
  /** The standard deviation of white noise that has the same power at the scale of a PSF. */
  readonly sigma: number;
  /** One pixel's standard deviation. */
  readonly perPixel: number;
  readonly drift: Drift;
}

const MEDIAN_OF_HALF_NORMAL = 0.6745;
const MEDIAN_SAMPLES = 10_000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** Fewer lines than this cannot show whether they are streaked. */
const FEWEST_LINES = 16;
/** The knee where no random walk can be measured. It forgives a slow error of the model, too. */
const LEAST_KNEE = 2;
const GREATEST_KNEE = 24;
/** A background may hold about this many half waves along each axis. */
const BACKGROUND_KNEE = 4;
const FEWEST_BINS = 6;
const LEVELLED_OFF = 1.7;

/** The standard deviation of zero-mean normal values, of which a minority may be anything. */
export function robustSigma(values: Float32Array): number {
  return values.map(Math.abs).sort()[values.length >> 1] / MEDIAN_OF_HALF_NORMAL;
}

/**
 * The standard deviation of white noise, from a sample of second differences along every axis that is long enough. They
 * keep its variance and lose smooth signal. `lags` are the distances between the pixels that are compared.
 */
export function whiteNoiseOf({ data, shape }: Raster, lags: readonly number[] = shape.map(() => 1)): number {
  const strides = stridesOf(shape);
  const inner = shape.map((length, axis) => (length < 4 ? length : length - 2 * lags[axis]));
  let taps = [{ offset: 0, weight: 1 }];
  for (const axis of measurableAxes(shape)) {
    taps = taps.flatMap(({ offset, weight }) =>
      [1, -2, 1].map((factor, i) => ({
        offset: offset + i * lags[axis] * strides[axis],
        weight: (weight * factor) / Math.sqrt(6),
      })),
    );
  }
  if (taps.length === 1) return 0;
  const count = pixelCount(inner);
  const sample = new Float32Array(Math.min(count, MEDIAN_SAMPLES));
  for (let i = 0; i < sample.length; i++) {
    // Steps of the golden ratio cannot fall in with the rows or the patches.
    let rest = sample.length === count ? i : Math.floor(((i * GOLDEN_RATIO) % 1) * count);
    let corner = 0;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      corner += (rest % inner[axis]) * strides[axis];
      rest = Math.floor(rest / inner[axis]);
    }
    for (const { offset, weight } of taps) sample[i] += weight * data[corner + offset];
  }
  return robustSigma(sample);
}

/** How much the k-th cosine coefficient along `axis` scatters from line to line. */
function scatterOfCosine(raster: Raster, axis: number, k: number): number {
  const length = raster.shape[axis];
  const norm = Math.sqrt((k === 0 ? 1 : 2) / length);
  const weights = Array.from({ length }, (_, i) => norm * Math.cos((Math.PI * k * (i + 0.5)) / length));
  return whiteNoiseOf(mapAxis(raster, axis, 1, () => ({ first: 0, weights })));
}

/** The knee that the lowest cosine coefficients show, or zero if the lines along `axis` are not streaked. */
function measuredKnee(raster: Raster, axis: number, white: number): number {
  const length = raster.shape[axis];
  if (length < 16 || pixelCount(raster.shape) / length < FEWEST_LINES) return 0;
  const scatter = (k: number): number => scatterOfCosine(raster, axis, k);

  if (!(scatter(0) > 2.5 * white)) return 0;
  const squares = [1, 2, 3].map((k) => k * k * ((scatter(k) / white) ** 2 - 1));
  const knee = Math.sqrt(Math.max((squares[0] + squares[1] + squares[2]) / 3, 0));
  return Math.min(Math.max(knee || 0, LEAST_KNEE), GREATEST_KNEE, length / 4);
}

/** The mean of each line's two ends, as a root mean square over the lines. A reconstruction sets it to zero. */
function levelOfEnds(raster: Raster, axis: number): number {
  const length = raster.shape[axis];
  const weights = Array.from({ length }, (_, i) => (i === 0 || i === length - 1 ? 0.5 : 0));
  const { data } = mapAxis(raster, axis, 1, () => ({ first: 0, weights }));
  return Math.sqrt(data.reduce((sum, value) => sum + value * value, 0) / data.length);
}

/** Lines have lost their offsets if they are streaked, or if their ends were evidently set to zero. */
function driftIn(image: Image, sigma: number, sharing: readonly number[]): Drift {
  const axes = [image.driveAxis, ...image.shape.keys()].filter((axis, i) => i === 0 || axis !== image.driveAxis);
  const { min, max } = statisticsOf(image.data);
  // Without noise, the image's own detail would pass for streaks.
  if (sigma > 1e-4 * (max - min)) {
    for (const axis of axes) {
      const shape = image.shape.map((length, other) => (other === axis ? Math.min(length, 512) : length));
      const knee = measuredKnee(
        { data: resample(image, shape), shape },
        axis,
        sigma * sharing[axis] * Math.sqrt(shape[axis] / image.shape[axis]),
      );
      if (knee > 0) return { axis, knee };
    }
  }
  // The other borders must be brighter: a scan that is dark along all of them simply has a PSF without tails.
  const [darkest, next] = axes
    .map((axis) => ({ axis, level: levelOfEnds(image, axis) }))
    .sort((a, b) => a.level - b.level);
  const isLined =
    image.shape[darkest.axis] >= 16 &&
    darkest.level < sigma + 0.04 * max &&
    next.level > 2 * darkest.level + 0.005 * max;
  return isLined ? { axis: darkest.axis, knee: LEAST_KNEE } : { axis: null, knee: BACKGROUND_KNEE };
}

/**
 * By what factor neighbours along `axis` hide their noise by sharing it, as in an oversampled or filtered scan. As the
 * axis is binned, the noise's apparent power rises until the bins are independent. Signal makes it rise without end.
 */
function sharingAlong(raster: Raster, axis: number, unbinned: number): { factor: number; reachPx: number } {
  let [binned, apparent, level, reachPx] = [raster, unbinned, 0, 1];
  for (let bin = 2; raster.shape[axis] >= FEWEST_BINS * bin; bin *= 2) {
    binned = mapAxis(binned, axis, binned.shape[axis] >> 1, (index) => ({
      first: 2 * index,
      weights: [Math.SQRT1_2, Math.SQRT1_2],
    }));
    const next = whiteNoiseOf(binned);
    // A later, much higher level is filtered noise on top of a little white noise, such as rounding.
    if (next < LEVELLED_OFF * apparent && next > 3 * level) [level, reachPx] = [next, bin / 2];
    apparent = next;
  }
  return { factor: level > unbinned ? level / unbinned : 1, reachPx };
}

export function estimateNoise(image: Image): Noise {
  const white = whiteNoiseOf(image);
  const along = image.shape.map((_, axis) => sharingAlong(image, axis, white));
  const sharing = along.map(({ factor }) => factor);
  // Gridding makes next neighbours share some noise in any scan.
  const perPixel = whiteNoiseOf(
    image,
    along.map(({ reachPx }, axis) => Math.max(reachPx, image.shape[axis] < 32 ? 1 : 2)),
  );
  const sigma = sharing.reduce((product, factor) => product * factor, white);
  return { sigma, perPixel, drift: driftIn(image, white, sharing) };
}
