import { mean, sum } from 'd3-array';
import type { CalibrationRecord } from '../../study/calibration.ts';
import type { RegionShape } from '../../study/annotations.ts';

/** signal = slope × iron + intercept. */
export interface Calibration extends CalibrationRecord {
  readonly slopePerUg: number;
  readonly intercept: number;
  /** A fitted source has no background in it, and standards of one mass give no intercept. */
  readonly throughZero: boolean;
  /** Null for too few standards, which any line fits. */
  readonly rSquared: number | null;
  /** The standards' scatter about the line. */
  readonly residualSd: number;
  readonly detectionLimitUg: number | null;
  /** Which standard deviation the detection limit rests on. */
  readonly detectionBasis: 'residuals' | 'background' | null;
}

/** The customary factor: a 5 % chance each of a false positive and of a false negative. */
export const DETECTION_FACTOR = 3.3;
export const FIT_RULE = 'fit';
/** What a fitted signal may be off by, as a share, because the PSF is not exact. `npm run bench -- iron` checks it. */
const PSF_ERROR = 0.03;
/** How well one standard alone is taken to be made up, since it can show no scatter. */
const LONE_STANDARD = 0.05;

/** Regions of one rule have signals that compare. */
export function ruleOf(region: RegionShape): string {
  if (region.kind !== 'threshold') return region.kind === 'source' ? FIT_RULE : 'drawn';
  const { rule } = region;
  return `${rule.kind} ${rule.kind === 'peak-fraction' ? rule.fraction : rule.multiple}`;
}

/**
 * Ordinary least squares. The detection limit takes the larger of the scatter about the line and that of a blank. Null
 * unless the signal rises with the iron.
 */
export function calibrate(record: CalibrationRecord): Calibration | null {
  const { standards, blankSd, rule } = record;
  const throughZero = rule === FIT_RULE || standards.every(({ ironUg }) => ironUg === standards[0].ironUg);
  const meanSignal = mean(standards, ({ signal }) => signal) ?? 0;
  const [x, y] = throughZero ? [0, 0] : [mean(standards, ({ ironUg }) => ironUg) ?? 0, meanSignal];
  const slopePerUg =
    sum(standards, ({ ironUg, signal }) => (ironUg - x) * (signal - y)) /
    sum(standards, ({ ironUg }) => (ironUg - x) ** 2);
  if (!(slopePerUg > 0 && Number.isFinite(slopePerUg))) return null;
  const intercept = y - slopePerUg * x;
  const squares = sum(standards, ({ ironUg, signal }) => (signal - slopePerUg * ironUg - intercept) ** 2);
  const freedom = standards.length - (throughZero ? 1 : 2);
  const residualSd = freedom > 0 ? Math.sqrt(squares / freedom) : 0;
  // A fitted source has a limit of its own, which depends on its neighbours.
  const sd = rule === FIT_RULE ? 0 : Math.max(residualSd, blankSd ?? 0);
  // Scatter at the level of single precision's rounding says nothing about what can be detected.
  const hasLimit = sd > 1e-6 * Math.abs(meanSignal);
  const isTested = standards.length > 2 && standards.some(({ ironUg }) => ironUg !== standards[0].ironUg);
  return {
    ...record,
    slopePerUg,
    intercept,
    throughZero,
    residualSd,
    rSquared: isTested ? 1 - squares / sum(standards, ({ signal }) => (signal - meanSignal) ** 2) : null,
    detectionLimitUg: hasLimit ? (DETECTION_FACTOR * sd) / slopePerUg : null,
    detectionBasis: hasLimit ? (sd === residualSd ? 'residuals' : 'background') : null,
  };
}

export function ironUgOf({ slopePerUg, intercept }: Calibration, signal: number): number {
  return (signal - intercept) / slopePerUg;
}

/** The standard error of a slope through zero, as a share. The standards' scatter may be constant, or grow with their iron. */
function slopeError({ standards, slopePerUg, residualSd }: Calibration): number {
  const filled = standards.filter(({ ironUg }) => ironUg > 0);
  if (filled.length < 2) return LONE_STANDARD;
  const weight = sum(filled, ({ ironUg }) => ironUg ** 2);
  const shareSd = Math.sqrt(
    sum(filled, ({ ironUg, signal }) => (signal / slopePerUg / ironUg - 1) ** 2) / (filled.length - 1),
  );
  return Math.max(
    residualSd / slopePerUg / Math.sqrt(weight),
    (shareSd * Math.sqrt(sum(filled, ({ ironUg }) => ironUg ** 4))) / weight,
  );
}

/** One standard deviation of the iron that a signal reads as: its own, and the calibration's. Null if nothing shows either. */
export function ironSdUg(calibration: Calibration, signal: number, blankSd: number | null): number | null {
  const { standards, slopePerUg, residualSd, throughZero, rule, psf } = calibration;
  const ironUg = ironUgOf(calibration, signal);
  if (rule === FIT_RULE) {
    const share = Math.hypot(PSF_ERROR, psf?.signalError ?? 0, slopeError(calibration));
    return Math.hypot((blankSd ?? 0) / slopePerUg, share * ironUg);
  }
  const ownUg = Math.max(residualSd, blankSd ?? 0) / slopePerUg;
  if (throughZero) return Math.hypot(ownUg, slopeError(calibration) * ironUg);
  if (standards.length < 3) return null;
  const centre = mean(standards, (standard) => standard.ironUg) ?? 0;
  const leverage =
    1 / standards.length + (ironUg - centre) ** 2 / sum(standards, (standard) => (standard.ironUg - centre) ** 2);
  return Math.hypot(ownUg, (residualSd / slopePerUg) * Math.sqrt(leverage));
}
