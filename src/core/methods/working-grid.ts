import { detailWidthsOf } from '../band/band.ts';
import { binningOf, gridFor } from '../band/grids.ts';
import { narrowestPeakPx } from '../band/narrowest-peak.ts';
import { type Image, isVolume, pixelCount } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import type { Parameters } from '../parameters.ts';
import { psfFwhmPx } from '../psf/function.ts';
import { modelOf } from '../psf/given/prepare.ts';
import type { PsfSource } from '../psf/source.ts';
import type { Method } from './method.ts';

// Which working grid a method runs on. `npm run bench -- grids` set these constants.

interface Budgets {
  /**
   * A first run is made coarser to keep within this. A scan that is within it already runs on its own pixels in a few
   * seconds, so a working grid would only make its numbers differ.
   */
  readonly first: number;
  /** No result is refined beyond this. */
  readonly refined: number;
}

/** In pixels. */
const PLANE_BUDGETS: Budgets = { first: 2 ** 21, refined: 2 ** 23 };
const VOLUME_BUDGETS: Budgets = { first: 2 ** 19, refined: 2 ** 21 };

/** Working pixels to the width of the scan's detail: for a method that has its own grid, for the others, and at the least. */
const PX_PER_DETAIL = { own: 9, usual: 16, least: 4 };
/** A PSF that is sampled with fewer pixels in its FWHM no longer blurs as it would on the scan's. */
const PX_PER_PSF = 4;
/** A grid holds a result with the first number of pixels in each peak's FWHM. Refining aims at the second. */
const MIN_PX_PER_PEAK = 2.8;
const REFINED_PX_PER_PEAK = 4;
/** Refining by less than this factor in pixels would not pay for a second run. */
const MIN_REFINEMENT = 1.3;

function budgetsOf(shape: readonly number[]): Budgets {
  return isVolume(shape) ? VOLUME_BUDGETS : PLANE_BUDGETS;
}

/** No working grid is larger, unless the scan's own detail needs it. */
export const mostWorkingPixels = (shape: readonly number[]): number => budgetsOf(shape).refined;

/** The shape of a method's first run. It is the scan's own where that has no pixels to spare. */
export function firstShape(scan: Image, method: Method, parameters: Parameters, psf: PsfSource): readonly number[] {
  const budgets = budgetsOf(scan.shape);
  const isOwn = method.needsWorkingGrid?.(parameters) === true;
  if (!isOwn && scan.data.length <= budgets.first) return scan.shape;
  const perDetail = isOwn ? PX_PER_DETAIL.own : PX_PER_DETAIL.usual;
  const detailPx = detailWidthsOf(scan);
  const psfPx = method.needsPsf(parameters) && psf.kind !== 'measured' ? psfFwhmPx(modelOf(psf, scan)) : null;
  const widths = detailPx.map((width, axis) => Math.min(width, ((psfPx?.[axis] ?? Infinity) * perDetail) / PX_PER_PSF));
  const shape = gridFor(scan.shape, widths, { perFwhm: perDetail, leastPerFwhm: 0, pixels: budgets.first });
  const least = gridFor(scan.shape, detailPx, { perFwhm: PX_PER_DETAIL.least, leastPerFwhm: Infinity, pixels: 0 });
  return shape.map((length, axis) => Math.max(length, least[axis]));
}

/** Whether a result has peaks that are too narrow for its working grid, along an axis on which the scan has more pixels. */
export function isLimitedByGrid(result: Raster, scan: Image): boolean {
  return narrowestPeakPx(result).some(
    (width, axis) => width < MIN_PX_PER_PEAK && result.shape[axis] < scan.shape[axis],
  );
}

/** A grid that would hold a result which is too sharp for its own. Null if its own does, or if no finer one is affordable. */
export function finerShape(result: Raster, scan: Image): number[] | null {
  if (!isLimitedByGrid(result, scan)) return null;
  const binning = binningOf(scan, result.shape);
  // A peak that is already wide enough keeps its axis as it is.
  const widths = narrowestPeakPx(result).map((width, axis) => Math.min(width, REFINED_PX_PER_PEAK) * binning[axis]);
  const sampling = { perFwhm: REFINED_PX_PER_PEAK, leastPerFwhm: 0, pixels: mostWorkingPixels(scan.shape) };
  const shape = gridFor(scan.shape, widths, sampling).map((length, axis) => Math.max(length, result.shape[axis]));
  return pixelCount(shape) >= MIN_REFINEMENT * result.data.length ? shape : null;
}
