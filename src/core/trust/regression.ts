import { dot, withoutDrift } from '../methods/auto/drift.ts';
import type { Level } from '../methods/auto/level.ts';
import { solveSymmetric } from '../methods/auto/linear.ts';

/** How much of some pattern the scan holds, with one standard deviation. */
export interface Amount {
  readonly value: number;
  readonly sd: number;
}

/** The scan as a weighted sum of patterns, by least squares with drift set aside. */
export class Regression {
  /** What the patterns leave of the scan, without its drift. */
  readonly residual: Float32Array;
  readonly #level: Level;
  readonly #patterns: readonly Float32Array[];
  readonly #gram: number[][];
  readonly #weights: number[];
  readonly #sigma: number;

  constructor(level: Level, patterns: readonly Float32Array[]) {
    const { data, shape, drift } = level;
    this.#level = level;
    this.#patterns = patterns;
    this.#gram = patterns.map(() => patterns.map(() => 0));
    const overlaps = patterns.map((pattern, i) => {
      const weighted = withoutDrift(pattern, shape, drift);
      for (let j = 0; j <= i; j++) this.#gram[i][j] = this.#gram[j][i] = dot(weighted, patterns[j]);
      return dot(weighted, data);
    });
    this.#weights = solveSymmetric(this.#gram, overlaps);
    const left = data.slice();
    patterns.forEach((pattern, k) => {
      const weight = this.#weights[k];
      for (let i = 0; i < left.length; i++) left[i] -= weight * pattern[i];
    });
    this.residual = withoutDrift(left, shape, drift);
    this.#sigma = Math.max(level.sigma, Math.sqrt(dot(this.residual, left) / left.length));
  }

  amountOf(index: number): Amount {
    const variance = solveSymmetric(
      this.#gram,
      this.#weights.map((_, i) => Number(i === index)),
    )[index];
    return { value: this.#weights[index], sd: variance > 0 ? this.#sigma * Math.sqrt(variance) : Infinity };
  }

  /** The amount that one more pattern would get, with all the others free to make room for it. */
  amountOfExtra(pattern: Float32Array): Amount {
    const weighted = withoutDrift(pattern, this.#level.shape, this.#level.drift);
    const overlaps = this.#patterns.map((other) => dot(weighted, other));
    const shared = solveSymmetric(this.#gram, overlaps).reduce((sum, weight, i) => sum + weight * overlaps[i], 0);
    const own = dot(weighted, pattern) - shared;
    if (!(own > 0)) return { value: 0, sd: Infinity };
    return { value: dot(this.residual, pattern) / own, sd: this.#sigma / Math.sqrt(own) };
  }
}
