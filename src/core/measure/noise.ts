import { stridesOf, type Image } from '../image.ts';
import { createImageCache } from './measured-image.ts';
import { quantileOf, sortedSample, spreadIndex } from './statistics.ts';

/** Noise as white noise blurred by a Gaussian whose standard deviation is `scale` samples. */
export interface NoisePart {
  readonly variance: number;
  readonly scale: number;
}

/** Independent parts. The first is the one that changes from each pixel to the next. */
export type Noise = readonly NoisePart[];

/** The blur that averages as independent pixels do. */
const WHITE_SCALE = 1 / (2 * Math.sqrt(Math.PI));
/** The median size of a fourth difference of white noise, in its standard deviations. */
const MEDIAN_DIFFERENCE = 0.6745 * Math.sqrt(70);
const SAMPLE_SIZE = 3000;
const FEWEST_DIFFERENCES = 16;
/** In an image with fewer pixels than this, the objects' own edges can make up most of the differences. */
const SMALL_IMAGE = 400;
/** Differences have levelled off once doubling the lag raises them by less than this. Smooth objects give 16. */
const LEVELLED_OFF = 1.6;
/** Across fewer lines than this, streaks cannot be told from the objects. */
const FEWEST_LINES = 32;

/** The standard deviation of noise that would give the median fourth difference between values `stride` apart. */
export function roughness(values: ArrayLike<number>, centres: readonly number[], stride: number): number {
  if (centres.length < FEWEST_DIFFERENCES) return 0;
  const sizes = new Float64Array(centres.length);
  centres.forEach((i, nth) => {
    const outer = values[i - 2 * stride] + values[i + 2 * stride];
    sizes[nth] = Math.abs(outer - 4 * (values[i - stride] + values[i + stride]) + 6 * values[i]);
  });
  return quantileOf(sizes.sort(), 0.5) / MEDIAN_DIFFERENCE;
}

function roughnessAlong({ data, shape }: Image, axis: number, lag: number): number {
  const stride = stridesOf(shape)[axis];
  const count = Math.min(SAMPLE_SIZE, data.length);
  const centres: number[] = [];
  for (let nth = 0; nth < count; nth++) {
    const index = spreadIndex(nth, count, data.length);
    const place = Math.floor(index / stride) % shape[axis];
    if (place >= 2 * lag && place < shape[axis] - 2 * lag) centres.push(index);
  }
  return roughness(data, centres, lag * stride);
}

/**
 * Fourth differences ignore smooth objects. Between neighbours they see only white noise; as the lag grows they rise
 * to the full size of correlated noise, and level off there. They also level off at the size of objects that fill the
 * image, but tracer only adds, so noise can be no larger than the spread of the darkest pixels.
 */
function noiseAlong(image: Image, axis: number, darkSpread: number): Noise {
  const neighbours = roughnessAlong(image, axis, 1);
  const white = image.data.length < SMALL_IMAGE ? Math.min(neighbours, 3 * darkSpread) : neighbours;
  const ladder = [white];
  let total = white;
  for (let lag = 2; lag <= image.shape[axis] / 8; lag *= 2) {
    const size = roughnessAlong(image, axis, lag);
    if (size > 1.5 * darkSpread) break;
    const previous = ladder[ladder.length - 1];
    ladder.push(size);
    // A level that is reached by the longest lag has no next step to confirm it, but then matches the dark pixels.
    if (size < LEVELLED_OFF * previous && size > 0.6 * darkSpread) total = Math.max(total, Math.min(size, darkSpread));
    else if (size < 1.2 * previous) total = Math.max(total, Math.min(size, previous));
  }
  const parts = [{ variance: white ** 2, scale: WHITE_SCALE }];
  if (total < 1.15 * white || total === 0) return parts;
  // Fourth differences of blurred noise reach half of its variance at a lag of 1.85 times the blur's scale.
  const halfway = Math.sqrt((white ** 2 + total ** 2) / 2);
  const step = Math.max(
    1,
    ladder.findIndex((size) => size >= halfway),
  );
  const lag = 2 ** (step - (ladder[step] - halfway) / (ladder[step] - ladder[step - 1]));
  return [...parts, { variance: total ** 2 - white ** 2, scale: lag / 1.85 }];
}

const cachedNoise = createImageCache<Noise[]>();

/** The image's noise as it is met along each axis, with scales in pixels. */
export function noiseByAxis(image: Image): Noise[] {
  return cachedNoise(image, '', () => {
    const sorted = sortedSample(image.data, 4 * SAMPLE_SIZE);
    const darkSpread = quantileOf(sorted, 0.1587) - quantileOf(sorted, 0.0228);
    return image.shape.map((_, axis) => noiseAlong(image, axis, darkSpread));
  });
}

/** The covariance of two samples `distance` apart, after a blur of scale `smoothing`. */
export function noiseCovariance(noise: Noise, smoothing: number, distance: number): number {
  return noise.reduce((sum, { variance, scale }) => {
    const widened = scale ** 2 + smoothing ** 2;
    return sum + ((variance * scale) / Math.sqrt(widened)) * Math.exp(-(distance ** 2) / (4 * widened));
  }, 0);
}

export function noiseSd(noise: Noise, smoothing = 0): number {
  return Math.sqrt(noiseCovariance(noise, smoothing, 0));
}

/**
 * The noise along a line that moves `step` pixels along each axis per sample. Noise that is met only across the line's
 * main direction, such as each scan line's own offset, changes as slowly as the line crosses those lines.
 */
export function noiseAlongLine(plane: Image, step: readonly number[]): Noise {
  const main = step[0] > step[1] ? 0 : 1;
  const [along, across] = [noiseByAxis(plane)[main], noiseByAxis(plane)[1 - main]];
  const parts = along.map(({ variance, scale }) => ({ variance, scale: scale / step[main] }));
  const streaks = across[0].variance - noiseCovariance(along, 0, 0);
  if (plane.shape[1 - main] < FEWEST_LINES || streaks < 0.2 * along[0].variance) return parts;
  return [...parts, { variance: streaks, scale: WHITE_SCALE / Math.max(step[1 - main], 1e-9) }];
}
