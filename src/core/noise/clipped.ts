import { bisector } from 'd3-array';
import { measurableAxes, stridesOf } from '../image/image.ts';
import { isLeftOut } from '../image/left-out.ts';
import type { Raster } from '../image/resample.ts';
import { normalCdf } from '../numerics/normal.ts';
import { quantileOf, spreadIndex } from '../numerics/statistics.ts';
import type { Correlation } from './model.ts';

// A reconstruction that allows no negative tracer leaves most pixels at zero, where differences see no noise. The noise is
// then read as a normal variable of which only the upper tail is left.

const SAMPLE_SIZE = 60_000;
/** With fewer pixels at zero, the usual estimate serves. */
const MIN_CLIPPED_SHARE = 0.35;
/** Noise has at least this many peaks. Unlike a row of like vials, their heights vary by at least this factor. */
const MIN_PEAKS = 14;
const MIN_HEIGHT_RATIO = 1.7;
/** Noise reaches this many standard deviations above its mean somewhere. Sources that are all that a threshold left do not. */
const MIN_TAIL_SDS = 2.7;
/** A pixel that lies this many standard deviations above the noise's mean is tracer. */
const TRACER_SDS = 4;
/** Noise that is correlated over less than this, in pixels, counts as white. */
const MIN_CORRELATION_PX = 0.5;

/** How many standard deviations above its mean a normal variable passes with this probability. */
function upperQuantile(probability: number): number {
  let low = -6;
  let high = 6;
  while (high - low > 1e-4) {
    const middle = (low + high) / 2;
    if (1 - normalCdf(middle) > probability) low = middle;
    else high = middle;
  }
  return low;
}

/** The noise's SD, and where zero lies in its distribution, from the count of zeros and the other values in rising order. */
function fitTail(zeros: number, positive: Float32Array): { sd: number; zeroSds: number; ceiling: number } {
  let fit = { sd: 0, zeroSds: 0, ceiling: Infinity };
  for (let round = 0; round < 4; round++) {
    const count = bisector((value: number) => value).right(positive, fit.ceiling);
    const share = count / (count + zeros);
    const zeroSds = upperQuantile(share);
    const sd = positive[count >> 1] / (upperQuantile(share / 2) - zeroSds);
    fit = { sd, zeroSds, ceiling: sd * Math.max(TRACER_SDS - zeroSds, 1) };
  }
  return fit;
}

/** The noise before it was clipped at zero. Null if it was not, or if what stands above zero does not look like noise. */
export function clippedNoise({ data, shape }: Raster): Correlation | null {
  // A single line has too few peaks of noise to tell them from sources.
  if (measurableAxes(shape).length < 2) return null;
  const count = Math.min(SAMPLE_SIZE, data.length);
  const pixels: number[] = [];
  for (let nth = 0; nth < count; nth++) {
    const pixel = spreadIndex(nth, count, data.length);
    if (data[pixel] < 0) return null;
    if (!isLeftOut(data[pixel])) pixels.push(pixel);
  }
  const above = pixels.filter((pixel) => data[pixel] > 0);
  const zeros = pixels.length - above.length;
  if (zeros < MIN_CLIPPED_SHARE * pixels.length || above.length < MIN_PEAKS) return null;
  const positive = Float32Array.from(above, (pixel) => data[pixel]).sort();
  const { sd, zeroSds, ceiling } = fitTail(zeros, positive);

  const strides = stridesOf(shape);
  const long = strides.filter((_, axis) => shape[axis] > 1);
  // Rounding can make a peak two pixels wide. A wider top is the flat top of an object, as in a drawn phantom.
  const fallsAfter = (pixel: number, stride: number): boolean =>
    data[pixel] > data[pixel + (data[pixel + stride] === data[pixel] ? 2 : 1) * stride];
  const isPeak = (pixel: number): boolean =>
    long.every((stride) => data[pixel] > data[pixel - stride] && fallsAfter(pixel, stride));
  const peaks = above.filter((pixel) => data[pixel] <= ceiling && isPeak(pixel));
  const heights = Float32Array.from(peaks, (pixel) => data[pixel]).sort();
  if (heights.length < MIN_PEAKS || quantileOf(heights, 0.85) < MIN_HEIGHT_RATIO * quantileOf(heights, 0.15))
    return null;
  if (zeroSds + positive[positive.length - 1] / sd < MIN_TAIL_SDS) return null;

  // By Rice's formula, how often the noise crosses zero gives the correlation between neighbours.
  const correlationPx = strides.map((stride, axis) => {
    if (shape[axis] < 2) return 0;
    const crossings = pixels.filter((pixel) => data[pixel] > 0 !== (data[pixel + stride] ?? data[pixel]) > 0).length;
    const angle = (Math.PI * Math.exp(zeroSds ** 2 / 2) * crossings) / pixels.length;
    const length = angle < Math.PI / 2 ? 1 / (2 * Math.sqrt(-Math.log(Math.cos(angle)))) : 0;
    return length > MIN_CORRELATION_PX ? Math.min(length, shape[axis]) : 0;
  });
  return { sd, whiteSd: correlationPx.some(Boolean) ? 0 : sd, correlationPx };
}
