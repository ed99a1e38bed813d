import { stridesOf } from '../image/image.ts';
import { withoutDrift, type Drift } from './drift.ts';
import type { NoiseModel } from './model.ts';

/**
 * W, the inverse of the noise's covariance over its power at low frequencies, for weighted least squares. It discounts
 * drift, and gives more weight to fine detail where the noise is smooth: W = (1 − drift's low-pass)·Π(1 + β·L), with L the
 * negated second difference along each axis.
 */
export interface Weighting {
  readonly drift: Drift;
  /** β for each axis. */
  readonly emphasis: readonly number[];
}

/** Noise that is correlated over less than this, in pixels, is as good as white. */
const LEAST_CORRELATION_PX = 0.5;

/** For the scan binned by these factors. No frequency's amplitude is weighted by more than `mostGain`. */
export function weightingOf(
  { drift, correlationPx }: NoiseModel,
  binning: readonly number[],
  mostGain: number,
): Weighting {
  // 1 + β·k² follows exp(k²·length²) as far as it matters, and then stays far below it.
  let emphasis = correlationPx
    .map((length, axis) => length / binning[axis])
    .map((length) => (length > LEAST_CORRELATION_PX && mostGain > 1 ? 1.5 * length ** 2 : 0));
  while (emphasis.reduce((gain, beta) => gain * (1 + 4 * beta), 1) > Math.max(mostGain ** 2, 1.01))
    emphasis = emphasis.map((beta) => 0.9 * beta);
  return { drift, emphasis };
}

/** values ← (1 + β·L)·values along one axis, with nothing flowing through its ends. */
function emphasise(values: Float32Array, length: number, stride: number, beta: number): void {
  for (let block = 0; block < values.length; block += length * stride) {
    for (let start = block; start < block + stride; start++) {
      const last = start + (length - 1) * stride;
      let inflow = 0;
      for (let at = start; at < last; at += stride) {
        const outflow = beta * (values[at] - values[at + stride]);
        values[at] += outflow - inflow;
        inflow = outflow;
      }
      values[last] -= inflow;
    }
  }
}

export function applyWeighting(
  values: Float32Array,
  shape: readonly number[],
  { drift, emphasis }: Weighting,
  output?: Float32Array,
): Float32Array {
  const weighted = withoutDrift(values, shape, drift, output);
  stridesOf(shape).forEach((stride, axis) => {
    if (emphasis[axis] > 0) emphasise(weighted, shape[axis], stride, emphasis[axis]);
  });
  return weighted;
}
