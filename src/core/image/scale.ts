import { InputError } from '../errors.ts';
import { statisticsOf } from './image.ts';

/** The values over their largest magnitude, at which single precision is enough and every guard is relative. */
export function toUnitPeak(data: Float32Array): { values: Float32Array; peak: number } {
  const { min, max } = statisticsOf(data);
  const peak = Math.max(max, -min);
  const values = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) values[i] = data[i] / peak;
  return { values, peak };
}

/** Multiplies in place. */
export function scaleBy(values: Float32Array, factor: number): Float32Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}

export function sumOfPositive(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] + Math.abs(values[i]);
  return sum / 2;
}

/** Sets negative values to zero in place, and counts them. */
export function clipNegative(values: Float32Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < 0) {
      values[i] = 0;
      count++;
    }
  }
  return count;
}

/** Refuses an image on which no method can give a meaningful result. */
export function checkHasTracer(data: Float32Array): void {
  const { min, max, sum } = statisticsOf(data);
  if (!Number.isFinite(sum)) {
    const count = data.reduce((bad, value) => bad + (Number.isFinite(value) ? 0 : 1), 0);
    throw new InputError(`${count} of the pixels are NaN or infinite. Replace them, with zero for example.`);
  }
  if (max > 0) return;
  throw new InputError(
    min === 0
      ? 'every pixel is zero, so there is nothing to deconvolve. Check that this is the right file, variable and frame.'
      : 'no pixel is above zero, and tracer must be positive. If the signal’s sign is reversed, multiply the image by −1.',
  );
}
