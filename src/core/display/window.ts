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
const SATURATED = 0.002;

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
  const [low, median] = [quantileOf(sorted, SATURATED), quantileOf(sorted, 0.5)];
  const backgroundTop = median + 2 * (median - low);
  const bright = sorted.filter((value) => value > backgroundTop + 0.01 * (quantileOf(sorted, 0.9999) - backgroundTop));
  const high = bright.length >= 20 ? quantileOf(bright, 0.99) : quantileOf(sorted, 1 - SATURATED);
  return high > backgroundTop || (high > low && bright.length === 0) ? { low, high } : fullWindow(image);
}

const cachedWindow = createImageCache<DisplayWindow>();

/** The window that the user chose for an anatomy, or else an automatic one. */
export function anatomyWindow(image: Image, chosen: DisplayWindow | null): DisplayWindow {
  if (chosen && chosen.high > chosen.low) return chosen;
  return cachedWindow(image, '', () => {
    const sorted = sortedSample(image.data, 200_000);
    const [low, high] = [quantileOf(sorted, SATURATED), quantileOf(sorted, 1 - SATURATED)];
    return high > low ? { low, high } : fullWindow(image);
  });
}

/** Both ends, with the digits that tell them apart. An end that is nothing beside the window's width is zero. */
export function windowLabels({ low, high }: DisplayWindow): [string, string] {
  const spread = Math.max(Math.abs(low), Math.abs(high)) / (high - low);
  const digits = Math.min(7, 3 + Math.max(0, Math.floor(Math.log10(spread))));
  const label = (end: number): string => formatValue(Math.abs(end) < 1e-5 * (high - low) ? 0 : end, digits);
  return [label(low), label(high)];
}

/** Zero in the middle, for a residual. */
export function symmetricWindow(image: Image): DisplayWindow {
  const { min, max } = statisticsOf(image.data);
  const reach = Math.max(-min, max) || 1;
  return { low: -reach, high: reach };
}
