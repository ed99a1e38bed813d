import type { NIFTI1, NIFTI2 } from 'nifti-reader-js';
import { rotationOf, stepsOf } from '../../core/image/affine.ts';
import { dotProduct, times, unit as unitVector, type Vector } from '../../core/image/vector.ts';
import { isStep } from '../scan/axes.ts';

export type Header = NIFTI1 | NIFTI2;

const MM_PER_UNIT: Readonly<Record<number, number>> = { 1: 1000, 2: 1, 3: 0.001 };

const SECONDS_PER_UNIT: Readonly<Record<number, number>> = { 8: 1, 16: 1e-3, 24: 1e-6 };

/** Analyze 7.5, which has no magic, keeps other things where NIfTI has its units and its affine. */
const isNifti = ({ magic }: Header): boolean => /^n[+i][12]/.test(magic);

/** NIfTI's x and y point the other way from DICOM's. It is its own inverse. */
export const rasToLps = ([x, y, z]: Vector): number[] => [-x, -y, z];

/** The step along x, y and z. */
export function stepsMm(header: Header, lengths: readonly number[], notices: string[]): (number | undefined)[] {
  const unit = isNifti(header) ? MM_PER_UNIT[header.xyzt_units & 7] : undefined;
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

/** The steps along x, y and z that a qform stands for, from its quaternion's b, c and d. */
export function qformSteps(bcd: Vector, sizes: Vector, handedness: number): number[][] {
  const rotation = rotationOf(unitVector([...bcd, Math.sqrt(Math.max(0, 1 - dotProduct(bcd, bcd)))]));
  return stepsOf(rotation).map((step, axis) =>
    times(step, Math.abs(sizes[axis]) * (axis === 2 && handedness < 0 ? -1 : 1)),
  );
}

/** The rows of the sform. The library gives the qform in their place where that has the higher code. */
function sformOf({ magic, littleEndian }: Header, view: DataView): number[][] {
  const at = (i: number): number =>
    magic[2] === '2' ? view.getFloat64(400 + 8 * i, littleEndian) : view.getFloat32(280 + 4 * i, littleEndian);
  return [0, 4, 8].map((start) => [0, 1, 2, 3].map((column) => at(start + column)));
}

/** The sform, or else the qform, in LPS. With no unit, its lengths are taken as millimetres, as other programs take them. */
export function placeOf(header: Header, view: DataView): { steps: Vector[]; origin: Vector } | undefined {
  const { qform_code, sform_code, pixDims, quatern_b, quatern_c, quatern_d } = header;
  if (!isNifti(header) || (qform_code <= 0 && sform_code <= 0)) return undefined;
  const sform = sformOf(header, view);
  const columns =
    sform_code > 0
      ? [0, 1, 2, 3].map((column) => sform.map((row) => row[column]))
      : [
          ...qformSteps([quatern_b, quatern_c, quatern_d], pixDims.slice(1), pixDims[0]),
          [header.qoffset_x, header.qoffset_y, header.qoffset_z],
        ];
  const inLps = columns.map((column) =>
    rasToLps(times(column, MM_PER_UNIT[header.xyzt_units & 7] ?? 1)).map((part) => Number(part.toPrecision(7))),
  );
  return { steps: inLps.slice(0, 3), origin: inLps[3] };
}

export function frameSecondsOf(header: Header): number | undefined {
  const unit = isNifti(header) ? SECONDS_PER_UNIT[header.xyzt_units & 0x38] : undefined;
  return unit && Number((header.pixDims[4] * unit).toPrecision(7));
}
