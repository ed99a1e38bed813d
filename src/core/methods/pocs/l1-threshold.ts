import type { PocsParameters } from './fields.ts';

/**
 * The λ at which Σ max(c − λ, 0) = bound + slope·λ, or zero if the image is within the bound. Newton's method reaches
 * it from below in a few passes, with no sorting (Michelot, J. Optim. Theory Appl. 50, 1986).
 */
function solveThreshold(values: Float32Array, bound: number, slope: number): number {
  let threshold = 0;
  for (;;) {
    let sum = 0;
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      if (values[i] > threshold) {
        sum += values[i];
        count++;
      }
    }
    const next = (sum - bound) / (count + slope);
    if (!(next > threshold * (1 + 1e-6))) return threshold;
    threshold = next;
  }
}

/** What the ℓ1 projection subtracts from an image whose `size` supported pixels have this mean magnitude. */
export function l1Threshold(values: Float32Array, mean: number, size: number, parameters: PocsParameters): number {
  const { l1Ratio, l1Projection, adaptiveBound } = parameters;
  if (adaptiveBound) return solveThreshold(values, 0, size);
  return l1Projection === 'exact' ? solveThreshold(values, l1Ratio * mean * size, 0) : (1 - l1Ratio) * mean;
}
