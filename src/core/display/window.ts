import { max } from 'd3-array';
import { createImageCache } from '../image/cache.ts';
import { statisticsOf, type Image } from '../image/image.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import { quantileOf, sortedSample } from '../numerics/statistics.ts';
import { findBasins } from '../numerics/watershed.ts';
import { formatValue } from './numbers.ts';

/** The values shown as the two ends of the colour map, in the image's own units. */
export interface DisplayWindow {
  readonly low: number;
  readonly high: number;
}

/** The share of pixels that an automatic window lets saturate at each end. */
const SATURATED_SHARE = 0.002;

/** From the lowest to the highest value. A constant image gets a window around its value. */
export function rangeWindow({ min: low, max: high }: { min: number; max: number }): DisplayWindow {
  if (high > low) return { low, high };
  const margin = Math.abs(low) || 1;
  return { low: low - margin, high: low + margin };
}

export const fullWindow = (image: Image): DisplayWindow => rangeWindow(statisticsOf(image.data));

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
 * window's width reads zero. A label starts with ≤ or ≥ if the plane holds values beyond it.
 */
export function windowLabels({ low, high }: DisplayWindow, plane?: { data: Float32Array } | null): [string, string] {
  const spread = Math.max(Math.abs(low), Math.abs(high)) / (high - low);
  const digits = Math.min(7, 3 + Math.max(0, Math.floor(Math.log10(spread))));
  const label = (end: number): string => formatValue(Math.abs(end) < 1e-5 * (high - low) ? 0 : end, digits);
  const range = plane ? statisticsOf(plane.data) : { min: low, max: high };
  const margin = 0.01 * (high - low);
  return [(range.min < low - margin ? '≤' : '') + label(low), (range.max > high + margin ? '≥' : '') + label(high)];
}

/** Zero in the middle, for a residual. */
function symmetricWindow(image: Image): DisplayWindow {
  const range = statisticsOf(image.data);
  const reach = Math.max(-range.min, range.max) || 1;
  return { low: -reach, high: reach };
}

/** A source as high as the scan's peak gets at least this share of a result's window, and a lower one in proportion. */
const LEAST_WINDOW_SHARE = 0.3;
/** A peak of the scan counts as a source from this share of its highest. */
const LEAST_SOURCE_SHARE = 0.2;
/** Sources are looked for in a projection with at most this many pixels to a side. */
const SEARCHED_PIXELS = 128;

/** The highest value in each cell of a coarser grid. A volume is projected along its first axis. */
function cellMaxima({ data, shape }: Image, cells: readonly number[]): Float32Array {
  const [rows, columns] = shape.slice(-2);
  const maxima = new Float32Array(cells[0] * cells[1]).fill(-Infinity);
  for (let start = 0, row = 0; start < data.length; start += columns, row = (row + 1) % rows) {
    const first = Math.floor((row * cells[0]) / rows) * cells[1];
    for (let column = 0; column < columns; column++) {
      const cell = first + Math.floor((column * cells[1]) / columns);
      if (data[start + column] > maxima[cell]) maxima[cell] = data[start + column];
    }
  }
  return maxima;
}

/**
 * Sharpening gathers a small source into a peak many times as high, beside which a wide one such as a liver is black. So the
 * window ends below the result's peak only where a source of the scan would be lost otherwise. What the scan does not show as a
 * source of its own, such as a ghost or a lone source's tail, has no say.
 */
function sharpenedWindow(image: Image, scan: Image): DisplayWindow {
  const { low: lowest, high } = fullWindow(image);
  // Ringing below zero would turn the background grey, and every ghost with it.
  const low = high > 0 ? Math.max(lowest, 0) : lowest;
  const shape = scan.shape.slice(-2).map((length) => Math.min(length, SEARCHED_PIXELS));
  const ofResult = cellMaxima(image, shape);
  const ofScan = gaussianSmooth({ data: cellMaxima(scan, shape), shape }, 1);
  const scanPeak = statisticsOf(ofScan).max;
  const tops = findBasins({ data: ofScan, shape })
    .filter(({ peak }) => ofScan[peak] >= LEAST_SOURCE_SHARE * scanPeak)
    .map(({ peak, pixels }) => {
      // Deblurring lowers no source, so one that is lower here than in the scan has been lost, and cannot be brought out.
      const height = max(pixels, (pixel) => ofResult[pixel]) ?? 0;
      return height < ofScan[peak] / 2 ? Infinity : height / ((LEAST_WINDOW_SHARE * ofScan[peak]) / scanPeak);
    });
  const top = Math.min(...tops);
  return { low, high: top > low && top < high / 1.5 ? top : high };
}

/** The window of an image that the user has given none. `scan` is the frame that a result was made from, where that is at hand. */
export function defaultWindow(
  image: Image,
  { isResidual, result }: { isResidual: boolean; result: object | null },
  { frames, range }: { frames: number; range: { min: number; max: number } },
  scan: Image | null = null,
): DisplayWindow {
  if (isResidual) return cachedWindow(image, 'residual', () => symmetricWindow(image));
  if (result && scan && String(scan.shape) === String(image.shape))
    return cachedWindow(image, 'result', () => sharpenedWindow(image, scan));
  return !result && frames > 1 ? rangeWindow(range) : cachedWindow(image, 'full', () => fullWindow(image));
}

/** The window that takes the same part of `to` as the given one does of `from`. */
export function inProportion({ low, high }: DisplayWindow, from: DisplayWindow, to: DisplayWindow): DisplayWindow {
  const carried = (value: number): number =>
    to.low + ((value - from.low) / (from.high - from.low)) * (to.high - to.low);
  return { low: carried(low), high: carried(high) };
}

/** The narrowest window that takes in all of these. */
export function windowOver(windows: readonly DisplayWindow[]): DisplayWindow {
  return { low: Math.min(...windows.map(({ low }) => low)), high: Math.max(...windows.map(({ high }) => high)) };
}
