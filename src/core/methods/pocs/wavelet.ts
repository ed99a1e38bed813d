import { pixelCount, stridesOf } from '../../image/image.ts';

const LEVELS = 3;

/**
 * Soft-thresholds the Haar details between pixels `gap` apart along one axis. Taking every such pair, not every other
 * one, averages the transform over its shifts, so that it draws no blocks and moves nothing.
 */
function shrinkDetails(
  source: Float32Array,
  target: Float32Array,
  { length, stride, gap, threshold }: { length: number; stride: number; gap: number; threshold: number },
): void {
  const reach = gap * stride;
  for (let start = 0; start < source.length; start += length * stride) {
    for (let i = start, end = start + length * stride - reach; i < end; i++) {
      const removed = Math.min(Math.max(source[i + reach] - source[i], -threshold), threshold) / 4;
      target[i] += removed;
      target[i + reach] -= removed;
    }
  }
}

/**
 * The ℓ1 projection on the details of an undecimated Haar transform, one axis and scale after another. The threshold is
 * weight·mean|c| at the finest scale, and halves at each coarser one.
 */
export function waveletProjection(shape: readonly number[], weight: number): (values: Float32Array) => void {
  const strides = stridesOf(shape);
  const before = new Float32Array(pixelCount(shape));
  return (values) => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
    for (let gap = 1; gap < 2 ** LEVELS; gap *= 2) {
      const threshold = (weight * sum) / values.length / gap;
      shape.forEach((length, axis) => {
        before.set(values);
        shrinkDetails(before, values, { length, stride: strides[axis], gap, threshold });
      });
    }
  };
}
