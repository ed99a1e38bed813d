import { range } from 'd3-array';
import { noiseCovariance, noiseSd, type LineNoise } from '../../noise/along-line.ts';
import { differencesAt, lineStencil, medianSd } from '../../noise/differences.ts';
import { blur, peakKeepingScale, smoothKeepingPeaks } from '../../numerics/smoothing.ts';
import { clamp, extremeIndex } from '../../numerics/statistics.ts';
import type { Baseline } from '../../study/analysis-settings.ts';
import { findMaxima, type LocalMaximum } from './maxima.ts';
import { baselineValueOf, positionAt, type Profile } from './profile.ts';
import { isSaturated } from './saturation.ts';

/** Split arises only in a table: one image breaks into several peaks what the others show as one vial. */
type PeakStatus = 'ok' | 'merged' | 'truncated' | 'split';

/** Lengths are in the profile's unit. Only a peak whose status is ok has a width. */
export interface Peak {
  readonly position: number;
  /** Above the baseline. */
  readonly height: number;
  readonly status: PeakStatus;
  readonly fwhm: number | null;
  /** The width in the pixels that the line steps through. */
  readonly fwhmPx: number | null;
  /** One standard deviation. */
  readonly uncertainty: number | null;
  readonly halfMaximum: { readonly left: number; readonly right: number; readonly level: number } | null;
  /** Its top is cut off, so it reads too wide. */
  readonly isSaturated?: boolean;
  /** It is truncated by pixels that were left out. */
  readonly isMasked?: boolean;
}

export interface BaselineLevel {
  readonly baseline: Baseline;
  readonly baselineValue: number;
}

export const NO_WIDTH = { fwhm: null, fwhmPx: null, uncertainty: null, halfMaximum: null } as const;

/** The scatter of the lowest of many noisy samples, in the noise's standard deviations. */
const MINIMUM_SCATTER = 0.45;
/** Below this share of a peak's height, noise biases its width by less than smoothing could. */
const NEGLIGIBLE_NOISE = 0.002;

/** A top is flat if its width at four fifths of the height is this share of its FWHM. A parabola's is 0.63. */
const FLAT_TOP = 0.68;

/** A peak with the stretch of samples that is its own, from valley to valley. */
interface PeakSpan {
  readonly maximum: LocalMaximum;
  readonly start: number;
  readonly end: number;
}

/** A non-linear method leaves an empty background, and its noise only on the peaks. */
function noiseOnPeak({ values, noise, samplesPerPixel }: Profile, { first, last }: LocalMaximum): LineNoise {
  const centres: number[] = [];
  const start = first + 2 * samplesPerPixel;
  const end = last - 2 * samplesPerPixel;
  const stride = Math.max(samplesPerPixel, Math.floor((end - start) / 100));
  for (let i = start; i <= end; i += stride) centres.push(i);
  const variance = medianSd(differencesAt(values, centres, lineStencil(samplesPerPixel))) ** 2;
  return variance > 3 * noise[0].variance ? [{ ...noise[0], variance }, ...noise.slice(1)] : noise;
}

/**
 * In noise the highest sample is too high and the first crossing comes too early, which both narrow a peak. The radius
 * that prevents this grows with the noise, and stays small enough to change a Lorentzian's width by under 2 %.
 */
export function smoothingRadius(noise: LineNoise, height: number, widthSamples: number): number {
  const share = Math.sqrt(noise[0].variance) / height;
  return share > NEGLIGIBLE_NOISE ? Math.floor(widthSamples * Math.min(0.16, 0.45 * Math.cbrt(share))) : 0;
}

/** The middle of a flat top, or the vertex of the parabola through the three highest samples. */
export function topIndex(values: Float64Array, index: number): number {
  let last = index;
  while (last + 1 < values.length && values[last + 1] === values[index]) last++;
  if (last > index || index === 0 || index === values.length - 1) return (index + last) / 2;
  const bend = values[index - 1] - 2 * values[index] + values[index + 1];
  return bend < 0 ? index + clamp((values[index - 1] - values[index + 1]) / (2 * bend), -0.5, 0.5) : index;
}

interface Crossing {
  readonly index: number;
  /** How much the profile falls per sample there. */
  readonly fall: number;
}

/** Walks from the top to `limit`. Null if it gets there, or climbs above `ceiling`, before it falls to `level`. */
function crossingOf(
  values: Float64Array,
  { top, limit, level, ceiling, radius }: Record<'top' | 'limit' | 'level' | 'ceiling' | 'radius', number>,
): Crossing | 'limit' | 'climb' {
  const direction = Math.sign(limit - top);
  for (let i = top; i !== limit; i += direction) {
    const next = values[i + direction];
    if (next > ceiling) return 'climb';
    if (next > level) continue;
    const inner = clamp(i - direction * radius, Math.min(top, i), Math.max(top, i));
    const outer = clamp(i + direction * (radius + 1), Math.min(i, limit), Math.max(i, limit));
    const secant = (values[inner] - values[outer]) / Math.abs(outer - inner);
    const index = i + (direction * (values[i] - level)) / (values[i] - next);
    return { index, fall: secant > 0 ? secant : values[i] - next };
  }
  return 'limit';
}

