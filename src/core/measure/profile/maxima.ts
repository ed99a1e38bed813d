import { greatest } from 'd3-array';
import { noiseCovariance, noiseSd, type LineNoise } from '../../noise/along-line.ts';
import { lineStencil, whiteSdAt } from '../../noise/differences.ts';
import { blur, blurScale } from '../../numerics/smoothing.ts';
import { clamp, extremeIndex, quantileOf, sortedSample } from '../../numerics/statistics.ts';
import type { Profile } from './profile.ts';

/** Where a peak is, in samples, before it is measured. */
export interface LocalMaximum {
  readonly index: number;
  /** The stretch in which it stays above half of its prominence. */
  readonly first: number;
  readonly last: number;
  /** Above the profile's floor. */
  readonly height: number;
}

/** Shares of the tallest peak's height. A vial at a tenth of the brightest passes both, even on that one's tail. */
export const LEAST_HEIGHT = 0.05;
export const LEAST_PROMINENCE = 0.015;
/** A dip of less than this share of a peak's own height is a ripple on its top. */
const LEAST_DIP = 0.05;
/** A rise into the line's end that is lower than this share of the tallest peak is only something's tail. */
const LEAST_HEIGHT_AT_END = 0.3;
/** A lobe of ringing lies within this many of its own widths of the trough before it. */
const RINGING_REACH = 2.5;

/** So many samples give their noise to about a fifth. */
const ENOUGH_SAMPLES = 48;

/** How many standard deviations the extremes of so many independent samples of noise very seldom exceed. */
export function noiseReach(samples: number): number {
  return Math.sqrt(2 * Math.log(Math.max(samples, 8))) + 0.7;
}

/** For each sample, the lowest value between it and the nearest higher one on one side, or that side's end. */
function basesOf(values: Float64Array, direction: 1 | -1): Float64Array {
  const bases = new Float64Array(values.length);
  const stack = new Int32Array(values.length);
  let depth = 0;
  for (let i = direction > 0 ? 0 : values.length - 1; i >= 0 && i < values.length; i += direction) {
    let base = values[i];
    // Of two equal tops, only the first looks past the other, so that a dip between them is not overlooked.
    while (
      depth > 0 &&
      (direction > 0 ? values[stack[depth - 1]] < values[i] : values[stack[depth - 1]] <= values[i])
    ) {
      base = Math.min(base, bases[stack[--depth]]);
    }
    bases[i] = base;
    stack[depth++] = i;
  }
  return bases;
}

/** Tracer is never negative. So a low peak right behind a trough that is deeper than it is tall is ringing. */
function isRinging(values: Float64Array, maximum: LocalMaximum, tallest: number, floor: number): boolean {
  if (maximum.height > tallest / 3) return false;
  const reach = Math.ceil(RINGING_REACH * (maximum.last - maximum.first + 1));
  const first = Math.max(0, maximum.index - reach);
  const last = Math.min(values.length - 1, maximum.index + reach);
  return floor - values[extremeIndex(values, first, last, -1)] > 0.8 * maximum.height;
}

/** The noise that is met at a typical height on the peaks. */
interface PeakNoise {
  readonly noise: LineNoise;
  readonly height: number;
}

/** In counts, or after a threshold, the peaks are noisier than the background. */
function peakNoiseOf({ values, noise, samplesPerPixel }: Profile, background: number, range: number): PeakNoise {
  const margin = 4 * samplesPerPixel;
  const stride = Math.ceil(values.length / 1000);
  const raised: number[] = [];
  for (let i = margin; i < values.length - margin; i += stride) {
    if (values[i] > background + LEAST_HEIGHT * range) raised.push(i);
  }
  const high = raised.filter((i) => values[i] > background + range / 4);
  const centres = high.length >= ENOUGH_SAMPLES ? high : raised;
  const variance = whiteSdAt(values, centres, lineStencil(samplesPerPixel)) ** 2;

  const height = quantileOf(Float64Array.from(centres, (i) => values[i] - background).sort(), 0.5);
  // Peaks of a pixel or two are as rough as they are tall, and are no noise.
  if (!(variance > 2 * noise[0].variance && variance < (0.2 * height) ** 2)) return { noise, height: Infinity };
  return { noise: [{ ...noise[0], variance }, ...noise.slice(1)], height };
}

