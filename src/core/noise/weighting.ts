import { type Lines, linesAlong } from '../image/lines.ts';
import type { Raster } from '../image/resample.ts';
import { type Drift, driftFilter, type Filter } from './drift.ts';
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

/** values ← (1 + β·L)·values along some lines, with nothing flowing through their ends. */
export function emphasise(values: Float32Array, { stride, starts, lengths }: Lines, beta: number): void {
  for (let line = 0; line < starts.length; line++) {
    const last = starts[line] + (lengths[line] - 1) * stride;
    let inflow = 0;
    for (let at = starts[line]; at < last; at += stride) {
      const outflow = beta * (values[at] - values[at + stride]);
      values[at] += outflow - inflow;
      inflow = outflow;
    }
    values[last] -= inflow;
  }
}

/** W, for values on a scan's grid. */
export function weightingFilter(scan: Raster, { drift, emphasis }: Weighting): Filter {
  const emphasised = emphasis.flatMap((beta, axis) => (beta > 0 ? { lines: linesAlong(scan, axis), beta } : []));
  return driftFilter(scan, drift, (values) => {
    for (const { lines, beta } of emphasised) emphasise(values, lines, beta);
  });
}
