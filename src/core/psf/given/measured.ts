import { InputError } from '../../errors.ts';
import { formatShape, positionOf, statisticsOf, type Grid, type Image } from '../../image/image.ts';
import { extractPlane } from '../../image/planes.ts';
import { resampleAround } from '../../image/resample.ts';
import { extremeIndex } from '../../numerics/statistics.ts';
import type { MeasuredPsf } from '../source.ts';
import { centredPsf } from './centring.ts';

export interface SampledPsf {
  /** Unit sum, with the centre at index ⌊n/2⌋ of each axis. */
  data: Float32Array;
  notices: string[];
}

/** Spacings that differ by less are the same, as files round them differently. */
const SAME_SPACING = 1e-4;

function withScanDimensions({ name, image }: MeasuredPsf, grid: Grid, notices: string[]): Image {
  if (image.shape.length === grid.shape.length) return image;
  if (image.shape.length === 2) {
    throw new InputError(`the PSF in ${name} is 2-D and the scan is 3-D. Give a 3-D PSF, or work slice by slice.`);
  }
  const [index] = positionOf(extremeIndex(image.data, 0, image.data.length - 1), image.shape);
  notices.push(`The PSF is 3-D, so its slice through the point source (index ${index}) was used.`);
  return extractPlane(image, { axis: 0, index });
}

function stepsOf(image: Image, grid: Grid, binning: readonly number[], notices: string[]): number[] {
  const from = image.spacingMm;
  const to = grid.spacingMm?.map((step, axis) => step / binning[axis]);
  if (from && !to) notices.push('The scan has no spacing, so the PSF was used pixel for pixel.');
  const steps = image.shape.map((_, axis) =>
    from && to && Math.abs(to[axis] / from[axis] - 1) > SAME_SPACING ? to[axis] / from[axis] : 1,
  );
  if (steps.some((step) => step !== 1)) notices.push('The PSF was resampled to the scan’s spacing.');
  return steps.map((step, axis) => step * binning[axis]);
}

function unusable({ name }: MeasuredPsf, cause: string): InputError {
  return new InputError(`the PSF in ${name} ${cause}. Give an image of a point source on a zero background.`);
}

/** A measured PSF with as many axes as the grid, and how many of its pixels make one of the grid's along each. */
export function matchToGrid(psf: MeasuredPsf, grid: Grid): { image: Image; steps: number[]; notices: string[] } {
  const { max, sum } = statisticsOf(psf.image.data);
  if (!Number.isFinite(sum)) throw unusable(psf, 'has pixels that are not finite numbers');
  if (max <= 0) throw unusable(psf, 'does not sum to more than zero');
  const notices: string[] = [];
  const image = withScanDimensions(psf, grid, notices);
  const binning = psf.binning ?? grid.shape.map(() => 1);
  return { image, steps: stepsOf(image, grid, binning, notices), notices };
}

/** Centres a measured PSF, resamples it to the grid's spacing or that times `binning`, and cuts or pads it to `shape`. */
export function sampleMeasuredPsf(
  psf: MeasuredPsf,
  grid: Grid,
  shape: readonly number[],
  binning?: readonly number[],
): SampledPsf {
  const { notices, ...matched } = matchToGrid(psf, grid);
  const steps = matched.steps.map((step, axis) => step * (binning?.[axis] ?? 1));
  const { image, centre, ...centring } = centredPsf(matched.image);
  notices.push(...centring.notices);
  if (image.shape.some((length, axis) => Math.floor((length - 1) / steps[axis]) >= shape[axis])) {
    notices.push(`The PSF is larger than the extended scan, and was cut to ${formatShape(shape)} pixels.`);
  }

  const data = resampleAround(image, centre, steps, shape);
  const { sum } = statisticsOf(data);
  if (!(sum > 0)) throw unusable(psf, 'does not sum to more than zero on the scan’s grid');
  for (let i = 0; i < data.length; i++) data[i] /= sum;
  return { data, notices };
}
