import { binningOf, evenGrid, gridFor, isOnWorkingGridOf } from '../band/grids.ts';
import { reduceScan } from '../band/reduce.ts';
import { type Engine, withWorkspace } from '../engine/engine.ts';
import { InputError } from '../errors.ts';
import { formatShape, type Image, isVolume, statisticsOf, withData } from '../image/image.ts';
import { withMaskOf } from '../image/left-out.ts';
import { resample } from '../image/resample.ts';
import { checkHasTracer, scaleBy, toUnitPeak } from '../image/scale.ts';
import { driftFilter } from '../noise/drift.ts';
import { atUnitPeak, estimateNoise } from '../noise/estimate.ts';
import type { NoiseModel } from '../noise/model.ts';
import { type Fit, fitGaussNewton } from '../numerics/gauss-newton.ts';
import { difference, dot } from '../numerics/linear.ts';
import type { Search } from '../psf/blind/joint-fit.ts';
import { candidateModels, FEWEST_PIXELS_ALONG, withTwoCores } from '../psf/fit/candidates.ts';
import { freeWidths, scaled } from '../psf/fit/parameters.ts';
import { reblurProblem } from '../psf/fit/reblur.ts';
import { firstWidths } from '../psf/fit/region.ts';
import { createWorkingGrid, fwhmOnGrid, type WorkingGrid } from '../psf/fit/working-grid.ts';
import { psfFwhmPx } from '../psf/function.ts';
import type { PsfModel } from '../psf/model.ts';
import { inventedBeads } from './beads.ts';
import { tracerOnBorder } from './border.ts';
import { compare, type Comparison, type Finding, psfProblem } from './comparison.ts';
import { diffuseTracer } from './diffuse.ts';
import { inventedDips } from './dips.ts';
import { inventedRings } from './rings.ts';
import { distortedSpots } from './shapes.ts';
import { lostDetail } from './sharpness.ts';
import { inventedSpots, missingTracer } from './sources.ts';
import type { Trust } from './verdict.ts';
import { unexplainedWarning, warningsFrom } from './warnings.ts';

/** Working pixels, in a plane and in a volume: to choose the kind of PSF, to examine the result, and for the residual. */
const BUDGETS = { choosing: [2500, 6000], examining: [14_000, 50_000], residual: [100_000, 150_000] } as const;
/** A scan without noise is held to this share of its peak, which is about what the working grid can match. */
const LEAST_NOISE = 0.001;
/** The share of the scan's signal that may stay unexplained, beyond the noise, without a warning. */
const MOST_UNEXPLAINED = 0.4;
const STEPS = 3;

/** Each looks for one kind of fault. */
const CHECKS: ((comparison: Comparison, search: Search) => Finding[])[] = [
  missingTracer,
  inventedSpots,
  inventedDips,
  inventedBeads,
  inventedRings,
  tracerOnBorder,
  diffuseTracer,
  lostDetail,
  distortedSpots,
];

/** The root mean square of the residual beyond the noise, over that of the signal. */
function unexplainedShare({ data, withoutDrift, pixelSd }: WorkingGrid, residual: Float32Array): number {
  const [signal, misfit] = [data, residual].map((values) => dot(withoutDrift(values), values) / data.length);
  // The margin keeps an error in the noise estimate from counting when the signal is weak.
  const noise = 1.5 * pixelSd ** 2;
  return misfit > noise ? Math.sqrt((misfit - noise) / (signal - pixelSd ** 2)) : 0;
}

/** The residual on the result's pixels, and its root mean square over `sd`, the noise of the scan's own. */
function residualOf(
  { original, scan, peak, noise }: Pair,
  sd: number,
  grid: WorkingGrid,
  fit: Fit<PsfModel>,
): { data: Float32Array; overNoise: number } {
  const { shape, binning } = grid;
  const rootMeanSquare = (values: Float32Array): number => Math.sqrt(dot(values, values) / values.length);
  // A grid too coarse for the PSF cannot predict the scan's finest detail, so the two are compared on that grid.
  if (psfFwhmPx(fit.model).some((width, axis) => binning[axis] > Math.max(width / 2, 1))) {
    const data = grid.withoutDrift(fit.residual);
    return {
      data: resample({ data, shape }, scan.shape),
      overNoise: rootMeanSquare(data) / Math.max(grid.pixelSd, LEAST_NOISE),
    };
  }
  const blurred = resample({ data: difference(grid.data, fit.residual), shape }, scan.shape);
  const data = driftFilter(scan, noise.drift)(difference(scan.data, blurred));
  // What the result's working grid leaves out of the scan is noise, which a residual on the scan's own pixels would hold too.
  const beyondGrid = Math.max((estimateNoise(original).sd / peak) ** 2 - noise.sd ** 2, 0);
  return { data, overNoise: Math.sqrt(rootMeanSquare(data) ** 2 + beyondGrid) / sd };
}

export interface TrustContext {
  readonly engine: Engine;
  readonly onProgress?: (progress: { done: number; total: number }) => void;
}

/** A result, and its scan on the same grid and at a peak of one. */
interface Pair {
  /** The scan as it was given, whose pixels the verdict refers to. */
  readonly original: Image;
  readonly scan: Image;
  readonly peak: number;
  readonly noise: NoiseModel;
  readonly result: Image;
  readonly context: TrustContext;
}

function pairOf(original: Image, result: Image, context: TrustContext): Pair {
  if (!isOnWorkingGridOf(original, result)) {
    throw new InputError(
      `the result is ${formatShape(result.shape)} and its scan is ${formatShape(original.shape)}. Run the method again.`,
    );
  }
  checkHasTracer(original.data);
  context.onProgress?.({ done: 0, total: STEPS });
  const { scan, peak } = atUnitPeak(reduceScan(original, result.shape));
  return { original, scan, peak, noise: estimateNoise(scan), result, context };
}

