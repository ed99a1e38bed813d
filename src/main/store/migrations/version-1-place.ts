import { z } from 'zod';
import { type Affine, affineFrom, isUsable } from '../../../core/image/affine.ts';
import { planeAffine } from '../../../core/image/place.ts';
import { subtract, times, unit, type Vector } from '../../../core/image/vector.ts';
import { qformSteps, rasToLps } from '../../../formats/nifti/space.ts';

// Format 1 had no affine, but kept enough of a DICOM or NIfTI header to write it back. These are its schemas.

const numbers = z.array(z.number());

const dicomSchema = z.object({
  shape: numbers,
  spacingMm: numbers,
  orientation: numbers.length(6),
  first: numbers.length(3),
  last: numbers.length(3),
});

const niftiSchema = z.object({
  lengths: numbers.length(3),
  steps: numbers.length(3),
  sformCode: z.int(),
  handedness: z.number(),
  /** The quaternion's b, c and d, then its offset, then the three rows of the affine. */
  transforms: numbers.length(18),
});

const originSchema = z.object({
  grid: z.object({ shape: numbers }),
  details: z.object({
    source: z.object({ dicom: z.object({ placement: dicomSchema }).optional(), nifti: niftiSchema.optional() }),
  }),
});

function fromDicom({ shape, spacingMm, orientation, first, last }: z.infer<typeof dicomSchema>): Affine {
  const [row, column] = [orientation.slice(3), orientation.slice(0, 3)].map((cosines, axis) =>
    times(unit(cosines), spacingMm.slice(-2)[axis]),
  );
  if (shape.length === 2) return planeAffine(row, column, first);
  return affineFrom([times(subtract(last, first), 1 / (shape[0] - 1)), row, column], first);
}

function fromNifti({ lengths, steps, sformCode, handedness, transforms }: z.infer<typeof niftiSchema>): Affine {
  const columns: Vector[] =
    sformCode > 0
      ? [0, 1, 2, 3].map((column) => [6, 10, 14].map((row) => transforms[row + column]))
      : [...qformSteps(transforms.slice(0, 3), steps, handedness), transforms.slice(3, 6)];
  // The reader drops axes of length one, and a plane's third axis gives its thickness.
  const order = [2, 1, 0].sort((a, b) => Number(lengths[a] > 1) - Number(lengths[b] > 1));
  return affineFrom(
    order.map((axis) => rasToLps(columns[axis])),
    rasToLps(columns[3]),
  );
}

/** A format 1 scan's origin, as JSON, with the affine that its details allow. */
export function withVersion1Place(json: string): string {
  const origin = JSON.parse(json) as { grid: object };
  const parsed = originSchema.safeParse(origin).data;
  const { dicom, nifti } = parsed?.details.source ?? {};
  const isAsRead = String(dicom?.placement.shape) === String(parsed?.grid.shape);
  const affineLps = dicom && isAsRead ? fromDicom(dicom.placement) : nifti && fromNifti(nifti);
  return affineLps && isUsable(affineLps) ? JSON.stringify({ ...origin, grid: { ...origin.grid, affineLps } }) : json;
}
