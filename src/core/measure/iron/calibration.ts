import { deviation, mean, sum } from 'd3-array';
import { tQuantile95 } from '../../numerics/inference.ts';
import type { CalibrationRecord } from '../../study/calibration.ts';
import type { RegionShape, ThresholdRule } from '../../study/annotations.ts';

/** signal = slope × iron + intercept. */
export interface Calibration extends CalibrationRecord {
  readonly slopePerUg: number;
  /** Its 95 % interval, for a dilution series with at least two standards that hold iron. */
  readonly slopeInterval?: readonly [number, number];
  readonly intercept: number;
  /** A fitted source has no background in it, and standards of one mass give no intercept. */
  readonly throughZero: boolean;
  /** Null for too few standards, which any line fits. */
  readonly rSquared: number | null;
  /** The standards' scatter about the line. */
  readonly residualSd: number;
  readonly detectionLimitUg: number | null;
  /** Which standard deviation the detection limit rests on. */
  readonly detectionBasis: 'residuals' | 'background' | 'blanks' | 'noise' | null;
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
  return thresholdRuleOf(region.rule);
}

export function thresholdRuleOf(rule: ThresholdRule): string {
  return `${rule.kind} ${rule.kind === 'peak-fraction' ? rule.fraction : rule.multiple}`;
}

/** Ordinary least squares. The detection limit takes the larger of the scatter about the line and that of a blank. */
function ordinaryLine(record: CalibrationRecord): Calibration | null {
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

/**
 * The weighted line through zero of a dilution series. A standard's variance is that of the noise, and a share of its signal
 * that outweighs the noise in all but the faintest. Blanks say nothing of a line through zero, and give the detection limit.
 */
function weightedLine(ordinary: Calibration): Calibration | null {
  const { standards, blankSd } = ordinary;
  const filled = standards.filter(({ ironUg }) => ironUg > 0);
  const weightOf = (ironUg: number): number =>
    1 / ((blankSd ?? 0) ** 2 + (PSF_ERROR * ordinary.slopePerUg * ironUg) ** 2);
  const information = sum(filled, ({ ironUg }) => weightOf(ironUg) * ironUg ** 2);
  const slopePerUg = sum(filled, ({ ironUg, signal }) => weightOf(ironUg) * ironUg * signal) / information;
  if (!(slopePerUg > 0)) return null;
  const squareOf = ({ ironUg, signal }: (typeof standards)[number]): number => (signal - slopePerUg * ironUg) ** 2;
  const freedom = filled.length - 1;
  const slopeSd = Math.sqrt(sum(filled, (each) => weightOf(each.ironUg) * squareOf(each)) / freedom / information);
  const reach = freedom > 0 ? tQuantile95(freedom) * slopeSd : null;
  const meanSignal = mean(standards, ({ signal }) => signal) ?? 0;
  // A fitted signal is never negative, so blanks may scatter less than the noise that hides a faint source.
  const scatter = deviation(standards, ({ ironUg, signal }) => (ironUg === 0 ? signal : undefined));
  const sd = Math.max(scatter ?? 0, blankSd ?? 0);
  return {
    ...ordinary,
    slopePerUg,
    slopeInterval: reach === null ? undefined : [slopePerUg - reach, slopePerUg + reach],
    rSquared:
      ordinary.rSquared && 1 - sum(standards, squareOf) / sum(standards, ({ signal }) => (signal - meanSignal) ** 2),
    detectionLimitUg: sd > 0 ? (DETECTION_FACTOR * sd) / slopePerUg : null,
    detectionBasis: sd > 0 ? (filled.length < standards.length ? 'blanks' : 'noise') : null,
  };
}

export const isWeighted = ({ isDilutionSeries, rule }: CalibrationRecord): boolean =>
  isDilutionSeries === true && rule === FIT_RULE;

/** The line through a calibration's standards. It is null unless the signal rises with the iron. */
export function calibrate(record: CalibrationRecord): Calibration | null {
  const ordinary = ordinaryLine(record);
  return ordinary && isWeighted(record) ? weightedLine(ordinary) : ordinary;
}

export function ironUgOf({ slopePerUg, intercept }: Calibration, signal: number): number {
  return (signal - intercept) / slopePerUg;
}

/** The standard error of a slope through zero, as a share. The standards' scatter may be constant, or grow with their iron. */
function slopeError({ standards, slopePerUg, slopeInterval, residualSd }: Calibration): number {
  const filled = standards.filter(({ ironUg }) => ironUg > 0);
  if (filled.length < 2) return LONE_STANDARD;
  if (slopeInterval) return (slopeInterval[1] / slopePerUg - 1) / tQuantile95(filled.length - 1);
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
