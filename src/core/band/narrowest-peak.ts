import { max, min } from 'd3-array';
import { positionOf, statisticsOf, stridesOf } from '../image/image.ts';
import { isLeftOut } from '../image/left-out.ts';
import type { Raster } from '../image/resample.ts';

/** A peak counts from this share of the highest. Lower ones are as often speckle. */
const MIN_PEAK_SHARE = 0.25;
/** Below this share of the image's largest value, nothing is a peak. */
const MIN_VISIBLE_SHARE = 0.02;

/** How far the values go from a peak, in steps of `stride`, before they fall to half. Infinite if they never do. */
function halfWidth(data: Float32Array, peak: number, stride: number, room: number): number {
  const half = data[peak] / 2;
  for (let step = 1; step <= room; step++) {
    const value = data[peak + step * stride];
    const before = data[peak + (step - 1) * stride];
    if (value <= half) return step - (half - value) / (before - value);
  }
  return Infinity;
}

/** The pixels above `floor` that no neighbour passes. Tracer piles up on the border and the mask, so those do not count. */
function innerPeaks({ data, shape }: Raster, floor: number): number[] {
  const strides = stridesOf(shape).filter((_, axis) => shape[axis] > 2);
  const rulesOut = (neighbour: number, value: number): boolean => neighbour > value || isLeftOut(neighbour);
  const isOnBorder = (pixel: number): boolean =>
    positionOf(pixel, shape).some((index, axis) => shape[axis] > 2 && (index === 0 || index === shape[axis] - 1));
  const peaks: number[] = [];
  for (let i = 0; i < data.length; i++) {
    if (!(data[i] > floor)) continue;
    const isPassed = strides.some(
      (stride) => rulesOut(data[i - stride], data[i]) || rulesOut(data[i + stride], data[i]),
    );
    if (!isPassed && !isOnBorder(i)) peaks.push(i);
  }
  return peaks;
}

/** The least FWHM of an image's main peaks along each axis, in its pixels. Infinite along an axis where none has one. */
export function narrowestPeakPx(raster: Raster): number[] {
  const { data, shape } = raster;
  const peaks = innerPeaks(raster, MIN_VISIBLE_SHARE * statisticsOf(data).max);
  const highest = max(peaks, (peak) => data[peak]) ?? 0;
  const main = peaks.filter((peak) => data[peak] >= MIN_PEAK_SHARE * highest);
  return stridesOf(shape).map((stride, axis) => {
    const fwhmOf = (peak: number): number => {
      const before = positionOf(peak, shape)[axis];
      return halfWidth(data, peak, -stride, before) + halfWidth(data, peak, stride, shape[axis] - 1 - before);
    };
    return min(main, fwhmOf) ?? Infinity;
  });
}
