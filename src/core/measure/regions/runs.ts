import type { Image } from '../../image/image.ts';
import { isLeftOut } from '../../image/left-out.ts';

/** A set of pixels, as stretches of an image's `data` from a start up to but not including an end, in order. */
export type Runs = readonly (readonly [number, number])[];

export interface RegionStatistics {
  readonly count: number;
  readonly mean: number;
  /** With n − 1 in the denominator, so null for a single pixel. */
  readonly sd: number | null;
  readonly max: number;
  /** The sum of the pixel values. */
  readonly total: number;
}

/** The union, with each pixel once. */
export function joinRuns(sets: readonly Runs[]): Runs {
  const joined: [number, number][] = [];
  for (const [start, end] of sets.flat().sort((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1);
    if (previous && start < previous[1]) previous[1] = Math.max(previous[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

export function runsOverlap(a: Runs, b: Runs): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i][1] <= b[j][0]) i++;
    else if (b[j][1] <= a[i][0]) j++;
    else return true;
  }
  return false;
}

/** Of the pixels that hold data. Null if there are none. */
export function regionStatistics({ data }: Image, runs: Runs): RegionStatistics | null {
  let count = 0;
  let total = 0;
  let max = -Infinity;
  for (const [start, end] of runs) {
    for (let i = start; i < end; i++) {
      if (isLeftOut(data[i])) continue;
      count++;
      total += data[i];
      if (data[i] > max) max = data[i];
    }
  }
  if (count === 0) return null;
  const mean = total / count;
  let squares = 0;
  for (const [start, end] of runs)
    for (let i = start; i < end; i++) if (!isLeftOut(data[i])) squares += (data[i] - mean) ** 2;
  return { count, mean, sd: count > 1 ? Math.sqrt(squares / (count - 1)) : null, max, total };
}
