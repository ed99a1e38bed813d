import type { Workspace } from '../engine/engine.ts';
import { fastSize } from '../engine/sizes.ts';
import type { Spectrum } from '../engine/spectrum.ts';
import { transferOf } from '../engine/transfer.ts';
import { mapAxis, type Raster } from '../image/resample.ts';
import { psfValues } from './function.ts';
import type { PsfModel } from './model.ts';

/** The transfer function that blurs an image of `shape` with the whole of a model PSF, scaled to one at its centre. `lessVariance` narrows it along each axis, in square pixels, and leaves its sum and tails. */
export function modelTransfer(
  workspace: Workspace,
  model: PsfModel,
  shape: readonly number[],
  lessVariance: readonly number[] = [],
): Spectrum {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = psfValues(model, reach);
  const centre = kernel[kernel.length >> 1];
  const narrowed = lessVariance.reduce(
    (raster: Raster, variance, axis) =>
      mapAxis(raster, axis, reach[axis], (index) =>
        index === 0 || index === reach[axis] - 1
          ? { first: index, weights: [1] }
          : { first: index - 1, weights: [-variance / 2, 1 + variance, -variance / 2] },
      ),
    { data: kernel.map((value) => value / centre), shape: reach },
  );
  return transferOf(workspace, narrowed.data, reach, reach.map(fastSize));
}

export function modelBlur(
  workspace: Workspace,
  model: PsfModel,
  values: Float32Array,
  shape: readonly number[],
): Float32Array {
  const blurred = new Float32Array(values.length);
  workspace.filter('convolve', modelTransfer(workspace, model, shape), shape, values, blurred);
  return blurred;
}
