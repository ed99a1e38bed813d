import { mean, median, min, pairs, range } from 'd3-array';
import { pixelSize } from '../../image/image.ts';
import { smoothKeepingPeaks } from '../../numerics/smoothing.ts';
import { clamp, extremeIndex } from '../../numerics/statistics.ts';
import type { Point } from '../../study/annotations.ts';
import { type Line, lineAcross, pointAlong } from '../profile/line.ts';
import { smoothingRadius, topIndex } from '../profile/peaks.ts';
import { positionAt, valueAt } from '../profile/profile.ts';
import type { ImageTrace, Widths } from './widths.ts';

/** A pair's profile is the mean over a band, whose width is this share of the peaks' FWHM across the line. It quiets two tubes. */
const BAND_SHARE = 0.1;

/** Two neighbouring peaks in one image. */
export interface PeakPair {
  /** The distance between their tops. It is null where the image has no dip between them. */
  readonly separation: number | null;
  /** How far the profile falls between them, as a share of the lower peak. It is null where one of them is not seen. */
  readonly dip: number | null;
  readonly isResolved: boolean;
}

/** The profile above its baseline, averaged over parallel lines a pixel apart that span this width. */
function bandValues({ plane, profile, base }: ImageTrace, line: Line, width: number): Float64Array {
  const step = Math.max(...pixelSize(plane));
  const reach = Math.floor(width / 2 / step);
  if (reach === 0) return profile.values.map((value) => value - base.baselineValue);
  const [down, across] = lineAcross(plane, line, [0, 0], step).to;
  const meanAround = ([row, column]: Point): number =>
    mean(range(-reach, reach + 1), (nth) => valueAt(plane, row + nth * down, column + nth * across)) as number;
  return profile.positions.map((position) => meanAround(pointAlong(plane, line, position)) - base.baselineValue);
}

/** The dip between the tops that lie nearest to two samples. Noise would deepen it, and is smoothed away first. */
function dipBetween(trace: ImageTrace, band: Float64Array, from: number, to: number): Omit<PeakPair, 'isResolved'> {
  const { profile } = trace;
  const height = Math.min(band[from], band[to]);
  const values = smoothKeepingPeaks(band, height > 0 ? smoothingRadius(profile.noise, height, to - from) : 0);
  const half = (to - from) >> 1;
  const first = extremeIndex(values, Math.max(0, from - half), from + half);
  const second = extremeIndex(values, to - half, Math.min(values.length - 1, to + half));
  const valley = extremeIndex(values, first, second, -1);
  const lower = Math.min(values[first], values[second]);
  if (valley <= first || valley >= second || !(lower > 0)) return { separation: null, dip: 0 };
  const [start, end] = [first, second].map((index) => positionAt(profile, topIndex(values, index)));
  return { separation: end - start, dip: clamp(1 - values[valley] / lower, 0, 1) };
}

/** Each vial with the next one, where `samples` are their places. Two are resolved if their dip is at least `resolvedDip`. */
export function pairsOf(
  trace: ImageTrace,
  line: Line,
  widths: readonly Widths[],
  samples: readonly number[],
  resolvedDip: number,
): PeakPair[] {
  return pairs(widths).map((both, nth) => {
    if (both.some(({ along }) => !along)) return { separation: null, dip: null, isResolved: false };
    const band = bandValues(trace, line, BAND_SHARE * (min(both, ({ across }) => across?.fwhm) ?? 0));
    const found = dipBetween(trace, band, samples[nth], samples[nth + 1]);
    return { ...found, isResolved: Number(found.dip) >= resolvedDip };
  });
}

/** A pair's separation from all of its images. Blur draws two peaks together, so the images that resolve them decide. */
export function commonSeparation(inImages: readonly PeakPair[]): number | null {
  const resolved = inImages.filter(({ isResolved }) => isResolved);
  return median(resolved.length > 0 ? resolved : inImages, ({ separation }) => separation) ?? null;
}
