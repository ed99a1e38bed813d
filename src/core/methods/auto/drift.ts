import { pixelCount } from '../../image.ts';

/**
 * The slow part of a scan that says nothing about its tracer. An x-space reconstruction cannot recover each line's
 * offset, and joining its patches adds a random walk: with white noise, the variance of a line's k-th cosine coefficient
 * is σ²·(1 + (knee/k)²). Any other scan may still have a background that is slow along every axis at once.
 */
export interface Drift {
  /** The axis along which the lines run, or null for a background. */
  readonly axis: number | null;
  readonly knee: number;
}

/** For each axis along which drift is slow, the κ of its low-pass filter κ·(κ + L)⁻¹, with L the second difference. */
export function lowPassesOf(shape: readonly number[], drift: Drift): { axis: number; kappa: number }[] {
  const axes = drift.axis === null ? [...shape.keys()].filter((axis) => shape[axis] > 1) : [drift.axis];
  return axes.map((axis) => ({ axis, kappa: ((Math.PI * drift.knee) / shape[axis]) ** 2 }));
}

/** In place, by the Thomas algorithm, whose pivots are the same for every line. */
function lowPass(values: Float32Array, length: number, stride: number, kappa: number): void {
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
      for (let i = length - 1; i >= 0; i--) values[start + i * stride] = carry = swept[i] + inversePivots[i] * carry;
    }
  }
}

/** `values` less the part that is best put down to drift. This weights a residual by its precision. */
export function withoutDrift(
  values: Float32Array,
  shape: readonly number[],
  drift: Drift,
  output: Float32Array = new Float32Array(values.length),
): Float32Array {
  output.set(values);
  for (const { axis, kappa } of lowPassesOf(shape, drift)) {
    lowPass(output, shape[axis], pixelCount(shape.slice(axis + 1)), kappa);
  }
  for (let i = 0; i < output.length; i++) output[i] = values[i] - output[i];
  return output;
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
