import { measurableAxes, type Grid } from '../../image/image.ts';
import { psfFwhmPx } from '../function.ts';
import type { PsfModel } from '../model.ts';
import { scaled, USUAL_WIDE_RATIO } from './parameters.ts';

/** A scan needs this many pixels along some axis for its noise and its blur to be told from its tracer. */
export const FEWEST_PIXELS_ALONG = 16;

export function withFwhm(model: PsfModel, fwhmPx: readonly number[]): PsfModel {
  const widths = psfFwhmPx(model);
  return scaled(model, (axis) => fwhmPx[axis] / widths[axis]);
}

/** The PSF of the same width from a tracer with two core sizes, which give half of its peak each. */
export function withTwoCores(model: PsfModel): PsfModel {
  return withFwhm({ ...model, wideShare: 0.5, wideRatio: USUAL_WIDE_RATIO }, psfFwhmPx(model));
}

/** One PSF of each kind that a scan on this grid may have, the likeliest first. */
export function candidateModels(grid: Grid, fwhmPx: readonly number[]): PsfModel[] {
  const axes = measurableAxes(grid.shape);
  const driveAxis = axes.includes(grid.driveAxis) || axes.length === 0 ? grid.driveAxis : axes[axes.length - 1];
  const kinds: Omit<PsfModel, 'scalePx'>[] = [
    { family: 'collinear', driveAxis },
    ...axes.filter((axis) => axis !== driveAxis).map((axis) => ({ family: 'collinear' as const, driveAxis: axis })),
    { family: 'isotropic', driveAxis },
    { family: 'isotropic', driveAxis, equalisation: 0.15 },
    { family: 'gaussian', driveAxis },
  ];
  return kinds.map((kind) => withFwhm({ ...kind, scalePx: [...fwhmPx] }, fwhmPx));
}

/** A lag of zero is a saddle point for a fit, so a collinear PSF is started on each side of it. */
export function withEitherLag(model: PsfModel): PsfModel[] {
  return model.family === 'collinear' ? [1.2, -1.2].map((lag) => ({ ...model, lag })) : [model];
}
