import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Grid, Image } from '../image/image.ts';
import type { ScanDetails } from '../scan.ts';
import { saturationFieldMt } from './langevin.ts';
import { psfModelSchema, type PsfModel } from './model.ts';

/** The paper's simulated scanner and tracer, which stand in for whatever neither the file nor the user gives. */
export const ASSUMED_GRADIENT_T_PER_M = [6, 3];
export const ASSUMED_DIAMETER_NM = 25;

const GRADIENT_RANGE = 'a gradient must be between 0.01 and 100 T/m.';
const DIAMETER_RANGE = 'the particle diameter must be between 5 and 100 nm.';

/** The Langevin PSF of a scanner and a tracer. A null is assumed, and is always shown as assumed. */
export const scannerPsfSchema = z.object({
  kind: z.literal('scanner'),
  /** [GX, GZ] or [GX, GY, GZ]. Z is the drive axis, X the last of the other axes, and Y a volume's remaining one. */
  gradientTPerM: z.array(z.number().min(0.01, GRADIENT_RANGE).max(100, GRADIENT_RANGE)).min(2).max(3).nullable(),
  diameterNm: z.number().min(5, DIAMETER_RANGE).max(100, DIAMETER_RANGE).nullable(),
});
export type ScannerPsf = z.infer<typeof scannerPsfSchema>;

/** A PSF that the auto method estimated from the scan. */
export const fittedPsfSchema = z.object({ kind: z.literal('fitted'), model: psfModelSchema });
export type FittedPsf = z.infer<typeof fittedPsfSchema>;

/** An image of a point source. */
export interface MeasuredPsf {
  kind: 'measured';
  name: string;
  image: Image;
  /** For use on a working grid: how many of the scan's own pixels make one of that grid's. */
  binning?: readonly number[];
}

export type PsfSource = ScannerPsf | FittedPsf | MeasuredPsf;

/** The image axes that play X, (Y,) and Z in a list of gradients. */
function gradientAxes(grid: Grid): number[] {
  const others = grid.shape.map((_, axis) => axis).filter((axis) => axis !== grid.driveAxis);
  return [...others.reverse(), grid.driveAxis];
}

/** The PSF as far as a scan's file describes it. */
export function scannerPsfOf(grid: Grid, details: ScanDetails): ScannerPsf {
  const gradients = gradientAxes(grid).map((axis) => details.gradientTPerM?.[grid.axes[axis]]);
  return {
    kind: 'scanner',
    gradientTPerM: gradients.every((gradient) => gradient !== undefined) ? gradients : null,
    diameterNm: details.diameterNm ?? null,
  };
}

/** One gradient per image axis. A volume's missing GY follows from the field's zero divergence. */
export function gradientsByAxis(gradientTPerM: readonly number[], grid: Grid): number[] {
  const gx = gradientTPerM[0];
  const gz = gradientTPerM[gradientTPerM.length - 1];
  const gy = gradientTPerM.length === 3 ? gradientTPerM[1] : Math.abs(gx - gz) || gx + gz;
  const ordered = grid.shape.length === 3 ? [gx, gy, gz] : [gx, gz];
  const axes = gradientAxes(grid);
  return grid.shape.map((_, axis) => ordered[axes.indexOf(axis)]);
}

export function scannerPsfModel(psf: ScannerPsf, grid: Grid): PsfModel {
  const { spacingMm } = grid;
  if (!spacingMm) {
    throw new InputError(
      'the model PSF is in millimetres and this scan has no spacing. Give its spacing, or a PSF file.',
    );
  }
  const saturationMt = saturationFieldMt(psf.diameterNm ?? ASSUMED_DIAMETER_NM);
  const gradients = gradientsByAxis(psf.gradientTPerM ?? ASSUMED_GRADIENT_T_PER_M, grid);
  return {
    family: 'collinear',
    driveAxis: grid.driveAxis,
    scalePx: gradients.map((gradient, axis) => saturationMt / gradient / spacingMm[axis]),
  };
}
