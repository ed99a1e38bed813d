import { measurableAxes, type Grid } from '../../image/image.ts';
import { diameterNmFor } from '../langevin.ts';
import type { PsfModel } from '../model.ts';
import { gradientsByAxis } from '../source.ts';

/** A PSF whose widths are in the ratio that the gradients give, so that one particle size explains them all. */
export interface Tie {
  readonly model: PsfModel;
  /** The logarithm of the factor by which the fitted widths missed that ratio. */
  readonly mismatch: number;
  /** The drive axis's scale in pixels for each millitesla of saturation field. */
  readonly pxPerMt: number;
}

/** The nearest such PSF to a fitted one. Null if the spacing is unknown or the PSF is no tracer's. */
export function tieToGradients(model: PsfModel, gradientTPerM: readonly number[], grid: Grid): Tie | null {
  const { spacingMm } = grid;
  if (!spacingMm || model.family === 'gaussian') return null;
  // If the drive axis is not the declared one, the gradients may have been listed for either.
  const ties = [model.driveAxis, grid.driveAxis].map((driveAxis) => {
    const pxPerMt = gradientsByAxis(gradientTPerM, { ...grid, driveAxis }).map((g, axis) => 1 / g / spacingMm[axis]);
    const logFields = measurableAxes(grid.shape).map((axis) => Math.log(model.scalePx[axis] / pxPerMt[axis]));
    const fieldMt = Math.exp(logFields.reduce((sum, value) => sum + value) / logFields.length);
    return {
      model: { ...model, scalePx: pxPerMt.map((scale) => scale * fieldMt) },
      mismatch: Math.max(...logFields) - Math.min(...logFields),
      pxPerMt: pxPerMt[model.driveAxis],
    };
  });
  return ties[1].mismatch < ties[0].mismatch - 0.05 ? ties[1] : ties[0];
}

/** For two core sizes, it is their geometric mean, weighted by their shares of the peak. */
export function diameterNmOf({ scalePx, driveAxis, wideShare = 0, wideRatio = 1 }: PsfModel, tie: Tie): number {
  return diameterNmFor((scalePx[driveAxis] * wideRatio ** wideShare) / tie.pxPerMt);
}
