import { mean, range, sort, variance } from 'd3-array';
import jStat from 'jstat';

/** The multiple of a standard error that gives a 95 % interval. */
export function tQuantile95(freedom: number): number {
  return jStat.studentt.inv(0.975, freedom);
}

export interface WelchTest {
  readonly t: number;
  readonly freedom: number;
  /** It is two-sided. */
  readonly p: number;
}

/** Welch's t-test. It is null unless each sample has two values, and one of the samples has some scatter. */
export function welchTest(a: readonly number[], b: readonly number[]): WelchTest | null {
  if (a.length < 2 || b.length < 2) return null;
  const [errorA, errorB] = [a, b].map((values) => Number(variance(values)) / values.length);
  if (!(errorA + errorB > 0)) return null;
  const t = (Number(mean(a)) - Number(mean(b))) / Math.sqrt(errorA + errorB);
  const freedom = (errorA + errorB) ** 2 / (errorA ** 2 / (a.length - 1) + errorB ** 2 / (b.length - 1));
  return { t, freedom, p: jStat.ibeta(freedom / (freedom + t * t), freedom / 2, 0.5) };
}

/** Holm's step-down correction of a family of p-values, in the order in which they were given. */
export function holmCorrected(values: readonly number[]): number[] {
  const corrected = [...values];
  let highest = 0;
  for (const [rank, index] of sort(range(values.length), (nth) => values[nth]).entries()) {
    highest = Math.max(highest, (values.length - rank) * values[index]);
    corrected[index] = Math.min(1, highest);
  }
  return corrected;
}
