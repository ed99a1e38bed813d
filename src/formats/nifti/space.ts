import type { NIFTI1, NIFTI2 } from 'nifti-reader-js';
import { z } from 'zod';
import { isStep } from '../scan/layout.ts';

export type Header = NIFTI1 | NIFTI2;

const MM_PER_UNIT: Readonly<Record<number, number>> = { 1: 1000, 2: 1, 3: 0.001 };

/** Where a source lay in space, so that an export overlays it. Lengths are in millimetres. */
export const placementSchema = z.object({
  shape: z.array(z.number()),
  spacingMm: z.array(z.number()),
  /** As in the header: x, y and z, with those of length one. */
  lengths: z.array(z.number()).length(3),
  steps: z.array(z.number()).length(3),
  qformCode: z.int(),
  sformCode: z.int(),
  handedness: z.number(),
  /** The quaternion's b, c and d, then its offset, then the three rows of the affine. */
  transforms: z.array(z.number()).length(18),
});
export type Placement = z.infer<typeof placementSchema>;

/** The step along x, y and z. */
export function stepsMm(header: Header, lengths: readonly number[], notices: string[]): (number | undefined)[] {
  // Analyze 7.5, which has no magic, keeps other things where NIfTI has its units and its affine.
  const isNifti = /^n[+i][12]/.test(header.magic);
  const unit = isNifti ? MM_PER_UNIT[header.xyzt_units & 7] : undefined;
  const sizes = header.pixDims.slice(1, 4).map((size) => Math.abs(Number(size.toPrecision(7))));
  const long = [2, 1, 0].filter((axis) => lengths[axis] > 1);
  const listed = (list: number[]): string => long.map((axis) => Number(list[axis].toPrecision(6))).join(' × ');
  if (unit === undefined) {
    if (long.some((axis) => isStep(sizes[axis]) && sizes[axis] !== 1)) {
      notices.push(
        `The voxel size, ${listed(sizes)}, has no unit, so lengths are in pixels until you set the spacing.`,
      );
    }
    return sizes.map(() => undefined);
  }
  const affine = sizes.map((_, axis) => Math.hypot(...header.affine.slice(0, 3).map((row) => row[axis])));
  if (header.sform_code > 0 && long.some((axis) => Math.abs(affine[axis] / sizes[axis] - 1) > 0.01)) {
    notices.push(`The voxel size, ${listed(sizes)}, was used, though the file's affine gives ${listed(affine)}.`);
  }
  return sizes.map((size) => size * unit);
}

export function placementOf(
  header: Header,
  lengths: readonly number[],
  steps: readonly (number | undefined)[],
): Placement | undefined {
  if (header.qform_code <= 0 && header.sform_code <= 0) return undefined;
  const long = [2, 1, 0].filter((axis) => lengths[axis] > 1);
  const inMm = (length: number): number => length * MM_PER_UNIT[header.xyzt_units & 7];
  const offset = [header.qoffset_x, header.qoffset_y, header.qoffset_z];
  return placementSchema.safeParse({
    shape: long.map((axis) => lengths[axis]),
    spacingMm: long.map((axis) => steps[axis]),
    lengths: lengths.slice(0, 3),
    steps,
    qformCode: header.qform_code,
    sformCode: header.sform_code,
    handedness: header.pixDims[0] < 0 ? -1 : 1,
    transforms: [
      header.quatern_b,
      header.quatern_c,
      header.quatern_d,
      ...[...offset, ...header.affine.slice(0, 3).flat()].map(inMm),
    ],
  }).data;
}
