import { stridesOf, type Image } from '../image.ts';
import { createImageCache } from './measured-image.ts';
import { clippedSd, differencesAt, looksLikeNoise, medianSd, whiteSdAt } from './roughness.ts';
import { clamp, quantileOf, sortedSample, spreadIndex } from './statistics.ts';

/** Noise as white noise blurred by a Gaussian whose standard deviation is `scale` samples. */
export interface NoisePart {
  readonly variance: number;
  readonly scale: number;
}

/** Independent parts. The first is the one that changes from each pixel to the next. */
export type Noise = readonly NoisePart[];

/** The blur that averages as independent pixels do. */
const WHITE_SCALE = 1 / (2 * Math.sqrt(Math.PI));
const SAMPLE_SIZE = 3000;
/** In an image with fewer pixels than this, the objects' own edges can make up most of the differences. */
const SMALL_IMAGE = 400;
/** Differences have levelled off once doubling the lag raises them by less than this. Smooth objects give 16. */
const LEVELLED_OFF = 1.25;
/** Across fewer lines than this, the objects themselves can pass for streaks, so their size is capped. */
const FEW_LINES = 32;

/** Noise of this share of an image's range needs no proof. Objects fill a short image more often than a long one. */
const UNPROVEN = { short: 0.012, long: 0.035 };
const LONG_AXIS = 300;

/** The darkest pixels, which hold noise and no object. For noise alone, `spread` is its standard deviation. */
interface Darkness {
  readonly level: number;
  readonly spread: number;
  /** From there to the brightest pixel. */
  readonly range: number;
  /** As much noise as the negative values prove, or as needs no proof. More may be crowded objects. */
  readonly believable: number;
  /** Whether most of the image is dark. */
  readonly isSparse: boolean;
}

/** Places all over the image that have `reach` pixels on each side along an axis. */
function centresAlong({ data, shape }: Image, axis: number, reach: number): number[] {
  const [stride, count] = [stridesOf(shape)[axis], Math.min(SAMPLE_SIZE, data.length)];
  const centres: number[] = [];
  for (let nth = 0; nth < count; nth++) {
    const index = spreadIndex(nth, count, data.length);
    const place = Math.floor(index / stride) % shape[axis];
    if (place >= reach && place < shape[axis] - reach) centres.push(index);
  }
  return centres;
}

/** The differences that touch no pixel above `ceiling`. */
function darkDifferences(image: Image, axis: number, lag: number, ceiling: number): Float64Array {
  const [{ data }, stride] = [image, lag * stridesOf(image.shape)[axis]];
  const isDark = (i: number): boolean =>
    Math.max(data[i - 2 * stride], data[i - stride], data[i], data[i + stride], data[i + 2 * stride]) <= ceiling;
  return differencesAt(data, centresAlong(image, axis, 2 * lag).filter(isDark), stride);
}

/** The noise between neighbours, over the whole image but for any part that was masked or padded with one value. */
function overallSd(image: Image, axis: number, { spread, range }: Darkness): number {
  const [{ data }, stride] = [image, stridesOf(image.shape)[axis]];
  const centres = centresAlong(image, axis, 2);
  const all = medianSd(differencesAt(data, centres, stride));
  if (data.length < SMALL_IMAGE) return Math.min(all, Math.max(3 * spread, 0.03 * range));
  const varies = (i: number): boolean =>
    data[i - 2 * stride] !== data[i - stride] && data[i + stride] !== data[i + 2 * stride];
  const unmasked = centresAlong(image, axis, 4).filter(varies);
  const isNoise = unmasked.length >= 0.1 * centres.length && looksLikeNoise(differencesAt(data, unmasked, stride));
  return isNoise ? Math.max(all, whiteSdAt(data, unmasked, stride)) : all;
}

/** White noise is as rough between next neighbours as between neighbours. Narrow, crowded peaks are rougher. */
function isWhiteAlong(image: Image, axis: number, { level, range }: Darkness): boolean {
  const [all, stride] = [centresAlong(image, axis, 4), stridesOf(image.shape)[axis]];
  const clear = all.filter((i) =>
    [-4, -2, 0, 2, 4].every((step) => image.data[i + step * stride] < level + 0.3 * range),
  );
  const centres = clear.length > 0.6 * all.length ? clear : all;
  const [near, far] = [1, 2].map((lag) => clippedSd(differencesAt(image.data, centres, lag * stride)));
  const tolerance = 1.2 + 3 / Math.sqrt(centres.length);
  return near > 0 && far <= tolerance * near && near <= 1.15 * tolerance * far;
}

