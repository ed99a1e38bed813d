import type { Workspace } from '../engine/engine.ts';
import { fastSize } from '../engine/sizes.ts';
import type { Spectrum } from '../engine/spectrum.ts';
import { transferOf } from '../engine/transfer.ts';
import { psfValues } from './function.ts';
import type { PsfModel } from './model.ts';

/** The transfer function that blurs an image of `shape` with the whole of a model PSF, scaled to one at its centre. */
export function modelTransfer(workspace: Workspace, model: PsfModel, shape: readonly number[]): Spectrum {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = psfValues(model, reach);
  const centre = kernel[kernel.length >> 1];
  return transferOf(
    workspace,
    kernel.map((value) => value / centre),
    reach,
    reach.map(fastSize),
  );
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