/** Carries the noise at both crossings, at the top and in the baseline through to the width, in samples. */
function widthUncertainty(
  noise: LineNoise,
  radius: number,
  top: number,
  sides: Crossing[],
  baseline: Baseline,
): number {
  const levelWeight = -(1 / sides[0].fall + 1 / sides[1].fall) / 2;
  // A crossing is interpolated between two samples, which averages their noise.
  const crossings = sides.flatMap(({ index, fall }) => [
    [Math.floor(index), (1 - (index % 1)) / fall],
    [Math.floor(index) + 1, (index % 1) / fall],
  ]);
  const terms = [...crossings, [top, levelWeight]];
  // The minimum lies far from the peak, so it shares only the noise that is the same all along the line.
  if (baseline === 'minimum') terms.push([top + 1e6, levelWeight]);
  const smoothing = peakKeepingScale(radius);
  let variance = 0;
  for (const [at, weight] of terms) {
    for (const [other, otherWeight] of terms)
      variance += weight * otherWeight * noiseCovariance(noise, smoothing, at - other);
  }
  if (baseline === 'minimum') {
    const own = (scale: number): number => noiseCovariance(noise, scale, 0) - noiseCovariance(noise, scale, 1e6);
    variance += levelWeight ** 2 * (MINIMUM_SCATTER ** 2 * own(0) - own(smoothing));
  }
  return Math.sqrt(Math.max(0, variance));
}

function measureAtRadius(
  profile: Profile,
  span: PeakSpan,
  base: BaselineLevel,
  noise: LineNoise,
  radius: number,
): Peak {
  const { maximum, start, end } = span;
  const offset = Math.max(0, start - 4 * radius);
  const values = smoothKeepingPeaks(profile.values.subarray(offset, end + 4 * radius + 1), radius);
  const top = extremeIndex(values, Math.max(maximum.first, start) - offset, Math.min(maximum.last, end) - offset);
  const height = values[top] - base.baselineValue;
  const level = base.baselineValue + height / 2;
  const found = { position: positionAt(profile, offset + topIndex(values, top)), height };
  if (!(height > 0)) return { ...found, status: 'merged', ...NO_WIDTH };
  const ceiling = values[top] + 0.1 * height + 3 * noiseSd(noise, peakKeepingScale(radius));
  const [left, right] = [start, end].map((limit) =>
    crossingOf(values, { top, limit: limit - offset, level, ceiling, radius }),
  );
  if (typeof left === 'string' || typeof right === 'string') {
    const meetsNeighbour = (left === 'limit' && start > 0) || (right === 'limit' && end < profile.values.length - 1);
    return {
      ...found,
      status: meetsNeighbour || left === 'climb' || right === 'climb' ? 'merged' : 'truncated',
      ...NO_WIDTH,
    };
  }
  const within = range(Math.floor(left.index), Math.ceil(right.index) + 1);
  if (within.some((index) => profile.leftOut.has(offset + index)))
    return { ...found, status: 'truncated', isMasked: true, ...NO_WIDTH };
  const high = within.filter((index) => values[index] > level + 0.3 * height);
  // On a flat top, the highest sample is wherever the noise put it.
  const isFlat = high[high.length - 1] - high[0] + 0.5 > FLAT_TOP * (right.index - left.index) && high.length > 3;
  const halfMaximum = {
    left: positionAt(profile, offset + left.index),
    right: positionAt(profile, offset + right.index),
    level,
  };
  const sampled = [{ ...noise[0], variance: noise[0].variance * profile.whiteShare }, ...noise.slice(1)];
  const uncertainty = profile.step * widthUncertainty(sampled, radius, top, [left, right], base.baseline);
  const fwhm = halfMaximum.right - halfMaximum.left;
  return {
    height,
    position: isFlat ? halfMaximum.left + fwhm / 2 : clamp(found.position, halfMaximum.left, halfMaximum.right),
    status: 'ok',
    fwhm,
    fwhmPx: fwhm / (profile.step * profile.samplesPerPixel),
    uncertainty,
    halfMaximum,
  };
}

function measurePeak(profile: Profile, span: PeakSpan, base: BaselineLevel): Peak {
  const { first, last, height } = span.maximum;
  const noise = noiseOnPeak(profile, span.maximum);
  const radius = smoothingRadius(noise, height, last - first + 1);
  const peak = measureAtRadius(profile, span, base, noise, radius);
  if (peak.fwhm === null) return peak;
  const better = smoothingRadius(noise, peak.height, peak.fwhm / profile.step);
  return Math.abs(better - radius) > radius / 4 ? measureAtRadius(profile, span, base, noise, better) : peak;
}

/** The lowest point between two peaks, judged on an average where there is noise. */
function valleyBetween({ values, noise }: Profile, before: LocalMaximum, after: LocalMaximum): number {
  const narrowest = Math.min(before.last - before.first, after.last - after.first);
  const radius = smoothingRadius(noise, Math.min(before.height, after.height), narrowest);
  const between = blur(values.subarray(before.index, after.index + 1), radius);
  return before.index + extremeIndex(between, 0, between.length - 1, -1);
}

/** Measures the maximum at `nth` of a list in order. The others are its neighbours. */
export function measureMaximum(
  profile: Profile,
  maxima: readonly LocalMaximum[],
  nth: number,
  base: BaselineLevel,
): Peak {
  const maximum = maxima[nth];
  const start = nth > 0 ? valleyBetween(profile, maxima[nth - 1], maximum) : 0;
  const end = nth + 1 < maxima.length ? valleyBetween(profile, maximum, maxima[nth + 1]) : profile.values.length - 1;
  const peak = measurePeak(profile, { maximum, start, end }, base);
  return isSaturated(profile, maximum) ? { ...peak, isSaturated: true } : peak;
}

/** Every peak of a profile, with its full width at half its height above the baseline. */
export function findPeaks(profile: Profile, baseline: Baseline): Peak[] {
  const base = { baseline, baselineValue: baselineValueOf(profile, baseline) };
  const maxima = findMaxima(profile);
  return maxima.map((_, nth) => measureMaximum(profile, maxima, nth, base)).filter(({ height }) => height > 0);
}