function darknessOf({ data, shape }: Image): Darkness {
  const sorted = sortedSample(data, 4 * SAMPLE_SIZE);
  // For noise alone, these lie two and one standard deviations below its mean, and at it.
  const [lowest, level, median] = [0.0228, 0.1587, 0.5].map((share) => quantileOf(sorted, share));
  const range = quantileOf(sorted, 1) - level;
  const believable = Math.max(-0.7 * lowest, UNPROVEN[Math.max(...shape) < LONG_AXIS ? 'short' : 'long'] * range);
  return { level, spread: level - lowest, range, believable, isSparse: median - level < 0.1 * range };
}

/** Where the first rise levels off, or is overtaken by the objects' own. */
function topOfLadder(ladder: readonly number[], spread: number): number {
  const rises = ladder.slice(1).map((size, nth) => size / ladder[nth]);
  const last = rises.length - 1;
  if (!(rises[0] > 1.5)) {
    // Above a floor of white noise, only a rise that clearly ends is noise.
    const level = rises.findIndex((rise, nth) => rise < LEVELLED_OFF && rises[nth - 1] > 1.15 * LEVELLED_OFF);
    return ladder[Math.max(0, level)];
  }
  const end = rises.findIndex((rise, nth) => rise < LEVELLED_OFF || (rise < 2 && rises[nth + 1] > rise));
  if (end >= 0) return ladder[end] * Math.min(rises[end], LEVELLED_OFF);
  // The image is too small to show the level.
  return Math.max(ladder[last + 1], Math.min(spread, ladder[last + 1] * Math.sqrt(rises[last])));
}

/**
 * Between neighbours, differences see only white noise. As the lag doubles they rise to the full size of correlated
 * noise, and level off there, while on objects they rise faster and faster. Tracer only adds, so noise can be no
 * larger than the spread of the darkest pixels.
 */
function noiseAlong(image: Image, axis: number, dark: Darkness): Noise {
  const most = isWhiteAlong(image, axis, dark) ? Infinity : dark.believable;
  const overall = Math.min(most, overallSd(image, axis, dark));
  const ceiling = dark.level + 5 * Math.max(dark.spread, 2 * overall);
  const white = Math.max(overall, Math.min(most, clippedSd(darkDifferences(image, axis, 1, ceiling))));
  const ladder = [white];
  for (let lag = 2; lag <= image.shape[axis] / 6; lag *= 2) {
    const differences = darkDifferences(image, axis, lag, ceiling);
    const size = medianSd(differences);
    if (size === 0 || size > 2 * dark.spread || !looksLikeNoise(differences)) break;
    ladder.push(size);
  }
  const total = Math.min(
    topOfLadder(ladder, dark.spread),
    1.2 * dark.spread,
    dark.isSparse ? Infinity : dark.believable,
  );
  const parts = [{ variance: white ** 2, scale: WHITE_SCALE }];
  if (!(total > 1.15 * white)) return parts;
  // Fourth differences of blurred noise reach half of its variance at a lag of 1.85 times the blur's scale.
  const halfway = Math.sqrt((white ** 2 + total ** 2) / 2);
  const step = ladder.findIndex((size) => size >= halfway);
  const lag =
    2 ** (step < 0 ? ladder.length - 0.5 : step - (ladder[step] - halfway) / (ladder[step] - ladder[step - 1]));
  return [...parts, { variance: total ** 2 - white ** 2, scale: lag / 1.85 }];
}

/** Faint, broad objects can pass for slow noise on top of white noise. But noise would be met along other axes too. */
function withoutObjects(noise: Noise, varianceAcross: number): Noise {
  const [white, slow] = noise;
  if (!slow || varianceAcross === 0 || slow.scale < 2.5 || white.variance < 0.05 * slow.variance) return noise;
  return [white, { ...slow, variance: clamp(varianceAcross - white.variance, 0, slow.variance) }];
}

const cachedNoise = createImageCache<Noise[]>();

/** The image's noise as it is met along each axis, with scales in pixels. */
export function noiseByAxis(image: Image): Noise[] {
  return cachedNoise(image, '', () => {
    const dark = darknessOf(image);
    const noises = image.shape.map((_, axis) => noiseAlong(image, axis, dark));
    const totals = noises.map((noise) => noiseCovariance(noise, 0, 0));
    return noises.map((noise, axis) => withoutObjects(noise, Math.max(...totals.filter((_, other) => other !== axis))));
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
  const own = noiseCovariance(along, 0, 0);
  const streaks = Math.min(across[0].variance - own, plane.shape[1 - main] < FEW_LINES ? own : Infinity);
  if (!(streaks > 0.2 * along[0].variance)) return parts;
  return [...parts, { variance: streaks, scale: WHITE_SCALE / Math.max(step[1 - main], 1e-9) }];
}
