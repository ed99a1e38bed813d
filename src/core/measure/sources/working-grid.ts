import { cross, range } from 'd3-array';
import { indexOf, pixelCount, positionOf, stridesOf } from '../../image/image.ts';
import { inThreeAxes } from '../../image/place.ts';
import { type Raster, resample } from '../../image/resample.ts';
import { clamp } from '../../numerics/statistics.ts';
import { joinRuns, type Runs } from '../regions/runs.ts';

/** The PSF is sampled this finely. In a volume it may be coarser, down to the second number, to keep within `MOST_PIXELS`. */
const [PIXELS_PER_FWHM, FEWEST_PER_FWHM] = [4, 2.5];
const MOST_PIXELS = 40_000;
/** An axis must be this many PSF widths long for its lines' offsets to be told from the tracer. */
const WIDTHS_FOR_OFFSETS = 5;

/** A scan averaged onto pixels that are just fine enough for its PSF. */
export interface WorkingGrid {
  readonly shape: readonly number[];
  /** The scan's pixels per working pixel. */
  readonly bins: readonly number[];
  readonly fwhmPx: readonly number[];
  /** The axes along which each line has an offset of its own. */
  readonly lineAxes: readonly number[];
}

export function workingGridFor(scanShape: readonly number[], scanFwhmPx: readonly number[]): WorkingGrid {
  const shapeAt = (perFwhm: number): number[] =>
    scanShape.map((length, axis) =>
      clamp(Math.round((length * perFwhm) / scanFwhmPx[axis]), Math.min(length, 8), length),
    );
  const excess = (pixelCount(shapeAt(PIXELS_PER_FWHM)) / MOST_PIXELS) ** (1 / scanShape.length);
  const shape = shapeAt(clamp(PIXELS_PER_FWHM / excess, FEWEST_PER_FWHM, PIXELS_PER_FWHM));
  const bins = shape.map((length, axis) => scanShape[axis] / length);
  const fwhmPx = scanFwhmPx.map((width, axis) => width / bins[axis]);
  const long = [...shape.keys()].filter((axis) => shape[axis] >= Math.max(8, WIDTHS_FOR_OFFSETS * fwhmPx[axis]));
  return { shape, bins, fwhmPx, lineAxes: long };
}

export const onWorkingGrid = (scan: Raster, { shape }: WorkingGrid): Raster => ({ data: resample(scan, shape), shape });

export function toWorkingIndex(at: readonly number[], { bins }: WorkingGrid): number[] {
  return at.map((index, axis) => (index + 0.5) / bins[axis] - 0.5);
}

export const toScanIndex = (index: number, bin: number): number => (index + 0.5) * bin - 0.5;

/** The pixel of the grid that is nearest to a point. */
export function nearestPixel(point: readonly number[], shape: readonly number[]): number {
  return indexOf(
    point.map((index, axis) => clamp(Math.round(index), 0, shape[axis] - 1)),
    shape,
  );
}

/**
 * Takes each line's mean out, in place, or with no such axes the mean of all. X-space reconstruction loses each line's
 * offset, so nothing may rest on it.
 */
export function removeOffsets(data: Float32Array, shape: readonly number[], lineAxes: readonly number[]): Float32Array {
  const lines =
    lineAxes.length > 0 ? lineAxes.map((axis) => [shape[axis], stridesOf(shape)[axis]]) : [[data.length, 1]];
  for (const [length, stride] of lines) {
    const means = new Float64Array(stride);
    for (let start = 0; start < data.length; start += length * stride) {
      means.fill(0);
      for (let i = 0, at = start; i < length; i++) for (let j = 0; j < stride; j++) means[j] += data[at++];
      for (let i = 0, at = start; i < length; i++) for (let j = 0; j < stride; j++) data[at++] -= means[j] / length;
    }
  }
  return data;
}

/** The scan's pixels whose centres lie in these working pixels. */
export function runsOnScan(pixels: readonly number[], workingShape: readonly number[], shape: readonly number[]): Runs {
  const runs = pixels.flatMap((pixel) => {
    const spans = positionOf(pixel, workingShape).map((index, axis) =>
      [index, index + 1].map((edge) => Math.round((edge * shape[axis]) / workingShape[axis])),
    );
    const [slices, rows, [left, right]] = inThreeAxes(spans, [0, 1]);
    const [, height, width] = inThreeAxes(shape, 1);
    return cross(range(slices[0], slices[1]), range(rows[0], rows[1]), (slice, row): [number, number] => {
      const start = (slice * height + row) * width;
      return [start + left, start + right];
    });
  });
  return joinRuns([runs]);
}
