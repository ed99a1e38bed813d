import { pixelCount } from '../image/image.ts';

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
  if (stride === 1) {
    for (let start = 0; start < values.length; start += length) {
      let carry = 0;
      for (let i = 0; i < length; i++)
        values[start + i] = carry = (kappa * values[start + i] + carry) * inversePivots[i];
      for (let i = length - 2; i >= 0; i--) values[start + i] = carry = values[start + i] + inversePivots[i] * carry;
    }
    return;
  }
  // Lines that lie side by side are swept together, so that memory is read in order.
  for (let block = 0; block < values.length; block += length * stride) {
    for (let at = block; at < block + stride; at++) values[at] *= kappa * inversePivots[0];
    for (let i = 1, at = block + stride; i < length; i++) {
      const inverse = inversePivots[i];
      for (const end = at + stride; at < end; at++) values[at] = (kappa * values[at] + values[at - stride]) * inverse;
    }
    for (let i = length - 2, at = block + (length - 1) * stride - 1; i >= 0; i--) {
      const inverse = inversePivots[i];
      for (const end = at - stride; at > end; at--) values[at] += inverse * values[at + stride];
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
