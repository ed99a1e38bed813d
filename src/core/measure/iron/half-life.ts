import { greatest, sum } from 'd3-array';
import { tQuantile95 } from '../../numerics/inference.ts';

/** One reading of a curve. Times may be in any unit, and the results are in the same. */
export interface CurvePoint {
  readonly time: number;
  readonly value: number;
  /** One standard deviation, where it is known. */
  readonly sd: number | null;
  readonly isBelowLimit: boolean;
}

interface HalfLife {
  readonly value: number;
  /** Its 95 % interval. */
  readonly interval: readonly [number, number];
  /** The readings stray from one exponential by far more than their uncertainty. */
  readonly isPoorFit: boolean;
}

/** A half-life, or why there is none. */
export type Decay = HalfLife | { readonly reason: string; readonly hasTooFewTimes?: boolean };

const LEAST_POINTS = 3;
const NORMAL_QUANTILE_95 = 1.96;
/** The readings' mean squared misfit, in their own variances, above which one exponential does not describe them. */
const POOR_FIT = 9;

/** The readings from the peak on, until the first that is below the limit. Noise may put the highest one late on a plateau. */
function decayingPart(points: readonly CurvePoint[]): CurvePoint[] {
  const isDetected = ({ value, isBelowLimit }: CurvePoint): boolean => !isBelowLimit && value > 0;
  const peak = greatest(points.filter(isDetected), ({ value }) => value);
  if (!peak) return [];
  const start = points.findIndex((point) => isDetected(point) && point.value >= peak.value - (peak.sd ?? 0));
  const end = points.findIndex((point, nth) => nth > start && !isDetected(point));
  return points.slice(start, end < 0 ? undefined : end);
}

/**
 * Fits one exponential to a curve from its peak on, as a weighted line through the logarithms. The interval takes the larger
 * of what the scatter about that line and the readings' own uncertainties give. The points are in order of time.
 */
export function decayOf(points: readonly CurvePoint[]): Decay {
  const part = decayingPart(points);
  const hasSds = part.every(({ sd }) => sd !== null && sd > 0);
  if (new Set(part.map(({ time }) => time)).size < LEAST_POINTS) {
    const isRising = part.length > 0 && part.at(-1) === points.at(-1) && points.length >= LEAST_POINTS;
    if (isRising) return { reason: 'It does not decay.' };
    return { reason: 'It needs three times above the detection limit, from its peak on.', hasTooFewTimes: true };
  }
  // With no uncertainties, the noise is taken to be the same in every reading.
  const logs = part.map(({ time, value, sd }) => ({
    time,
    log: Math.log(value),
    weight: (value / (hasSds ? Number(sd) : 1)) ** 2,
  }));
  const totalWeight = sum(logs, ({ weight }) => weight);
  const meanTime = sum(logs, ({ weight, time }) => weight * time) / totalWeight;
  const meanLog = sum(logs, ({ weight, log }) => weight * log) / totalWeight;
  const spread = sum(logs, ({ weight, time }) => weight * (time - meanTime) ** 2);
  const rate = -sum(logs, ({ weight, time, log }) => weight * (time - meanTime) * (log - meanLog)) / spread;
  const freedom = logs.length - 2;
  const misfit =
    sum(logs, ({ weight, time, log }) => weight * (log - meanLog + rate * (time - meanTime)) ** 2) / freedom;
  const reach = Math.max(tQuantile95(freedom) * Math.sqrt(misfit), hasSds ? NORMAL_QUANTILE_95 : 0) / Math.sqrt(spread);
  const isClear = rate > reach && rate * (logs[logs.length - 1].time - logs[0].time) > 1e-6;
  if (!isClear) return { reason: 'It does not decay by more than its scatter.' };
  return {
    value: Math.LN2 / rate,
    interval: [Math.LN2 / (rate + reach), Math.LN2 / (rate - reach)],
    isPoorFit: hasSds && misfit > POOR_FIT,
  };
}

/** Each reading's weight in the trapezoidal rule. */
function trapezoidWeights(points: readonly CurvePoint[]): number[] {
  return points.map(({ time }, nth) => ((points[nth + 1]?.time ?? time) - (points[nth - 1]?.time ?? time)) / 2);
}

/** The area under a curve from its first reading to its last, by the trapezoidal rule. */
export function areaOf(points: readonly CurvePoint[]): number {
  return sum(trapezoidWeights(points), (weight, nth) => weight * points[nth].value);
}

/**
 * The area's 95 % interval. The readings share the calibration's error, so their uncertainties are added in full. A reading
 * below the limit may be anything from nothing to that limit. It is null where an uncertainty is not known.
 */
export function areaIntervalOf(points: readonly CurvePoint[]): [number, number] | null {
  if (points.some(({ sd, isBelowLimit }) => sd === null && !isBelowLimit)) return null;
  const reachOf = ({ value, sd, isBelowLimit }: CurvePoint): number =>
    isBelowLimit ? value : NORMAL_QUANTILE_95 * Number(sd);
  const reach = sum(trapezoidWeights(points), (weight, nth) => weight * reachOf(points[nth]));
  return [Math.max(0, areaOf(points) - reach), areaOf(points) + reach];
}
