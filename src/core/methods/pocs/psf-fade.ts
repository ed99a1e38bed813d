import type { Workspace } from '../../engine/engine.ts';
import { transferOf } from '../../engine/transfer.ts';
import type { Image } from '../../image/image.ts';
import { psfOnGrid } from '../../psf/given/prepare.ts';
import type { PsfSource } from '../../psf/source.ts';
import { cosineTaper, crop, extend, extendedShape, noMargin } from '../extend.ts';

/**
 * Extends the scan into `target` so that its border fades as the blurred field of view does, counted from the border
 * outwards so that the scan itself is untouched. Returns the PSF's notices.
 */
export function fadeLikePsf(workspace: Workspace, scan: Image, source: PsfSource, target: Float32Array): string[] {
  const shape = extendedShape(scan.shape);
  const psf = psfOnGrid(source, scan, shape);
  const blurredBox = workspace.array(target.length);
  const box = new Float32Array(scan.data.length).fill(1);
  extend(box, scan.shape, noMargin, blurredBox);
  const transfer = transferOf(workspace, psf.data, shape, shape);
  workspace.filter('convolve', transfer, shape, blurredBox, blurredBox);

  const relative = crop(blurredBox, shape, scan.shape).map((weight, i) => (weight > 0 ? scan.data[i] / weight : 0));
  extend(relative, scan.shape, cosineTaper, target);
  workspace.multiply(target, blurredBox);
  for (const array of [blurredBox, transfer.re, transfer.im]) workspace.release(array);
  return psf.notices;
}
