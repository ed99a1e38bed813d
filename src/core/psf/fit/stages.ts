import { isVolume, statisticsOf } from '../../image/image.ts';
import type { Sampling } from '../../band/grids.ts';
import { signalNormOf, type WorkingGrid } from './working-grid.ts';
import type { Prior } from './prior.ts';

// The constants were chosen with `npm run bench -- quality`, on its development, reference and commercial sets.

/** How one pass of the solver is run. */
export interface Stage extends Omit<Prior, 'sigma'>, Sampling {
  /** The budget for a volume, in place of `pixels`. */
  readonly voxels: number;
  /** The least noise that is assumed, as a share of the scan's range. No model is better than that. */
  readonly noiseFloor: number;
  /** The error of the scanner's model, as a share of the norm of the scan's signal. It counts as noise. */
  readonly modelError: number;
  /** The prior’s weights are set anew for each round. */
  readonly rounds: number;
  readonly steps: number;
}

/** Nearly convex, so that it finds its way from a poor start. Its widths come out somewhat too large. */
const SCREENING: Stage = {
  perFwhm: 3,
  leastPerFwhm: 2,
  pixels: 9000,
  voxels: 24_000,
  noiseFloor: 0.003,
  modelError: 0,
  rounds: 6,
  steps: 6,
  l1: 1,
  totalVariation: 0.5,
  huber: 0,
  halfWeightSigmas: 5,
  halfWeightShare: 1,
  halfWeightEdge: Infinity,
  leastFwhmPx: 1,
};

/** Clear tracer has almost no penalty, since any favours a wider PSF. A faint halo around it keeps its full weight. */
const REFINING: Stage = {
  perFwhm: 6,
  leastPerFwhm: 2.5,
  pixels: 14_000,
  voxels: 30_000,
  noiseFloor: 0.002,
  modelError: 0,
  rounds: 8,
  steps: 6,
  l1: 1.5,
  totalVariation: 0.5,
  huber: 0.02,
  halfWeightSigmas: 1,
  halfWeightShare: 0.005,
  halfWeightEdge: 0.2,
  leastFwhmPx: 1,
};

const RESTORING: Stage = {
  perFwhm: 12,
  leastPerFwhm: 4,
  pixels: 120_000,
  voxels: 270_000,
  noiseFloor: 0.0005,
  modelError: 0,
  rounds: 7,
  steps: 10,
  l1: 2.2,
  totalVariation: 0.85,
  huber: 0.03,
  halfWeightSigmas: 5,
  halfWeightShare: 0.1,
  halfWeightEdge: 0.2,
  leastFwhmPx: 4,
};

/** The passes that take a scan to its PSF and its tracer. */
export interface Passes {
  readonly screening: Stage;
  readonly refining: Stage;
  readonly restoring: Stage;
}

/** For a scan that its PSF explains to within the noise. */
export const NOISE_ONLY: Passes = { screening: SCREENING, refining: REFINING, restoring: RESTORING };

/** A commercial scanner's own ripple can pass for sources of about this share of the signal. No formula explains it. */
export const USUAL_MODEL_ERROR = 0.02;
/** An error that shows as a deficit in one place can pass for this many times as much tracer in another. */
const MODEL_ERROR_PER_DEFICIT = 2.2;
/** A greater allowance would erase a source with a tenth of the brightest one's tracer. */
const MAX_MODEL_ERROR = 0.05;

/** The model error that a fit's largest deficit shows. Both are shares of the norm of the scan's signal. */
export function modelErrorFrom(deficit: number): number {
  return Math.min(MODEL_ERROR_PER_DEFICIT * deficit, MAX_MODEL_ERROR);
}

/** An edge costs what it would under noise of this share of the signal. A model error is smooth, so it adds none. */
const EDGE_WEIGHT = 0.001;

/** The passes for a scan with this model error, or with none. They look for the least tracer that explains it that well. */
export function passesFor(modelError: number): Passes {
  if (modelError === 0) return NOISE_ONLY;
  const totalVariation = EDGE_WEIGHT / modelError;
  const common = { modelError, noiseFloor: modelError, l1: 1, halfWeightSigmas: 0, totalVariation };
  return {
    screening: { ...SCREENING, ...common },
    refining: {
      ...REFINING,
      ...common,
      perFwhm: 8,
      rounds: 12,
      totalVariation: 2 * totalVariation,
      halfWeightShare: 0.02,
    },
    restoring: { ...RESTORING, ...common, halfWeightShare: 0.05 },
  };
}

export function samplingOf(stage: Stage, shape: readonly number[]): Sampling {
  return { ...stage, pixels: isVolume(shape) ? stage.voxels : stage.pixels };
}

export function priorOn(grid: WorkingGrid, stage: Stage, leastSigma = 0): Prior {
  const { min, max } = statisticsOf(grid.data);
  const sigma = Math.max(grid.sigma, stage.noiseFloor * (max - min), stage.modelError * signalNormOf(grid), leastSigma);
  return { ...stage, sigma };
}
