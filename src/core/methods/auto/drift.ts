import { pixelCount } from '../../image.ts';

/**
 * What an x-space reconstruction cannot recover: each line's offset, and the random walk that joining its patches adds.
 * Together with white noise, the variance of a line's k-th cosine coefficient is σ²·(1 + (knee/k)²).
 */
export interface Drift {
  /** The axis along which the lines run. Null if the image has no more than one unknown baseline. */
  readonly axis: number | null;
  readonly knee: number;
}

/**
 * Writes the part of `values` that is best put down to drift, which is κ·(κ + L)⁻¹·values along each line, with L the
 * second difference and κ = (π·knee/n)². Taking it away weights a residual by its precision.
 */
export function driftOf(values: Float32Array, shape: readonly number[], drift: Drift, output: Float32Array): void {
  if (drift.axis === null) {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += values[i];
    output.fill(sum / values.length);
    return;
  }
  const length = shape[drift.axis];
  const stride = pixelCount(shape.slice(drift.axis + 1));
  const kappa = ((Math.PI * drift.knee) / length) ** 2;
  // The Thomas algorithm, whose pivots are the same for every line.
  const inversePivots = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const neighbours = (i > 0 ? 1 : 0) + (i < length - 1 ? 1 : 0);
    inversePivots[i] = 1 / (kappa + neighbours - (i > 0 ? inversePivots[i - 1] : 0));
  }
  const swept = new Float64Array(length);
  for (let block = 0; block < values.length; block += length * stride) {
    for (let start = block; start < block + stride; start++) {
      let carry = 0;
      for (let i = 0; i < length; i++)
        swept[i] = carry = (kappa * values[start + i * stride] + carry) * inversePivots[i];
      carry = 0;
      for (let i = length - 1; i >= 0; i--) output[start + i * stride] = carry = swept[i] + inversePivots[i] * carry;
    }
  }
}

/** `values` less their drift. */
export function withoutDrift(values: Float32Array, shape: readonly number[], drift: Drift): Float32Array {
  const rest = new Float32Array(values.length);
  driftOf(values, shape, drift, rest);
  for (let i = 0; i < rest.length; i++) rest[i] = values[i] - rest[i];
  return rest;
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
