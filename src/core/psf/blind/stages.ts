import { measurableAxes, statisticsOf } from '../../image/image.ts';
import type { Sampling } from '../fit/grids.ts';
import type { WorkingGrid } from '../fit/working-grid.ts';
import type { Prior } from './prior.ts';

/** How one pass of the solver is run. */
export interface Stage extends Omit<Prior, 'sigma'>, Sampling {
  /** The budget for a volume, in place of `pixels`. */
  readonly voxels: number;
  /** The least noise that is assumed, as a share of the scan's range. No model is better than that. */
  readonly noiseFloor: number;
  /** The prior’s weights are set anew for each round. */
  readonly rounds: number;
  readonly steps: number;
}

/** Nearly convex, so that it finds its way from a poor start. Its widths come out somewhat too large. */
export const SCREENING: Stage = {
  perFwhm: 3,
  leastPerFwhm: 2,
  pixels: 9000,
  voxels: 24_000,
  noiseFloor: 0.003,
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
export const REFINING: Stage = {
  perFwhm: 6,
  leastPerFwhm: 2.5,
  pixels: 14_000,
  voxels: 30_000,
  noiseFloor: 0.002,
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

export const RESTORING: Stage = {
  perFwhm: 12,
  leastPerFwhm: 4,
  pixels: 120_000,
  voxels: 270_000,
  noiseFloor: 0.0005,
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

export function samplingOf(stage: Stage, shape: readonly number[]): Sampling {
  return { ...stage, pixels: measurableAxes(shape).length === 3 ? stage.voxels : stage.pixels };
}

export function priorOn(grid: WorkingGrid, stage: Stage, leastSigma = 0): Prior {
  const { min, max } = statisticsOf(grid.data);
  return { ...stage, sigma: Math.max(grid.sigma, stage.noiseFloor * (max - min), leastSigma) };
}
