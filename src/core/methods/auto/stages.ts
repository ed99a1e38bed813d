import { statisticsOf } from '../../image.ts';
import { measurableAxes } from './candidates.ts';
import type { Sampling } from './grids.ts';
import type { Level } from './level.ts';
import type { Prior } from './prior.ts';

/** How one pass of the solver is run. */
export interface Stage extends Omit<Prior, 'sigma'>, Sampling {
  /** The budget for a volume, in place of `pixels`. */
  readonly voxels: number;
  /** The least noise that is assumed, as a share of the scan's range. No model is better than that. */
  readonly noiseFloor: number;
  /** Prices are set anew for each round. */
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
  sparsity: 1,
  flatness: 0.5,
  halfPriceSigmas: 5,
  halfPriceShare: 1,
  halfPriceEdge: Infinity,
  leastFwhmPx: 1,
};

/** Established tracer goes nearly free, since any price on it favours a wider PSF. A halo around it stays dear. */
export const REFINING: Stage = {
  perFwhm: 6,
  leastPerFwhm: 2.5,
  pixels: 14_000,
  voxels: 40_000,
  noiseFloor: 0.002,
  rounds: 11,
  steps: 6,
  sparsity: 2,
  flatness: 0.5,
  halfPriceSigmas: 1,
  halfPriceShare: 0.005,
  halfPriceEdge: 0.2,
  leastFwhmPx: 1,
};

export const RESTORING: Stage = {
  perFwhm: 12,
  leastPerFwhm: 4,
  pixels: 120_000,
  voxels: 270_000,
  noiseFloor: 0.0005,
  rounds: 6,
  steps: 10,
  sparsity: 1.7,
  flatness: 0.7,
  halfPriceSigmas: 5,
  halfPriceShare: 0.1,
  halfPriceEdge: 0.7,
  leastFwhmPx: 4,
};

export function samplingOf(stage: Stage, shape: readonly number[]): Sampling {
  return { ...stage, pixels: measurableAxes(shape).length === 3 ? stage.voxels : stage.pixels };
}

export function priorOn(level: Level, stage: Stage, leastSigma = 0): Prior {
  const { min, max } = statisticsOf(level.data);
  return { ...stage, sigma: Math.max(level.sigma, stage.noiseFloor * (max - min), leastSigma) };
}
