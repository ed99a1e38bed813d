import { deviation, mean } from 'd3-array';

export interface Summary {
  readonly count: number;
  readonly mean: number | null;
  /** With n − 1 in the denominator, so null for a single value. */
  readonly sd: number | null;
}

/** Of the values that exist. */
export function summarise(values: readonly (number | null | undefined)[]): Summary {
  const known = values.filter((value) => typeof value === 'number');
  return { count: known.length, mean: mean(known) ?? null, sd: deviation(known) ?? null };
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The `nth` of `count` indices spread over `length`. Golden-ratio steps cannot fall in with an image's rows. */
export function spreadIndex(nth: number, count: number, length: number): number {
  return count >= length ? nth : Math.floor(((nth * GOLDEN) % 1) * length);
}

/** At most `limit` of the values, in rising order. */
export function sortedSample(values: ArrayLike<number>, limit: number): Float64Array {
  const sample = new Float64Array(Math.min(limit, values.length));
  for (let i = 0; i < sample.length; i++) sample[i] = values[spreadIndex(i, sample.length, values.length)];
  return sample.sort();
}

export function quantileOf(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}

/** The index of the largest value from `first` to `last`, or with a `sign` of −1 the smallest. The first of equals. */
export function extremeIndex(values: ArrayLike<number>, first: number, last: number, sign: 1 | -1 = 1): number {
  let best = first;
  for (let i = first + 1; i <= last; i++) if (sign * values[i] > sign * values[best]) best = i;
  return best;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