function budgetOf({ scan }: Pair, step: keyof typeof BUDGETS): number {
  return BUDGETS[step][isVolume(scan.shape) ? 1 : 0];
}

function gridWith(pair: Pair, model: PsfModel, perFwhm: number, step: keyof typeof BUDGETS): number[] {
  const fwhmPx = psfFwhmPx(model).map((width) => Math.max(width, 2));
  return gridFor(pair.scan.shape, fwhmPx, { perFwhm, leastPerFwhm: 0, pixels: budgetOf(pair, step) });
}

/** Brings both images onto a working grid. */
function onGrid<T>(pair: Pair, shape: readonly number[], work: (grid: WorkingGrid, sharp: Float32Array) => T): T {
  return withWorkspace(pair.context.engine, (workspace) => {
    const sharp = resample(pair.result, shape);
    const unit = statisticsOf(sharp).max > 0 ? toUnitPeak(sharp).values : sharp;
    return work(createWorkingGrid(workspace, pair.scan, pair.noise, shape), unit);
  });
}

function choosePsf(pair: Pair): PsfModel {
  const { scan } = pair;
  return onGrid(pair, evenGrid(scan.shape, budgetOf(pair, 'choosing')), (grid, sharp) => {
    const widths = firstWidths(grid, grid.shape).map((width, axis) => width * grid.binning[axis]);
    const best = (fits: Fit<PsfModel>[]): PsfModel => fits.reduce((a, b) => (b.misfit < a.misfit ? b : a)).model;
    const byWidths = reblurProblem(grid, sharp, freeWidths(scan.shape));
    const kinds = candidateModels(scan, widths);
    const fits = [...kinds, withTwoCores(kinds[0])].map((start) => fitGaussNewton(byWidths, start, 5));
    const likeliest = fits.sort((a, b) => a.misfit - b.misfit).slice(0, 2);
    return best(likeliest.map(({ model }) => fitGaussNewton(psfProblem(grid, sharp, model), model, 4)));
  });
}

/** In a tiny or flat scan, noise cannot be told from signal. A result that is only the scan's positive part adds nothing to it. */
function isWorthExamining({ scan, peak, result }: Pair): boolean {
  const { min, max } = statisticsOf(scan.data);
  if (Math.max(...scan.shape) < FEWEST_PIXELS_ALONG || max - min < 1e-5) return false;
  return result.data.some((value, i) => Math.abs(Math.max(value / peak, 0) - Math.max(scan.data[i], 0)) > 1e-6);
}

function judge(pair: Pair): { model: PsfModel; isResolved: boolean; warnings: Trust['warnings'] } {
  const rough = choosePsf(pair);
  pair.context.onProgress?.({ done: 1, total: STEPS });
  return onGrid(pair, gridWith(pair, rough, 8, 'examining'), (grid, sharp) => {
    const fit = fitGaussNewton(psfProblem(grid, sharp, rough), rough, 3);
    const comparison = isWorthExamining(pair) ? compare(grid, pair.original, sharp, fit) : null;
    const { scan, noise, context } = pair;
    const search = { engine: context.engine, scan, noise, gradientTPerM: null, onStep: () => undefined };
    const found = comparison
      ? warningsFrom(
          CHECKS.flatMap((check) => check(comparison, search)),
          grid.shape,
          pair.original,
        )
      : [];
    const share = unexplainedShare(grid, fit.residual);
    return {
      model: fit.model,
      isResolved: fwhmOnGrid(grid, fit.model).every((width, axis) => width > 1.5 || grid.binning[axis] === 1),
      warnings: share > MOST_UNEXPLAINED ? [...found, unexplainedWarning(share)] : found,
    };
  });
}

/** The warnings of `checkTrust`, without the cost of its residual. */
export function findTrustWarnings(scan: Image, result: Image, context: TrustContext): Trust['warnings'] {
  const { warnings } = judge(pairOf(scan, result, context));
  context.onProgress?.({ done: STEPS, total: STEPS });
  return warnings;
}

/**
 * Blurs a result again with the PSF that fits best, and compares it with its scan. The residual is the scan less that,
 * in the scan's units and without the drift of its lines. A result on a working grid is checked there, and so is its residual.
 */
export function checkTrust(scan: Image, result: Image, context: TrustContext): { trust: Trust; residual: Image } {
  const pair = pairOf(scan, result, context);
  const { model, warnings, isResolved } = judge(pair);
  context.onProgress?.({ done: 2, total: STEPS });

  const sigma = Math.max(estimateNoise(scan).sd / pair.peak, LEAST_NOISE);
  const residual = onGrid(pair, gridWith(pair, model, 16, 'residual'), (grid, sharp) => {
    // A PSF that was too narrow for the last grid is fitted further on this one.
    const fit = fitGaussNewton(reblurProblem(grid, sharp, freeWidths(scan.shape)), model, isResolved ? 0 : 3);
    return { ...residualOf(pair, sigma, grid, fit), model: fit.model };
  });
  context.onProgress?.({ done: STEPS, total: STEPS });
  const binning = binningOf(scan, result.shape);
  const psf = scaled(residual.model, (axis) => binning[axis]);
  return {
    trust: { residualOverNoise: residual.overNoise, noise: sigma * pair.peak, psf, warnings },
    residual: withData(pair.scan, withMaskOf(pair.scan.data, scaleBy(residual.data, pair.peak))),
  };
}
