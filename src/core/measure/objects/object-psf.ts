import { type Grid, measurableAxes } from '../../image/image.ts';
import type { Parameter } from '../../numerics/gauss-newton.ts';
import { psfParameters } from '../../psf/given/ball-fit.ts';
import type { PsfModel } from '../../psf/model.ts';

/** The PSF with which objects are fitted, on the scan's pixels. */
export interface ObjectPsf {
  /** What showed it. One that the scan itself showed is only a start, and is fitted again with the objects. */
  readonly origin: 'point-source' | 'standards' | 'scan';
  readonly model: PsfModel;
  /** The radii of the ball that its fit took a standard for, in units of the model's scale. */
  readonly ballRadii?: readonly number[];
  /** What a fit under this PSF reads as the squared diameter of the very sources that showed it. */
  readonly ownSquaredDiameter?: number;
  /** The diameter of the point source or the standards, if the user has given it. */
  readonly sourceDiameterMm?: number | null;
}

export const isMeasured = ({ origin }: ObjectPsf): boolean => origin !== 'scan';

/** The standard deviation of a measured PSF's width, as a share of it. `npm run bench -- objects` set it. */
export const MEASURED_WIDTH_ERROR = 0.004;

/** Whether a grid has room for a shape along every axis. A profile has none. */
export const canHoldObjects = ({ shape }: Grid): boolean => measurableAxes(shape).length === shape.length;

/** A PSF that is fitted with the objects may also have been smoothed by the scanner's software. */
export interface SmoothedPsf extends PsfModel {
  /** The variance of that Gaussian, in units of the scale squared. */
  readonly smoothing?: number;
}

/** All that a blind fit may change in the PSF. */
export function blindPsfParameters<S extends { readonly psf: SmoothedPsf }>(
  shape: readonly number[],
  start: PsfModel,
): Parameter<S>[] {
  const smoothing: Parameter<S> = {
    min: 0,
    max: 4,
    get: ({ psf }) => Math.log1p(psf.smoothing ?? 0),
    set: (scene, value) => ({ ...scene, psf: { ...scene.psf, smoothing: Math.expm1(value) } }),
  };
  return [...psfParameters<S>(shape, start), ...(start.family === 'gaussian' ? [] : [smoothing])];
}
