import { bisectLeft, cumsum } from 'd3-array';
import { createImageCache } from '../image/cache.ts';
import { statisticsOf, type Image } from '../image/image.ts';
import { quantileOf, sortedSample } from '../numerics/statistics.ts';
import { formatValue } from './numbers.ts';

/** The values shown as the two ends of the colour map, in the image's own units. */
export interface DisplayWindow {
  readonly low: number;
  readonly high: number;
}

/** The share of pixels that an automatic window lets saturate at each end. */
const SATURATED_SHARE = 0.002;

/** The whole range. A constant image gets a window around its value. */
export function fullWindow(image: Image): DisplayWindow {
  const { min, max } = statisticsOf(image.data);
  if (max > min) return { low: min, high: max };
  const margin = Math.abs(min) || 1;
  return { low: min - margin, high: min + margin };
}

/**
 * Leaves out stray extreme pixels. The top is judged among the pixels that stand out from the background,
 * since a few small vials on an empty field would otherwise count as strays.
 */
export function autoWindow(image: Image): DisplayWindow {
  const sorted = sortedSample(image.data, 200_000);
  const low = quantileOf(sorted, SATURATED_SHARE);
  const median = quantileOf(sorted, 0.5);
  const backgroundTop = median + 2 * (median - low);
  const bright = sorted.filter((value) => value > backgroundTop + 0.01 * (quantileOf(sorted, 0.9999) - backgroundTop));
  const high = bright.length >= 20 ? quantileOf(bright, 0.99) : quantileOf(sorted, 1 - SATURATED_SHARE);
  return high > backgroundTop || (high > low && bright.length === 0) ? { low, high } : fullWindow(image);
}

const cachedWindow = createImageCache<DisplayWindow>();

/** The window that the user chose for an anatomy, or else an automatic one. */
export function anatomyWindow(image: Image, chosen: DisplayWindow | null): DisplayWindow {
  if (chosen && chosen.high > chosen.low) return chosen;
  return cachedWindow(image, '', () => {
    const sorted = sortedSample(image.data, 200_000);
    const low = quantileOf(sorted, SATURATED_SHARE);
    const high = quantileOf(sorted, 1 - SATURATED_SHARE);
    return high > low ? { low, high } : fullWindow(image);
  });
}

/**
 * Labels for both ends of a window, with the digits that tell them apart. An end that is negligible beside the
 * window's width reads zero. The upper label starts with ≥ if the plane holds higher values.
 */
export function windowLabels({ low, high }: DisplayWindow, plane?: { data: Float32Array } | null): [string, string] {
  const spread = Math.max(Math.abs(low), Math.abs(high)) / (high - low);
  const digits = Math.min(7, 3 + Math.max(0, Math.floor(Math.log10(spread))));
  const label = (end: number): string => formatValue(Math.abs(end) < 1e-5 * (high - low) ? 0 : end, digits);
  const isPassed = plane && statisticsOf(plane.data).max > high + 0.01 * (high - low);
  return [label(low), (isPassed ? '≥' : '') + label(high)];
}

/** Zero in the middle, for a residual. */
function symmetricWindow(image: Image): DisplayWindow {
  const { min, max } = statisticsOf(image.data);
  const reach = Math.max(-min, max) || 1;
  return { low: -reach, high: reach };
}

/** The dimmest share of a result's tracer that must still be seen, and the share of the window that it gets at least. */
const DIM_SHARE = 0.2;
const MIN_WINDOW_SHARE = 0.2;
/** Values below this share of the peak are taken for noise and ringing. */
const NOISE_FLOOR_SHARE = 0.01;

/**
 * Sharpening gathers a small source into a peak many times as high, beside which a wide one such as a liver is black. So
 * the window ends lower where that would hide much of the tracer, but never below the scan's own peak.
 */
function sharpenedWindow(image: Image, scanMax: number): DisplayWindow {
  const { low, high } = fullWindow(image);
  const floor = Math.max(Math.min(NOISE_FLOOR_SHARE * high, 0.1 * scanMax), -low);
  const values = sortedSample(image.data, 200_000).filter((value) => value > floor);
  const sums = cumsum(values);
  const dim = values[bisectLeft(sums, DIM_SHARE * (sums.at(-1) ?? 0))] ?? high;
  const top = Math.max(dim / MIN_WINDOW_SHARE, scanMax);
  return { low, high: top > low && top < high / 1.5 ? top : high };
}

/** The window of an image that the user has given none. All frames of a time series have one. */
export function defaultWindow(
  image: Image,
  { isResidual, result }: { isResidual: boolean; result: object | null },
  { frames, range }: { frames: number; range: { min: number; max: number } },
): DisplayWindow {
  if (isResidual) return cachedWindow(image, 'residual', () => symmetricWindow(image));
  if (result) return cachedWindow(image, `result/${range.max}`, () => sharpenedWindow(image, range.max));
  if (frames > 1 && range.max > range.min) return { low: range.min, high: range.max };
  return fullWindow(image);
}
