import { pixelCount } from '../image/image.ts';
import type { Workspace } from './engine.ts';
import { asVolume } from './sizes.ts';
import type { Spectrum } from './spectrum.ts';

/** Adds `values` to a circle, from `start` on. */
function addAround(values: Float32Array, circle: Float32Array, start: number): void {
  for (let j = 0, at = start; j < values.length; j++) {
    circle[at] += values[j];
    if (++at === circle.length) at = 0;
  }
}

/** Lays a kernel on a periodic grid with its centre, index ⌊n/2⌋, at the origin. What does not fit wraps round. */
function centreAtOrigin(
  kernel: Float32Array,
  kernelShape: readonly number[],
  shape: readonly number[],
  wrapped: Float32Array,
): void {
  const [slices, rows, columns] = asVolume(shape);
  const [kernelSlices, kernelRows, kernelColumns] = asVolume(kernelShape);
  const isSameShape = String(kernelShape) === String(shape);
  const wrap = (index: number, length: number, period: number): number =>
    (((index - (length >> 1)) % period) + period) % period;
  for (let k = 0, source = 0; k < kernelSlices; k++) {
    for (let i = 0; i < kernelRows; i++, source += kernelColumns) {
      const start = (wrap(k, kernelSlices, slices) * rows + wrap(i, kernelRows, rows)) * columns;
      const row = kernel.subarray(source, source + kernelColumns);
      if (isSameShape) {
        wrapped.set(row.subarray(columns >> 1), start);
        wrapped.set(row.subarray(0, columns >> 1), start + columns - (columns >> 1));
      } else addAround(row, wrapped.subarray(start, start + columns), wrap(0, kernelColumns, columns));
    }
  }
}

/**
 * The transfer function of a kernel centred at index ⌊n/2⌋, on a periodic grid of `shape`. Filtering n pixels with it is
 * a linear convolution if `shape` is at least n plus the kernel's reach.
 */
export function transferOf(
  workspace: Workspace,
  kernel: Float32Array,
  kernelShape: readonly number[],
  shape: readonly number[],
  reuse?: Spectrum,
): Spectrum {
  const wrapped = workspace.array(pixelCount(shape));
  centreAtOrigin(kernel, kernelShape, shape, wrapped);
  const transfer = workspace.transform(wrapped, shape, reuse);
  workspace.release(wrapped);
  return transfer;
}
