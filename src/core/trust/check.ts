import { withWorkspace } from '../engine/engine.ts';
import { InputError } from '../errors.ts';
import { formatShape, statisticsOf, withData, type Image } from '../image.ts';
import { fwhmOnLevel } from '../methods/auto/blur.ts';
import { candidateModels, FEWEST_PIXELS_ALONG, measurableAxes } from '../methods/auto/candidates.ts';
import { dot, withoutDrift } from '../methods/auto/drift.ts';
import { evenGrid, gridFor } from '../methods/auto/grids.ts';
import { createLevel, type Level } from '../methods/auto/level.ts';
import { estimateNoise, type Noise } from '../methods/auto/noise.ts';
import { resample } from '../methods/auto/resample.ts';
import { firstWidths } from '../methods/auto/view.ts';
import type { RunContext } from '../methods/method.ts';
import { checkHasTracer, scaleBy, toUnitPeak } from '../methods/scale.ts';
import { psfFwhmPx, type PsfModel } from '../psf/model.ts';
import type { Trust } from '../study/outcome.ts';
import { examine } from './findings.ts';
import { difference, fitReblur, spectrumOf, type Reblur } from './reblur.ts';
import { unexplainedWarning, warningsFrom } from './warnings.ts';

/** Working pixels, in a plane and in a volume: to choose the kind of PSF, to examine the result, and for the residual. */
const BUDGETS = { choosing: [2500, 6000], examining: [14_000, 50_000], residual: [100_000, 150_000] } as const;
/** A scan without noise is held to this share of its peak, which is about what the working grid can match. */
const LEAST_NOISE = 0.001;
/** The share of the scan's signal that may stay unexplained, beyond the noise, without a warning. */
const MOST_UNEXPLAINED = 0.4;
const STEPS = 3;

/** The root mean square of the misfit beyond the noise, over that of the signal. */
function unexplainedShare({ data, shape, drift, sigma }: Level, misfit: number): number {
  const signal = dot(withoutDrift(data, shape, drift), data) / data.length;
  // The margin keeps an error in the noise estimate from counting when the signal is weak.
  const noise = 1.5 * sigma ** 2;
  return misfit > noise ? Math.sqrt((misfit - noise) / (signal - sigma ** 2)) : 0;
}

/** The residual on the scan's own pixels, and its root mean square over the noise. */
function residualOf(scan: Image, sigma: number, level: Level, fit: Reblur): { data: Float32Array; overNoise: number } {
  const { shape, binning, drift } = level;
  // A grid too coarse for the PSF cannot predict the scan's finest detail, so the two are compared on that grid.
  if (psfFwhmPx(fit.model).some((width, axis) => binning[axis] > Math.max(width / 2, 1))) {
    const data = resample({ data: withoutDrift(difference(level.data, fit.blurred), shape, drift), shape }, scan.shape);
    return { data, overNoise: Math.sqrt(fit.misfit) / Math.max(level.scatter, LEAST_NOISE) };
  }
  const data = withoutDrift(
    difference(scan.data, resample({ data: fit.blurred, shape }, scan.shape)),
    scan.shape,
    drift,
  );
  return { data, overNoise: Math.sqrt(dot(data, data) / data.length) / sigma };
}

type Context = Omit<RunContext, 'support'>;

/** A scan, scaled to a peak of one, and a result that is to be compared with it. */
interface Pair {
  readonly scan: Image;
  readonly peak: number;
  readonly noise: Noise;
  readonly result: Image;
  readonly context: Context;
}

function pairOf(original: Image, result: Image, context: Context): Pair {
  if (String(original.shape) !== String(result.shape)) {
    throw new InputError(
      `the result is ${formatShape(result.shape)} and its scan is ${formatShape(original.shape)}. Run the method again.`,
    );
  }
  checkHasTracer(original.data);
  context.onProgress?.({ done: 0, total: STEPS });
  const { values, peak } = toUnitPeak(original.data);
  const scan = withData(original, values);
  return { scan, peak, noise: estimateNoise(scan), result, context };
}

function budgetOf({ scan }: Pair, step: keyof typeof BUDGETS): number {
  return BUDGETS[step][measurableAxes(scan.shape).length === 3 ? 1 : 0];
}

