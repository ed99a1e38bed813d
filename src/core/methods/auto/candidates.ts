import type { Grid } from '../../image.ts';
import { psfFwhmPx, type PsfModel } from '../../psf/model.ts';
import { scaled } from './blur.ts';

/** A scan needs this many pixels along some axis for its noise and its blur to be told from its tracer. */
export const FEWEST_PIXELS_ALONG = 16;

/** The axes that are long enough to show a width. */
export function measurableAxes(shape: readonly number[]): number[] {
  return [...shape.keys()].filter((axis) => shape[axis] >= 4);
}

export function withFwhm(model: PsfModel, fwhmPx: readonly number[]): PsfModel {
  const widths = psfFwhmPx(model);
  return scaled(model, (axis) => fwhmPx[axis] / widths[axis]);
}

/** One PSF of each kind that a scan on this grid may have, the likeliest first. */
export function candidateModels(grid: Grid, fwhmPx: readonly number[]): PsfModel[] {
  const axes = measurableAxes(grid.shape);
  const driveAxis = axes.includes(grid.driveAxis) || axes.length === 0 ? grid.driveAxis : axes[axes.length - 1];
  const kinds: Omit<PsfModel, 'scalePx'>[] = [
    { family: 'collinear', driveAxis },
    ...axes.filter((axis) => axis !== driveAxis).map((axis) => ({ family: 'collinear' as const, driveAxis: axis })),
    { family: 'isotropic', driveAxis },
    { family: 'gaussian', driveAxis },
  ];
  return kinds.map((kind) => withFwhm({ ...kind, scalePx: [...fwhmPx] }, fwhmPx));
}
