import { mean, range, sum } from 'd3-array';
import { formatValue } from '../../display/numbers.ts';
import { createImageCache } from '../../image/cache.ts';
import { indexOf, measurableAxes, positionOf, statisticsOf, withData, type Image } from '../../image/image.ts';
import { mapAxis, type Raster } from '../../image/resample.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { clamp, extremeIndex, quantileOf } from '../../numerics/statistics.ts';
import { fitPointSource } from './point-source.ts';

/** A measured PSF without its background, and where its source lies, in its own pixels. */
export interface CentredPsf {
  readonly image: Image;
  readonly centre: readonly number[];
  readonly notices: readonly string[];
}

/** A background below this share of the peak, or a shift below this share of a pixel, is left alone. */
const LEAST_BACKGROUND = 1e-4;
const LEAST_SHIFT_PX = 0.03;
/** Under tails, a fitted background is believed only above this share of the peak. */
const LEAST_FITTED_BACKGROUND = 0.015;
const LANCZOS_LOBES = 3;

/** An FFT keeps a PSF's peak in the corner, with its other half at the far ends. This brings it to the middle. */
export function unwrapped(image: Image): Image {
  const { shape, data } = image;
  const top = extremeIndex(data, 0, data.length - 1);
  const peak = positionOf(top, shape);
  const { min } = statisticsOf(data);
  const rolled = shape.reduce((current: Raster, length, axis) => {
    if (length < 4 || (peak[axis] > 0 && peak[axis] < length - 1)) return current;
    const at = (index: number): number => data[indexOf(peak.with(axis, (index + length) % length), shape)] - min;
    const before = at(peak[axis] - 1);
    const after = at(peak[axis] + 1);
    if (Math.min(before, after) < 0.2 * Math.max(before, after)) return current;
    const shift = peak[axis] - (length >> 1) + length;
    return mapAxis(current, axis, length, (index) => ({ first: (index + shift) % length, weights: [1] }));
  }, image);
  return rolled === image ? image : withData(image, rolled.data);
}

/** The pixels that lie `depth` inside the border, in rising order. */
function ring({ data, shape }: Image, depth: (length: number) => number): Float32Array {
  const faces = measurableAxes(shape).flatMap((axis) =>
    [depth(shape[axis]), shape[axis] - 1 - depth(shape[axis])].flatMap((first) => [
      ...mapAxis({ data, shape }, axis, 1, () => ({ first, weights: [1] })).data,
    ]),
  );
  return Float32Array.from(faces).sort();
}

/** A border that is level is background. One that still falls is the PSF's tail, under which only a model can look. */
function backgroundOf(image: Image, peak: number): number {
  const outer = ring(image, () => 0);
  const inner = ring(image, (length) => Math.ceil(length / 10));
  if (outer.length === 0 || Math.max(...image.shape) < 9) return 0;
  const level = quantileOf(outer, 0.5);
  const { sd } = estimateNoise(image);
  const unevenness = Math.max(
    quantileOf(outer, 0.9) - quantileOf(outer, 0.1) - 3 * sd,
    3 * (quantileOf(inner, 0.5) - level) - sd,
  );
  if (Math.abs(level) < Math.max(LEAST_BACKGROUND * peak, (4 * sd) / Math.sqrt(outer.length)) || level > 0.9 * peak)
    return 0;
  if (unevenness < 0.1 * Math.abs(level)) return level;
  if (Math.abs(level) < LEAST_FITTED_BACKGROUND * peak && level > 0) return 0;
  const { background, height, model } = fitPointSource(image);
  const departure = model.departure?.values ?? [];
  const misfit = Math.abs(height) * Math.sqrt(mean(departure, (value) => value ** 2) ?? 0);
  if (background === null || Math.abs(background) < Math.max(LEAST_FITTED_BACKGROUND * peak, 8 * misfit)) return 0;
  return Math.min(background, level);
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** Moves the values by less than a pixel, by Lanczos interpolation. A linear one would widen the PSF. */
function shifted(image: Image, offsets: readonly number[]): Image {
  const { data } = offsets.reduce((current: Raster, offset, axis) => {
    const length = image.shape[axis];
    if (offset === 0) return current;
    return mapAxis(current, axis, length, (index) => {
      const first = Math.max(0, index - LANCZOS_LOBES);
      const distances = range(first, Math.min(length, index + LANCZOS_LOBES + 1)).map((old) => old - index - offset);
      const weights = distances.map((x) => (Math.abs(x) < LANCZOS_LOBES ? sinc(x) * sinc(x / LANCZOS_LOBES) : 0));
      return { first, weights: weights.map((weight) => weight / sum(weights)) };
    });
  }, image);
  return withData(image, data);
}

/** How far the bright part differs from its mirror image through a pixel. */
function asymmetry({ data, shape }: Image, centre: readonly number[], floor: number): number {
  return sum(data, (value, index) => {
    if (value < floor) return 0;
    const mirrored = positionOf(index, shape).map((at, axis) => clamp(2 * centre[axis] - at, 0, shape[axis] - 1));
    return (value - data[indexOf(mirrored, shape)]) ** 2;
  });
}

/** The centroid of the part above `floor`. The weights rise from zero there, so that no pixel enters at a jump. */
function centroidAbove({ data, shape }: Image, floor: number): number[] {
  const bright = [...data.keys()].filter((index) => data[index] > floor);
  const weight = (index: number): number => (data[index] - floor) ** 2;
  return shape.map(
    (_, axis) => sum(bright, (index) => weight(index) * positionOf(index, shape)[axis]) / sum(bright, weight),
  );
}

function centre(given: Image): CentredPsf {
  const notices: string[] = [];
  const whole = unwrapped(given);
  if (whole !== given)
    notices.push('The PSF’s peak was in its corner, as an FFT keeps it. It was moved to the middle.');
  const top = statisticsOf(whole.data).max;
  const background = backgroundOf(whole, top);
  if (background !== 0)
    notices.push(`A background of ${formatValue((100 * background) / top, 2)} % of the PSF’s peak was removed.`);
  const image = withData(
    whole,
    whole.data.map((value) => value - background),
  );
  const floor = 0.2 * (top - background);
  const centroid = centroidAbove(image, floor);
  const nearest = centroid.map(Math.round);
  const offsets = centroid.map((at, axis) => (Math.abs(at - nearest[axis]) < LEAST_SHIFT_PX ? 0 : at - nearest[axis]));
  const moved = shifted(image, offsets);
  // A PSF that is skewed has no point of symmetry, and is held by its peak.
  const isBetweenPixels = asymmetry(moved, nearest, floor) < 0.25 * asymmetry(image, nearest, floor);
  const middle = image.shape.map((length) => length >> 1);
  const isOnMiddle = whole.data[indexOf(middle, image.shape)] === top;
  const pixel = isOnMiddle
    ? middle
    : centroidAbove(image, 2.5 * floor).map((at, axis) =>
        Math.abs(at - middle[axis]) < 0.75 ? middle[axis] : Math.round(at),
      );
  const found = isBetweenPixels ? centroid.map((at) => Number(at.toFixed(2))) : pixel;
  if (String(found) !== String(middle))
    notices.push(`The PSF’s peak is off its middle, at pixel ${found.join(', ')}. It was centred there.`);
  return isBetweenPixels ? { image: moved, centre: nearest, notices } : { image, centre: pixel, notices };
}

const cached = createImageCache<CentredPsf>();

/** Makes a measured PSF fit to blur with: one that is off its centre moves the result, and a background narrows it. */
export function centredPsf(image: Image): CentredPsf {
  return cached(image, '', () => centre(image));
}
