import { mean, sum } from 'd3-array';

export interface Standard {
  readonly ironUg: number;
  readonly total: number;
}

/** total = slope × iron + intercept. */
export interface Calibration {
  readonly standards: readonly Standard[];
  readonly slopePerUg: number;
  readonly intercept: number;
  /** With standards of one mass only, the line is taken through zero. */
  readonly throughZero: boolean;
  /** Null for fewer than three standards, which any line fits. */
  readonly rSquared: number | null;
  readonly detectionLimitUg: number | null;
  /** Which standard deviation the detection limit rests on. */
  readonly detectionBasis: 'residuals' | 'background' | null;
}

/** The customary factor: a 5 % chance each of a false positive and of a false negative. */
export const DETECTION_FACTOR = 3.3;

/**
 * Ordinary least squares. The detection limit takes the larger of the scatter about the line and `blankSd`, the
 * scatter that the background's noise gives a region's total. Null unless the signal rises with the iron.
 */
export function calibrate(standards: readonly Standard[], blankSd: number | null): Calibration | null {
  const meanIron = mean(standards, ({ ironUg }) => ironUg) ?? 0;
  const meanTotal = mean(standards, ({ total }) => total) ?? 0;
  const throughZero = standards.every(({ ironUg }) => ironUg === standards[0].ironUg);
  const slopePerUg = throughZero
    ? meanTotal / meanIron
    : sum(standards, ({ ironUg, total }) => (ironUg - meanIron) * (total - meanTotal)) /
      sum(standards, ({ ironUg }) => (ironUg - meanIron) ** 2);
  if (!(slopePerUg > 0 && Number.isFinite(slopePerUg))) return null;
  const intercept = throughZero ? 0 : meanTotal - slopePerUg * meanIron;
  const squares = sum(standards, ({ ironUg, total }) => (total - slopePerUg * ironUg - intercept) ** 2);
  const freedom = standards.length - (throughZero ? 1 : 2);
  const residualSd = freedom > 0 ? Math.sqrt(squares / freedom) : 0;
  const sd = Math.max(residualSd, blankSd ?? 0);
  // Scatter at the level of single precision's rounding says nothing about what can be detected.
  const hasLimit = sd > 1e-6 * Math.abs(meanTotal);
  return {
    standards,
    slopePerUg,
    intercept,
    throughZero,
    rSquared: throughZero || freedom < 1 ? null : 1 - squares / sum(standards, ({ total }) => (total - meanTotal) ** 2),
    detectionLimitUg: hasLimit ? (DETECTION_FACTOR * sd) / slopePerUg : null,
    detectionBasis: hasLimit ? (sd === residualSd ? 'residuals' : 'background') : null,
  };
}

export function ironUgOf({ slopePerUg, intercept }: Calibration, total: number): number {
  return (total - intercept) / slopePerUg;
}
