import { indexOf } from '../image/image.ts';
import { averageWithinMask } from '../image/left-out.ts';
import { type Raster, resample } from '../image/resample.ts';
import { clamp } from '../numerics/statistics.ts';
import { binningOf } from './grids.ts';

/** A scan averaged onto the pixels of a working grid. Pixels that the scan leaves out are left out here too. */
export interface BinnedScan extends Raster {
  /** Scan pixels per working pixel, for each axis. */
  readonly binning: readonly number[];
}

export function binScan(scan: Raster, shape: readonly number[]): BinnedScan {
  return {
    data: averageWithinMask(scan.data, (data) => resample({ data, shape: scan.shape }, shape)),
    shape,
    binning: binningOf(scan, shape),
  };
}

/** A point in the scan's pixels, in working pixels. */
export function toWorkingPoint(point: readonly number[], { binning }: Pick<BinnedScan, 'binning'>): number[] {
  return point.map((index, axis) => (index + 0.5) / binning[axis] - 0.5);
}

export const toScanIndex = (index: number, binning: number): number => (index + 0.5) * binning - 0.5;

/** Where each working pixel lies along each axis, in the scan's pixels. */
export function scanPositionsOf({ shape, binning }: BinnedScan): number[][] {
  return shape.map((length, axis) => Array.from({ length }, (_, index) => toScanIndex(index, binning[axis])));
}

/** The pixel of a grid that is nearest to a point. */
export function nearestPixel(point: readonly number[], shape: readonly number[]): number {
  return indexOf(
    point.map((index, axis) => clamp(Math.round(index), 0, shape[axis] - 1)),
    shape,
  );
}
