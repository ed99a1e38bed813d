import { binningOf } from '../band/grids.ts';
import { type Grid, positionOf, stridesOf } from '../image/image.ts';
import { scaleBy } from '../image/scale.ts';
import { type Fit, fitGaussNewton, jacobianOf, type Problem } from '../numerics/gauss-newton.ts';
import { difference } from '../numerics/linear.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import { type Basin, findBasins } from '../numerics/watershed.ts';
import { freeWidths, shapeParameters } from '../psf/fit/parameters.ts';
import { reblurProblem } from '../psf/fit/reblur.ts';
import { blurOn, fwhmOnGrid, gainOf, kernelOn, transferOn, type WorkingGrid } from '../psf/fit/working-grid.ts';
import type { PsfModel } from '../psf/model.ts';
import { Regression } from './regression.ts';

/** Something in a result that its scan does not bear out, or the reverse. */
export interface Finding {
  readonly kind:
    'missing' | 'spot' | 'dip' | 'faded' | 'beads' | 'ring' | 'border' | 'diffuse' | 'blurred' | 'wider' | 'stretched';
  /** Index of a pixel of the grid. */
  readonly at: number;
  /** How far it reaches along each axis, in the grid's pixels. */
  readonly reachPx: readonly number[];
  /** How large it is, as the share or the factor that its warning quotes. */
  readonly size: number;
}

/** A result and its scan on one working grid, with the PSF that joins them best. */
export interface Comparison {
  readonly grid: WorkingGrid;
  /** The length of a working pixel along each axis: in millimetres, or in the scan's pixels if those have no size. */
  readonly steps: readonly number[];
  readonly sharp: Float32Array;
  /** `sharp`, slightly smoothed, so that single pixels make no peaks. */
  readonly result: Float32Array;
  /** The scan, with its noise averaged down. */
  readonly scan: Float32Array;
  readonly fwhmPx: readonly number[];
  /** The result's watershed basins, with the highest first. */
  readonly basins: readonly Basin[];
  /** The scan as the blurred result, and as the blurred basins with a brightness each. The PSF may still vary in both. */
  readonly asWhole: Regression;
  readonly byBasin: Regression;
  /** The signal of some tracer, on the scale at which the whole result fits the scan. */
  blur(tracer: Float32Array): Float32Array;
  /** Whether the scan is explained clearly worse by `other` than by the result, each with its own best PSF. */
  rulesOut(other: Float32Array): boolean;
}

const MOST_BASINS = 24;
/** Standard deviations that confirm a feature. */
export const CONFIRMING_SDS = 3;
/** A basin is not there if the scan holds less than this share of it. */
export const LEAST_WEIGHT = 0.35;
/** No PSF model is exact, so two results whose misfits differ by less than this factor explain a scan equally well. */
const SAME_MISFIT = 1.1;

/** The widths and the shape of a PSF, fitted with the tracer held fixed. */
export function psfProblem(grid: WorkingGrid, tracer: Float32Array, model: PsfModel): Problem<PsfModel> {
  const scanShape = grid.shape.map((length, axis) => Math.round(length * grid.binning[axis]));
  return reblurProblem(grid, tracer, [...freeWidths(scanShape), ...shapeParameters(model, scanShape)]);
}

/** Each pixel's squared distance from one of them, in FWHMs. */
export function distancesFrom(centre: number, { grid: { shape, data }, fwhmPx }: Comparison): Float32Array {
  const squares = new Float32Array(data.length);
  const at = positionOf(centre, shape);
  stridesOf(shape).forEach((stride, axis) => {
    for (let i = 0; i < squares.length; i++)
      squares[i] += (((Math.floor(i / stride) % shape[axis]) - at[axis]) / fwhmPx[axis]) ** 2;
  });
  return squares;
}

/** How far each place stands above its surroundings, at the scale of the PSF: a difference of Gaussians. */
export function reliefOf(data: Float32Array, { grid: { shape, withoutDrift }, fwhmPx }: Comparison): Float32Array {
  const raster = { data: withoutDrift(data), shape };
  const [fine, coarse] = [0.3, 0.8].map((share) =>
    gaussianSmooth(
      raster,
      fwhmPx.map((width) => share * width),
    ),
  );
  return difference(fine, coarse);
}

/** `sharp` is the result on the grid, and `fit` is that of its `psfProblem`. */
export function compare(grid: WorkingGrid, scan: Grid, sharp: Float32Array, fit: Fit<PsfModel>): Comparison {
  const { shape } = grid;
  const psfEffects = jacobianOf(psfProblem(grid, sharp, fit.model), fit);
  const transfer = transferOn(grid, kernelOn(grid, fit.model));
  const gain = gainOf(grid, blurOn(grid, sharp, transfer)) || 1;
  const blur = (tracer: Float32Array): Float32Array => scaleBy(blurOn(grid, tracer, transfer), gain);

  const fwhmPx = fwhmOnGrid(grid, fit.model).map((width) => Math.max(width, 3));
  const smooth = (data: Float32Array): Float32Array =>
    gaussianSmooth(
      { data, shape },
      fwhmPx.map((width) => width / 8),
    );
  const result = smooth(sharp);
  const basins = findBasins({ data: result, shape }).slice(0, MOST_BASINS);
  const rest = sharp.slice();
  const patterns = basins.map(({ pixels }) => {
    const part = new Float32Array(sharp.length);
    for (const i of pixels) [part[i], rest[i]] = [sharp[i], 0];
    return blur(part);
  });
  const margin = (CONFIRMING_SDS * grid.sigma) ** 2 / sharp.length;
  return {
    grid,
    steps: binningOf(scan, shape).map((factor, axis) => factor * (scan.spacingMm?.[axis] ?? 1)),
    sharp,
    result,
    scan: smooth(grid.data),
    fwhmPx,
    basins,
    asWhole: new Regression(grid, [blur(sharp), ...psfEffects]),
    byBasin: new Regression(grid, [...patterns, blur(rest), ...psfEffects]),
    blur,
    rulesOut(other) {
      const { misfit } = fitGaussNewton(psfProblem(grid, other, fit.model), fit.model, 4);
      // The noise is the same in both misfits, so only what lies beyond it is in doubt.
      const doubt = (SAME_MISFIT - 1) * Math.max(fit.misfit - grid.pixelSd ** 2, 0);
      return misfit > fit.misfit + doubt + margin;
    },
  };
}
