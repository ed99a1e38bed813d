import type { Workspace } from '../engine/engine.ts';
import { fastSize } from '../engine/sizes.ts';
import { transferOf } from '../engine/transfer.ts';
import { scaleBy } from '../image/scale.ts';
import { psfValues } from './function.ts';
import type { PsfModel } from './model.ts';

/** Blurs an image with the whole of a model PSF, scaled to one at its centre. */
export function modelBlur(
  workspace: Workspace,
  model: PsfModel,
  values: Float32Array,
  shape: readonly number[],
): Float32Array {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = psfValues(model, reach);
  scaleBy(kernel, 1 / kernel[kernel.length >> 1]);
  const blurred = new Float32Array(values.length);
  workspace.filter('convolve', transferOf(workspace, kernel, reach, reach.map(fastSize)), shape, values, blurred);
  return blurred;
}
