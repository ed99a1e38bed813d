import { pixelCount } from '../image.ts';
import type { Spectrum, Workspace } from './engine.ts';
import { asVolume } from './sizes.ts';

/** Lays a kernel on a periodic grid with its centre, index ⌊n/2⌋, at the origin. What does not fit wraps round. */
function centreAtOrigin(
  kernel: Float32Array,
  kernelShape: readonly number[],
  shape: readonly number[],
  wrapped: Float32Array,
): void {
  const [slices, rows, columns] = asVolume(shape);
  const [atSlice, atRow, atColumn] = asVolume(kernelShape).map((length, axis) => {
    const period = [slices, rows, columns][axis];
    return Int32Array.from({ length }, (_, index) => (((index - (length >> 1)) % period) + period) % period);
  });
  let source = 0;
  for (const slice of atSlice) {
    for (const row of atRow) {
      const start = (slice * rows + row) * columns;
      for (let j = 0; j < atColumn.length; j++) wrapped[start + atColumn[j]] += kernel[source++];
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
