import { group, sort, sum } from 'd3-array';
import { toScanIndex } from '../../band/binned-scan.ts';
import { type Image, pixelSize, positionOf } from '../../image/image.ts';
import type { Separation } from '../sources/separation.ts';
import type { Imager } from './imager.ts';
import type { WeightedPoint } from './round-shapes.ts';

// Tracer that is no part of a fitted object still sends its tails there. It keeps the form that the separation of the
// sources gave it, and is cut into cells whose amounts are fitted along with the object.

const MOST_CELLS = 28;
/** A cell with less than this share of all the tracer of the scan is left out. */
const FAINTEST_CELL_SHARE = 1e-3;

/** The tracer in some pixels of a separation, at their places. The weights are shares of all its tracer. */
export function tracerPoints({ grid, tracer }: Separation, scan: Image, pixels: Iterable<number>): WeightedPoint[] {
  const steps = pixelSize(scan);
  const total = sum(tracer);
  return [...pixels]
    .filter((pixel) => tracer[pixel] > 0)
    .map((pixel) => ({
      at: positionOf(pixel, grid.shape).map((index, axis) => toScanIndex(index, grid.binning[axis]) * steps[axis]),
      weight: tracer[pixel] / total,
    }));
}

export const weightOf = (points: readonly WeightedPoint[]): number => sum(points, ({ weight }) => weight);

/** Draws points as cells of about the PSF's size, or larger ones if there would be too many. */
export function drawCells(imager: Imager, points: readonly WeightedPoint[]): Float32Array[] {
  const noOffset = imager.widths.map(() => 0);
  for (let size = 0.7; ; size *= 1.2) {
    const cellOf = ({ at }: WeightedPoint): string =>
      String(at.map((place, axis) => Math.floor(place / (size * imager.widths[axis]))));
    const cells = [...group(points, cellOf).values()].filter((cell) => weightOf(cell) > FAINTEST_CELL_SHARE);
    if (cells.length > MOST_CELLS) continue;
    return sort(cells, (cell) => -weightOf(cell)).map((cell) => {
      const total = weightOf(cell);
      return imager.draw((add) => cell.forEach(({ at, weight }) => add(at, noOffset, weight / total)));
    });
  }
}
