import { pixelCount, positionOf, stridesOf } from '../../image/image.ts';
import { averageWithinMask } from '../../image/left-out.ts';
import { mapAxis, type Raster, resample } from '../../image/resample.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { evenGrid, gridFor, type Sampling } from '../../band/grids.ts';

/** All or part of a scan, and the working grid onto which it is to be averaged. */
export interface View {
  readonly part: Raster;
  readonly shape: readonly number[];
}

/** Tracer outside a part misleads the fit, so the whole scan is worth this many times the budget, or a coarser grid. */
const MAX_BUDGET_FACTOR = 4;
const MIN_COARSENING_FACTOR = 0.75;

/** The scan's highest peak once its noise is averaged away: its centre, and its FWHM above the median, in pixels. */
export function brightestPeak(scan: Raster): { centre: number[]; fwhmPx: number[] } {
  const shape = evenGrid(scan.shape, 40_000).map((length) => Math.min(length, 2000));
  const values = gaussianSmooth(
    { data: resample(scan, shape), shape },
    shape.map((length) => length / 100),
  );
  const peak = values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
  const half = (values[peak] + values.toSorted()[values.length >> 1]) / 2;
  const at = positionOf(peak, shape);
  const fwhmPx = stridesOf(shape).map((stride, axis) => {
    let before = 0;
    let after = 0;
    while (before < at[axis] && values[peak - (before + 1) * stride] > half) before++;
    while (at[axis] + after + 1 < shape[axis] && values[peak + (after + 1) * stride] > half) after++;
    return ((before + 1 + after) * scan.shape[axis]) / shape[axis];
  });
  return { centre: at.map((index, axis) => ((index + 0.5) * scan.shape[axis]) / shape[axis]), fwhmPx };
}

/**
 * Where a fit on a grid of `shape` starts. No peak is narrower than the PSF, but one on a vessel is much longer, so the
 * guess is kept to a tenth of the field of view.
 */
export function firstWidths(scan: Raster, shape: readonly number[]): number[] {
  return brightestPeak(scan).fwhmPx.map((width, axis) => {
    const length = scan.shape[axis];
    return Math.max(Math.min(width / 2, length / 10), (2.5 * length) / shape[axis]);
  });
}

/** The whole scan if the budget can sample this PSF all over it, and otherwise the part around its brightest place. */
export function viewFor(scan: Raster, fwhmPx: readonly number[], sampling: Sampling): View {
  const whole = gridFor(scan.shape, fwhmPx, sampling);
  const coarser = gridFor(scan.shape, fwhmPx, {
    ...sampling,
    leastPerFwhm: MIN_COARSENING_FACTOR * sampling.leastPerFwhm,
  });
  const fitting = [whole, coarser].find((shape) => pixelCount(shape) <= MAX_BUDGET_FACTOR * sampling.pixels);
  if (fitting) return { part: scan, shape: fitting };
  const shape = evenGrid(whole, sampling.pixels);
  const part = brightestPeak(scan).centre.reduce((cut, centre, axis) => {
    const full = scan.shape[axis];
    const length = Math.round((full * shape[axis]) / whole[axis]);
    const start = Math.min(Math.max(Math.round(centre - length / 2), 0), full - length);
    const crop = (data: Float32Array): Float32Array =>
      mapAxis({ data, shape: cut.shape }, axis, length, (index) => ({ first: start + index, weights: [1] })).data;
    return { data: averageWithinMask(cut.data, crop), shape: cut.shape.with(axis, length) };
  }, scan);
  return { part, shape };
}
