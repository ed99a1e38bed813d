import { dot, solveSymmetric, unitVariancesOf } from '../numerics/linear.ts';
import { meanSquareOf, type WorkingGrid } from '../psf/fit/working-grid.ts';

/** How much of some pattern the scan holds, with one standard deviation. */
export interface Amount {
  readonly value: number;
  readonly sd: number;
}

/** The scan as a sum of patterns, by least squares under the noise model's weighting. */
export class Regression {
  /** What the patterns leave of the scan. */
  readonly residual: Float32Array;
  readonly #grid: WorkingGrid;
  readonly #patterns: readonly Float32Array[];
  readonly #gram: number[][];
  readonly #weights: number[];
  readonly #variances: number[];
  readonly #sigma: number;

  constructor(grid: WorkingGrid, patterns: readonly Float32Array[]) {
    this.#grid = grid;
    this.#patterns = patterns;
    this.#gram = patterns.map(() => patterns.map(() => 0));
    const overlaps = patterns.map((pattern, i) => {
      const weighted = grid.weigh(pattern);
      for (let j = 0; j <= i; j++) this.#gram[i][j] = this.#gram[j][i] = dot(weighted, patterns[j]);
      return dot(weighted, grid.data);
    });
    this.#weights = solveSymmetric(this.#gram, overlaps);
    this.#variances = unitVariancesOf(this.#gram);
    const left = (this.residual = grid.data.slice());
    patterns.forEach((pattern, k) => {
      const weight = this.#weights[k];
      for (let i = 0; i < left.length; i++) left[i] -= weight * pattern[i];
    });
    this.#sigma = Math.max(grid.sigma, Math.sqrt(meanSquareOf(grid, left)));
  }

  amountOf(index: number): Amount {
    return { value: this.#weights[index], sd: this.#sigma * Math.sqrt(this.#variances[index]) };
  }

  /** The share of the misfit beyond the noise that an extra pattern with this amount would remove. */
  shareOfMisfit({ value, sd }: Amount): number {
    const removed = ((this.#sigma * value) / sd) ** 2;
    return removed / Math.max(this.residual.length * (this.#sigma ** 2 - this.#grid.sigma ** 2), removed);
  }

  /** The amount that one more pattern would get, with all the others free to make room for it. */
  amountOfExtra(pattern: Float32Array): Amount {
    const weighted = this.#grid.weigh(pattern);
    const overlaps = this.#patterns.map((other) => dot(weighted, other));
    const shared = solveSymmetric(this.#gram, overlaps).reduce((sum, weight, i) => sum + weight * overlaps[i], 0);
    const own = dot(weighted, pattern) - shared;
    if (!(own > 0)) return { value: 0, sd: Infinity };
    return { value: dot(this.residual, weighted) / own, sd: this.#sigma / Math.sqrt(own) };
  }
}