function maximaAtScale(profile: Profile, radius: number, background: number, onPeaks: PeakNoise): LocalMaximum[] {
  const values = blur(profile.values, radius);
  const end = values.length - 1;
  const smoothing = blurScale(radius);
  // Noise that is the same all along the line, such as one scan line's offset, makes no peaks.
  const [darkReach, brightReach] = [profile.noise, onPeaks.noise].map(
    (noise) =>
      Math.sqrt(noiseCovariance(noise, smoothing, 0) - noiseCovariance(noise, smoothing, end)) *
      noiseReach(values.length / profile.samplesPerPixel),
  );
  const floor = Math.max(background, values[extremeIndex(values, 0, end, -1)]);
  const top = values[extremeIndex(values, 0, end)];
  const tallest = top - floor;
  if (!(tallest > 1e-6 * Math.abs(top))) return [];
  const before = basesOf(values, 1);
  const after = basesOf(values, -1);
  const lowest = floor + Math.max(LEAST_HEIGHT * tallest, darkReach);
  const maxima: LocalMaximum[] = [];
  for (let index = 0; index <= end; index++) {
    const value = values[index];
    if (value < lowest || (index > 0 && values[index - 1] >= value) || (index < end && values[index + 1] > value))
      continue;
    const height = value - floor;
    // Counting noise grows with the height. At a threshold's edge, single pixels flicker with all of the peaks' noise.
    const reach = Math.max(
      darkReach,
      brightReach * Math.sqrt(clamp(height / onPeaks.height, radius === 0 ? 1 : 0.4, 3)),
    );
    // Mirrored ends are averaged over half as many samples.
    const isAtEnd = Math.min(index, end - index) < radius;
    const dip = Math.max((isAtEnd ? 2.1 : 1.7) * reach, LEAST_PROMINENCE * tallest, LEAST_DIP * height);
    let prominence = value - Math.max(before[index], after[index]);
    if (prominence < dip) {
      prominence = value - Math.min(before[index], after[index]);
      if (prominence < 1.25 * dip || height < LEAST_HEIGHT_AT_END * tallest) continue;
      const outward = before[index] > after[index] ? -1 : 1;
      let next = index + outward;
      while (next >= 0 && next <= end && (outward < 0 ? values[next] < value : values[next] <= value)) next += outward;
      if (next >= 0 && next <= end) continue;
    }
    const level = value - Math.min(prominence, height) / 2;
    let first = index;
    let last = index;
    while (first > 0 && values[first - 1] > level) first--;
    while (last < end && values[last + 1] > level) last++;
    const maximum = { index, first, last, height };
    if (!isRinging(values, maximum, tallest, floor)) maxima.push(maximum);
  }
  return maxima;
}

/** Reconstructed noise has heavier tails than a Gaussian. No source is far narrower than the blur of its neighbours. */
function withoutSpikes({ noise, samplesPerPixel }: Profile, maxima: readonly LocalMaximum[]): LocalMaximum[] {
  const widthOf = ({ first, last }: LocalMaximum): number => (last - first + 1) / samplesPerPixel;
  const tallest = greatest(maxima, ({ height }) => height);
  return maxima.filter(
    (maximum) =>
      !tallest || widthOf(maximum) > Math.min(3, widthOf(tallest) / 4) || maximum.height > 8 * noiseSd(noise),
  );
}

/**
 * The peaks whose prominence stands above the noise, in order. A broad, faint peak shows only once the noise is
 * averaged, so a noisy profile is searched again at coarser and coarser scales. The baseline plays no part.
 */
export function findMaxima(profile: Profile): LocalMaximum[] {
  const { values } = profile;
  if (values.length < 3) return [];
  const background = Math.min(0, quantileOf(sortedSample(values, 200), 0.5));
  const range = values[extremeIndex(values, 0, values.length - 1)] - background;
  const onPeaks = peakNoiseOf(profile, background, range);
  let maxima = maximaAtScale(profile, 0, background, onPeaks);
  for (let radius = profile.samplesPerPixel, finer = 0; radius <= values.length / 16; finer = radius, radius *= 3) {
    if (8 * noiseSd(onPeaks.noise.slice(0, 1), blurScale(finer)) < LEAST_PROMINENCE * range) break;
    for (const coarse of maximaAtScale(profile, radius, background, onPeaks)) {
      const within = maxima.filter(({ index }) => index >= coarse.first && index <= coarse.last);
      const covered = maxima.some(({ first, last }) => coarse.index >= first && coarse.index <= last);
      if (within.length === 0 && !covered) maxima.push(coarse);
      // Noise cuts a peak's stretch short. A coarser look that is still much finer than the peak knows it better.
      else if (within.length === 1 && coarse.last - coarse.first > 6 * radius) {
        const others = maxima.filter((maximum) => maximum !== within[0]);
        if (!others.some(({ first, last }) => coarse.index >= first && coarse.index <= last))
          maxima = [...others, coarse];
      }
    }
  }
  return withoutSpikes(profile, maxima).sort((a, b) => a.index - b.index);
}
