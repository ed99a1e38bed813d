import { formatFixed } from '../../display/numbers.ts';
import { InputError } from '../../errors.ts';
import { withData, type Grid } from '../../image/image.ts';
import { resampleAround, type Raster } from '../../image/resample.ts';
import { toUnitPeak } from '../../image/scale.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { describePsf } from '../describe.ts';
import { scaled } from '../fit/parameters.ts';
import { fitPointSource } from '../fit/point-source.ts';
import { kernelOn, type WorkingGrid } from '../fit/working-grid.ts';
import { unwrapped } from '../given/centring.ts';
import { matchToGrid } from '../given/measured.ts';
import { modelOf } from '../given/prepare.ts';
import type { PsfModel } from '../model.ts';
import type { MeasuredPsf, PsfSource } from '../source.ts';

/** A PSF that was given: the model that fits it, in the scan's pixels, and its samples for any working grid. */
export interface GivenPsf {
  readonly model: PsfModel;
  readonly kernelOn: (grid: WorkingGrid) => Float32Array;
}

interface Readings {
  /** The ways to read it, between which the scan must decide. */
  readonly readings: readonly GivenPsf[];
  readonly notices: string[];
}

/**
 * Reads an image as a scan of a point source: centred, without its background and its noise, and with the model's tails
 * beyond its border. An image that is smaller than the scan may instead be the whole PSF, and is also read as it stands.
 */
function readPointSource(psf: MeasuredPsf, scan: Grid): Readings {
  const { image, steps, notices } = matchToGrid(psf, scan);
  const unit = withData(image, toUnitPeak(unwrapped(image).data).values);
  const source = fitPointSource(unit);
  if (!(source.height > 5 * estimateNoise(unit).sd)) {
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
  const centre = source.centre.map((place) => place.toFixed(1)).join(', ');
  const background = formatFixed(100 * source.background, 1);
  notices.push(`The point source was centred at pixel ${centre}, above a background of ${background} % of its peak.`);
  return { readings, notices };
}

/** A PSF to restore with, in place of a fitted one. */
export function readGivenPsf(psf: PsfSource, scan: Grid): Readings {
  if (psf.kind === 'measured') return readPointSource(psf, scan);
  if (describePsf(psf, scan).assumed) {
    throw new InputError(
      'Auto was told to use a given PSF, and has none. Give a scan of a point source, or both the gradients and the particle diameter.',
    );
  }
  const model = modelOf(psf, scan);
  return { readings: [{ model, kernelOn: (grid) => kernelOn(grid, model) }], notices: [] };
}
