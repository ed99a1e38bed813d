import { pixelCount, statisticsOf, type Image } from '../../image.ts';
import type { Drift } from './drift.ts';
import { mapAxis, resample, type Raster } from './resample.ts';

export interface Noise {
  /** The white part, as one standard deviation per pixel. */
  readonly sigma: number;
  readonly drift: Drift;
}

const MEDIAN_OF_HALF_NORMAL = 0.6745;
const MEDIAN_SAMPLES = 20_000;
/** Fewer lines than this cannot show whether they are streaked. */
const FEWEST_LINES = 16;
/** The knee where no random walk can be measured. It forgives a slow error of the model, too. */
const LEAST_KNEE = 2;
const GREATEST_KNEE = 24;

/** The standard deviation of zero-mean normal values, of which a minority may be anything. */
function robustSigma(values: Float32Array): number {
  const step = Math.max(values.length / MEDIAN_SAMPLES, 1);
  const sample = Float32Array.from({ length: Math.floor(values.length / step) }, (_, i) =>
    Math.abs(values[Math.floor(i * step)]),
  );
  return sample.sort()[sample.length >> 1] / MEDIAN_OF_HALF_NORMAL;
}

/** Second differences along every axis that is long enough. They keep white noise's variance and lose smooth signal. */
function roughPart(raster: Raster): Raster {
  const weights = [1, -2, 1].map((weight) => weight / Math.sqrt(6));
  return raster.shape.reduce(
    (rough, length, axis) => (length < 4 ? rough : mapAxis(rough, axis, length - 2, (first) => ({ first, weights }))),
    raster,
  );
}

export function whiteNoiseOf(raster: Raster): number {
  const rough = roughPart(raster);
  return rough === raster ? 0 : robustSigma(rough.data);
}

/** How much the k-th cosine coefficient along `axis` scatters from line to line. */
function scatterOfCosine(raster: Raster, axis: number, k: number): number {
  const length = raster.shape[axis];
  const norm = Math.sqrt((k === 0 ? 1 : 2) / length);
  const weights = Array.from({ length }, (_, i) => norm * Math.cos((Math.PI * k * (i + 0.5)) / length));
  return whiteNoiseOf(mapAxis(raster, axis, 1, () => ({ first: 0, weights })));
}

/** The knee that the lowest cosine coefficients show, or zero if the lines along `axis` are not streaked. */
function measuredKnee(raster: Raster, axis: number): number {
  const length = raster.shape[axis];
  if (length < 16 || pixelCount(raster.shape) / length < FEWEST_LINES) return 0;
  const scatter = (k: number): number => scatterOfCosine(raster, axis, k);
  const white = Math.hypot(...[0.5, 0.6, 0.7, 0.8].map((share) => scatter(Math.round(share * length)))) / 2;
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
function driftIn(image: Image, sigma: number): Drift {
  const axes = [image.driveAxis, ...image.shape.keys()].filter((axis, i) => i === 0 || axis !== image.driveAxis);
  const { min, max } = statisticsOf(image.data);
  // Without noise, the image's own detail would pass for streaks.
  if (sigma > 1e-4 * (max - min)) {
    for (const axis of axes) {
      const shape = image.shape.map((length, other) => (other === axis ? Math.min(length, 512) : length));
      const knee = measuredKnee({ data: resample(image, shape), shape }, axis);
      if (knee > 0) return { axis, knee };
    }
  }
  const zeroed = axes.find((axis) => image.shape[axis] >= 16 && levelOfEnds(image, axis) < sigma + 0.005 * max);
  return zeroed === undefined ? { axis: null, knee: 4 } : { axis: zeroed, knee: LEAST_KNEE };
}

export function estimateNoise(image: Image): Noise {
  const sigma = whiteNoiseOf(image);
  return { sigma, drift: driftIn(image, sigma) };
}

/** One pixel's standard deviation, from pixels that are not neighbours, since gridding makes neighbours share noise. */
export function pixelNoiseOf(raster: Raster): number {
  const thinned = raster.shape.reduceRight((sofar, length, axis) => {
    const step = length < 32 ? 1 : Math.max(Math.round(length / 150), 2);
    return mapAxis(sofar, axis, Math.ceil(length / step), (index) => ({ first: index * step, weights: [1] }));
  }, raster);
  return whiteNoiseOf(thinned);
}
