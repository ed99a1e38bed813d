import { InputError } from '../../errors.ts';
import { withData, type Grid } from '../../image/image.ts';
import { resampleAround, type Raster } from '../../image/resample.ts';
import { toUnitPeak } from '../../image/scale.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { scaled } from '../fit/parameters.ts';
import { fitPointSource, type PointSource } from '../fit/point-source.ts';
import { kernelOn, type WorkingGrid } from '../fit/working-grid.ts';
import { PsfFunction } from '../function.ts';
import { matchToGrid } from '../measured.ts';
import type { PsfModel } from '../model.ts';
import type { MeasuredPsf } from '../source.ts';

/** A PSF that was measured: the model that fits it, in the scan's pixels, and its samples for any working grid. */
export interface GivenPsf {
  readonly model: PsfModel;
  readonly kernelOn: (grid: WorkingGrid) => Float32Array;
}

export interface PointSourceReadings {
  /** The ways to read it, between which the scan must decide. */
  readonly readings: readonly GivenPsf[];
  readonly notices: string[];
  readonly source: PointSource;
}

/**
 * Reads an image as a scan of a point source: centred, without its background and its noise, and with the model's tails
 * beyond its border. An image that is smaller than the scan may instead be the whole PSF, and is also read as it stands.
 */
export function readPointSource(psf: MeasuredPsf, scan: Grid): PointSourceReadings {
  const { image, steps, notices } = matchToGrid(psf, scan);
  const unit = withData(image, toUnitPeak(image.data).values);
  const source = fitPointSource(unit);
  if (!(source.amplitude * new PsfFunction(source.model).at(0, 0) > 5 * estimateNoise(unit).sd)) {
    throw new InputError(
      `${psf.name} shows no source that stands out from its noise. Give a scan of one small, bright source.`,
    );
  }
  const model = scaled(source.model, (axis) => 1 / steps[axis]);
  const sample = (raster: Raster, grid: WorkingGrid): Float32Array =>
    resampleAround(
      raster,
      source.centre,
      steps.map((step, axis) => step * grid.binning[axis]),
      grid.padded,
    );

  const withTails = (grid: WorkingGrid): Float32Array => {
    const kernel = kernelOn(grid, model);
    const remainder = sample(source.remainder, grid);
    for (let i = 0; i < kernel.length; i++) kernel[i] += remainder[i];
    return kernel;
  };
  const readings: GivenPsf[] = [{ model, kernelOn: withTails }];
  if (image.shape.some((length, axis) => length / steps[axis] < 0.9 * scan.shape[axis])) {
    readings.push({ model, kernelOn: (grid) => sample(unit, grid) });
  }
  return { readings, notices, source };
}
