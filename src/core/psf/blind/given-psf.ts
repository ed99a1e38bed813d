import { formatFixed } from '../../display/numbers.ts';
import { InputError } from '../../errors.ts';
import { type Grid, statisticsOf, withData } from '../../image/image.ts';
import { toUnitPeak } from '../../image/scale.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { describePsf } from '../describe.ts';
import { scaled } from '../fit/parameters.ts';
import { psfValues } from '../function.ts';
import { unwrapped } from '../given/centring.ts';
import { matchToGrid, sampleMeasuredPsf } from '../given/measured.ts';
import { fitPointSource } from '../given/point-source.ts';
import { modelOf } from '../given/prepare.ts';
import type { PsfModel } from '../model.ts';
import type { MeasuredPsf, PsfSource } from '../source.ts';

/** One way to read a PSF that was given. */
export interface GivenPsf {
  /** The model that fits it, in the scan's pixels. */
  readonly model: PsfModel;
  /** Its samples over `shape`, for pixels that are each `binning` of the scan's. */
  sample(shape: readonly number[], binning: readonly number[]): Float32Array;
  readonly notices: readonly string[];
}

/** A source stands out once it rises this many standard deviations of the noise. A fit to noise alone reaches five or six. */
const LEAST_HEIGHT_SDS = 8;
/** An image with less noise than this share of its peak was computed, not measured. */
const COMPUTED_NOISE = 1e-4;

function fromModel(model: PsfModel, notices: readonly string[]): GivenPsf {
  const sample: GivenPsf['sample'] = (shape, binning) =>
    psfValues(
      scaled(model, (axis) => 1 / binning[axis]),
      shape,
    );
  return { model, sample, notices };
}

/**
 * Reads an image as a scan of a point source: centred, without its background and its noise, and with the formula's tails
 * beyond its border. An image that was computed, or is smaller than the scan, may instead be the whole PSF. That reading
 * then comes first.
 */
function readPointSource(psf: MeasuredPsf, scan: Grid): GivenPsf[] {
  const { image, steps, notices } = matchToGrid(psf, scan);
  const unit = withData(image, toUnitPeak(unwrapped(image).data).values);
  const source = fitPointSource(unit);
  const { sd } = estimateNoise(unit);
  const isComputed = sd <= COMPUTED_NOISE;
  if (!isComputed && !(source.height > LEAST_HEIGHT_SDS * sd)) {
    throw new InputError(
      `${psf.name} shows no source that stands out from its noise. Give a scan of one small, bright source.`,
    );
  }
  const model = scaled(source.model, (axis) => 1 / steps[axis]);
  const centre = source.centre.map((place) => place.toFixed(1)).join(', ');
  const background =
    source.background === null
      ? 'with a baseline for each line'
      : `above a background of ${formatFixed((100 * source.background) / statisticsOf(unit.data).max, 1)} % of its peak`;
  const withTails = fromModel(model, [...notices, `The point source was centred at pixel ${centre}, ${background}.`]);
  const isSmaller = image.shape.some((length, axis) => length / steps[axis] < 0.9 * scan.shape[axis]);
  if (!isSmaller && !isComputed) return [withTails];
  const asItStands: GivenPsf = {
    model,
    sample: (shape, binning) => sampleMeasuredPsf(psf, scan, shape, binning).data,
    notices: sampleMeasuredPsf(
      psf,
      scan,
      scan.shape.map((length) => 2 * length),
    ).notices,
  };
  return [asItStands, withTails];
}

/** The formula and the departure that a scan of a point source shows, in another scan's pixels. */
export function modelOfPointSource(psf: MeasuredPsf, scan: Grid): PsfModel {
  return readPointSource(psf, scan)[0].model;
}

/** The ways to read a PSF that was given, between which the scan must decide. */
export function readGivenPsf(psf: PsfSource, scan: Grid): GivenPsf[] {
  if (psf.kind === 'measured') return readPointSource(psf, scan);
  if (describePsf(psf, scan).assumed) {
    throw new InputError(
      'Auto was told to use a given PSF, and has none. Give a scan of a point source, or both the gradients and the particle diameter.',
    );
  }
  return [fromModel(modelOf(psf, scan), [])];
}
