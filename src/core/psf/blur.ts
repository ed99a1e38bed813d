import type { Workspace } from '../engine/engine.ts';
import { fastSize } from '../engine/sizes.ts';
import { transferOf } from '../engine/transfer.ts';
import { psfValues } from './function.ts';
import type { PsfModel } from './model.ts';

/** Blurs an image of `shape` with the whole of a model PSF, scaled to one at its centre. Nothing wraps round. */
export function modelBlur(
  workspace: Workspace,
  model: PsfModel,
  values: Float32Array,
  shape: readonly number[],
): Float32Array {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = psfValues(model, reach);
  const centre = kernel[kernel.length >> 1];
  const transfer = transferOf(
    workspace,
    kernel.map((value) => value / centre),
    reach,
    reach.map(fastSize),
  );
  const blurred = new Float32Array(values.length);
  workspace.filter('convolve', transfer, shape, values, blurred);
  return blurred;
}
