import { measurableAxes, positionOf, statisticsOf, stridesOf } from './image.ts';
import { isLeftOut } from './left-out.ts';
import type { Raster } from './resample.ts';

/** A reconstruction that allows no negative tracer leaves at least this share of its pixels at zero. */
const MIN_CLIPPED_SHARE = 0.1;
/** Its brightest source falls to half within this many pixels, on one side or the other. */
const MAX_FALL_PX = 2;

/** Whether an image is clipped at zero and about as sharp as its pixels, as a system-matrix reconstruction is. */
export function isSharpAndClipped({ data, shape }: Raster): boolean {
  const { min, max } = statisticsOf(data);
  const axes = measurableAxes(shape);
  if (min !== 0 || max === 0 || axes.length < 2) return false;
  const zeros = data.reduce((count, value) => count + Number(value === 0 && !isLeftOut(value)), 0);
  if (zeros < MIN_CLIPPED_SHARE * data.length) return false;
  const peak = data.indexOf(max);
  const at = positionOf(peak, shape);
  const strides = stridesOf(shape);
  return axes.every((axis) =>
    [-MAX_FALL_PX, MAX_FALL_PX].some(
      (step) => at[axis] + step >= 0 && at[axis] + step < shape[axis] && data[peak + step * strides[axis]] < max / 2,
    ),
  );
}
