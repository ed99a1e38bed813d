import { createImage, type Grid, type Image, measurableAxes, pixelCount, pixelSize, withData } from '../image/image.ts';
import { hasShapeOf } from '../image/interpolate.ts';
import type { Raster } from '../image/resample.ts';

// A working grid covers a scan's whole field of view with fewer pixels.

/** How many of a scan's pixels make one of a working grid's, along each axis. */
export function binningOf(scan: Pick<Grid, 'shape'>, shape: readonly number[]): number[] {
  return shape.map((length, axis) => scan.shape[axis] / length);
}

/** Values on a working grid of this scan, as an image with that grid's spacing. */
export function onWorkingGrid(raster: Raster, scan: Grid): Image {
  if (hasShapeOf(raster, scan)) return withData(scan, raster.data);
  const binning = binningOf(scan, raster.shape);
  const spacingMm = scan.spacingMm?.map((step, axis) => step * binning[axis]);
  return createImage(raster.data, raster.shape, { axes: scan.axes, driveAxis: scan.driveAxis, spacingMm });
}

/** Whether an image has a scan's pixels, or fewer that cover the same field of view. */
export function isOnWorkingGridOf(scan: Grid, { shape, spacingMm }: Grid): boolean {
  if (shape.length !== scan.shape.length) return false;
  return binningOf(scan, shape).every((binning, axis) => {
    const stepRatio = spacingMm && scan.spacingMm ? spacingMm[axis] / scan.spacingMm[axis] : binning;
    return binning === 1 || (binning > 1 && Math.abs(stepRatio / binning - 1) < 1e-6);
  });
}

/** The shape cut down to about `pixels`, with axes as equal as it allows. */
export function evenGrid(shape: readonly number[], pixels: number): number[] {
  let side = Math.min(Math.max(...shape), pixels);
  while (pixelCount(shape.map((length) => Math.min(length, side))) > pixels) side--;
  return shape.map((length) => Math.min(length, side));
}

/** The narrowest of these widths, as a length, in the pixels of each axis. Tracer has no reason to be long where the PSF is. */
export function narrowestOnEveryAxis(fwhmPx: readonly number[], grid: Grid): number[] {
  const steps = pixelSize(grid);
  const narrowest = Math.min(...measurableAxes(grid.shape).map((axis) => fwhmPx[axis] * steps[axis]));
  return fwhmPx.map((width, axis) => Math.min(width, narrowest / steps[axis]));
}

export interface Sampling {
  /** Working pixels per FWHM: what is wanted, and the least that the budget may leave. */
  readonly perFwhm: number;
  readonly leastPerFwhm: number;
  readonly pixels: number;
}

/** The shortest that binning makes an axis, however wide the PSF. */
const LEAST_LENGTH = 24;
/** Binning by less than this saves too little to pay for its blur. */
const LEAST_BINNING = 1.2;

/** A grid that samples a PSF of these widths well enough, even if that breaks the budget. It is never finer than the scan. */
export function gridFor(shape: readonly number[], fwhmPx: readonly number[], sampling: Sampling): number[] {
  for (let perFwhm = sampling.perFwhm; ; perFwhm *= 0.97) {
    const grid = shape.map((length, axis) => {
      const wanted = Math.max(Math.ceil((length * perFwhm) / fwhmPx[axis]), LEAST_LENGTH);
      return length < LEAST_BINNING * wanted ? length : wanted;
    });
    if (pixelCount(grid) <= sampling.pixels || perFwhm <= sampling.leastPerFwhm) return grid;
  }
}
