import { InputError } from '../../errors.ts';
import type { Grid } from '../../image/image.ts';
import { psfFwhmPx, samplePsf } from '../function.ts';
import type { PsfModel } from '../model.ts';
import { scannerPsfModel, type FittedPsf, type PsfSource, type ScannerPsf } from '../source.ts';
import { sampleMeasuredPsf, type SampledPsf } from './measured.ts';

/** A PSF that has a closed form, on a grid's pixels. */
export function modelOf(source: ScannerPsf | FittedPsf, grid: Grid): PsfModel {
  const { shape } = grid;
  const model = source.kind === 'fitted' ? source.model : scannerPsfModel(source, grid);
  if (model.scalePx.length !== shape.length) {
    throw new InputError(
      `the fitted PSF is ${model.scalePx.length}-D and this run is ${shape.length}-D. Fit it again, or choose another PSF.`,
    );
  }
  return model;
}

/** Samples any PSF on a grid's pixels, over `shape`. A model fills all of it, since its tails fall only as 1/r. */
export function psfOnGrid(source: PsfSource, grid: Grid, shape: readonly number[]): SampledPsf {
  if (source.kind === 'measured') return sampleMeasuredPsf(source, grid, shape);
  const model = modelOf(source, grid);
  const widthsPx = psfFwhmPx(model);
  const notices: string[] = [];
  if (widthsPx[model.driveAxis] > grid.shape[model.driveAxis]) {
    notices.push('The PSF is wider than the whole scan. Check the spacing, the gradients and the particle diameter.');
  }
  return { data: samplePsf(model, shape), notices };
}
