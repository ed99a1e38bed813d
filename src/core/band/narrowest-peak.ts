import { positionOf, statisticsOf, stridesOf } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';

/** A peak counts from this share of the highest. Lower ones are as often speckle. */
const MIN_PEAK_SHARE = 0.25;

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

/** The least FWHM of an image's main peaks along each axis, in its pixels. Infinite along an axis where none has one. */
export function narrowestPeakPx({ data, shape }: Raster): number[] {
  const floor = MIN_PEAK_SHARE * statisticsOf(data).max;
  const strides = stridesOf(shape);
  const narrowest = shape.map(() => Infinity);
  for (let i = 0; i < data.length; i++) {
    if (!(data[i] > floor) || strides.some((stride) => data[i - stride] > data[i] || data[i + stride] > data[i]))
      continue;
    const at = positionOf(i, shape);
    // Tracer from beyond the field of view piles up on its border, where nothing is measured.
    if (at.some((index, axis) => shape[axis] > 2 && (index === 0 || index === shape[axis] - 1))) continue;
    strides.forEach((stride, axis) => {
      const fwhm = halfWidth(data, i, -stride, at[axis]) + halfWidth(data, i, stride, shape[axis] - 1 - at[axis]);
      narrowest[axis] = Math.min(narrowest[axis], fwhm);
    });
  }
  return narrowest;
}