function gridWith(pair: Pair, model: PsfModel, perFwhm: number, step: keyof typeof BUDGETS): number[] {
  const fwhmPx = psfFwhmPx(model).map((width) => Math.max(width, 2));
  return gridFor(pair.scan.shape, fwhmPx, { perFwhm, leastPerFwhm: 0, pixels: budgetOf(pair, step) });
}

/** Brings both images onto a working grid. */
function onGrid<T>(pair: Pair, shape: readonly number[], work: (level: Level, sharp: Float32Array) => T): T {
  return withWorkspace(pair.context.engine, (workspace) => {
    const sharp = resample(pair.result, shape);
    const unit = statisticsOf(sharp).max > 0 ? toUnitPeak(sharp).values : sharp;
    return work(createLevel(workspace, pair.scan, pair.noise, shape), unit);
  });
}

function choosePsf(pair: Pair): PsfModel {
  const { scan } = pair;
  const { psf } = pair.context;
  return onGrid(pair, evenGrid(scan.shape, budgetOf(pair, 'choosing')), (level, sharp) => {
    const spectrum = spectrumOf(level, sharp);
    const widths = firstWidths(level, level.shape).map((width, axis) => width * level.binning[axis]);
    const starts = candidateModels(scan, widths);
    if (psf.kind === 'fitted' && psf.model.scalePx.length === scan.shape.length) starts.unshift(psf.model);
    const fits = starts.map((start) => fitReblur(level, spectrum, start, 5));
    return fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best)).model;
  });
}

/** In a tiny scan, noise cannot be told from signal. A result that is only the scan's positive part adds nothing to it. */
function isWorthExamining({ scan, peak, result }: Pair): boolean {
  if (Math.max(...scan.shape) < FEWEST_PIXELS_ALONG) return false;
  return result.data.some((value, i) => Math.abs(Math.max(value / peak, 0) - Math.max(scan.data[i], 0)) > 1e-6);
}

function judge(pair: Pair): { model: PsfModel; isResolved: boolean; warnings: Trust['warnings'] } {
  const rough = choosePsf(pair);
  pair.context.onProgress?.({ done: 1, total: STEPS });
  return onGrid(pair, gridWith(pair, rough, 8, 'examining'), (level, sharp) => {
    const fit = fitReblur(level, spectrumOf(level, sharp), rough, 3);
    const found = isWorthExamining(pair) ? warningsFrom(examine(level, sharp, fit), level.shape, pair.scan) : [];
    const share = unexplainedShare(level, fit.misfit);
    return {
      model: fit.model,
      isResolved: fwhmOnLevel(level, fit.model).every((width, axis) => width > 1.5 || level.binning[axis] === 1),
      warnings: share > MOST_UNEXPLAINED ? [...found, unexplainedWarning(share)] : found,
    };
  });
}

/** The warnings of `checkTrust`, without the cost of its residual. */
export function findTrustWarnings(scan: Image, result: Image, context: Context): Trust['warnings'] {
  const { warnings } = judge(pairOf(scan, result, context));
  context.onProgress?.({ done: STEPS, total: STEPS });
  return warnings;
}

/**
 * Blurs a result again with the PSF that fits best, and compares it with its scan. The residual is the scan less that,
 * in the scan's units and without the drift of its lines.
 */
export function checkTrust(scan: Image, result: Image, context: Context): { trust: Trust; residual: Image } {
  const pair = pairOf(scan, result, context);
  const { model, warnings, isResolved } = judge(pair);
  context.onProgress?.({ done: 2, total: STEPS });

  const sigma = Math.max(pair.noise.perPixel, LEAST_NOISE);
  const residual = onGrid(pair, gridWith(pair, model, 16, 'residual'), (level, sharp) => {
    // A PSF that was too narrow for the last grid is fitted further on this one.
    const fit = fitReblur(level, spectrumOf(level, sharp), model, isResolved ? 0 : 3);
    return { ...residualOf(pair.scan, sigma, level, fit), model: fit.model };
  });
  context.onProgress?.({ done: STEPS, total: STEPS });
  return {
    trust: { residualOverNoise: residual.overNoise, noise: sigma * pair.peak, psf: residual.model, warnings },
    residual: withData(scan, scaleBy(residual.data, pair.peak)),
  };
}
