import { sum } from 'd3-array';
import type { Raster } from '../image/resample.ts';
import { solveSymmetric } from '../numerics/linear.ts';
import { type Background, backgroundDifferences, darkestDifferences } from './background.ts';
import { looksLikeNoise, medianSd, weightsFor, type Lags } from './differences.ts';
import { correlationAt, type Correlation } from './model.ts';

// Between neighbours, differences see only white noise. As the lag doubles they rise to the full size of correlated noise
// and level off there, at the variogram's sill. On objects they rise without end, and have all sizes.

/** The size of the differences at some lags. */
interface Sample {
  readonly lags: Lags;
  readonly sd: number;
}

/** Differences have levelled off once doubling the lag raises them by less than this. Smooth objects give 16. */
const LEVELLED_OFF = 1.25;
/** A rise by this factor, all of it through differences that look like noise, need not be seen to end. */
const STEEP_RISE = 10;
/** It must slow to this factor for a doubling, though. The tails of bright sources keep rising by seven or more. */
const SLOWED_RISE = 6.5;
/** The sill is put no higher than this multiple of the largest differences that were seen. */
const MOST_EXTRAPOLATION = 2.5;
/** A doubling that raises differences by less than this has reached the correlation length, so the sill follows from it. */
const RISE_NEAR_SILL = 7.5;
/** Noise on a scan's tails is told from crowded objects by being this many times smaller than the tails' spread. */
const MIN_TAILS_OVER_NOISE = 1.8;
/** Up to this first rise, the differences between neighbours see white noise. */
const WHITE_RISE = 1.5;
/** The fit takes the lags from the sill's down to those this many times shorter. */
const MAX_LAG_RATIO = 8;
/** Correlation lengths to try, in pixels. */
const LENGTHS = [0, ...Array.from({ length: 48 }, (_, i) => 0.3 * 1.1 ** i)];
/** The sill goes with a high power of the length, so the best lengths are then tried with these factors. */
const FINE_FACTORS = [0.94, 0.955, 0.97, 0.985, 1.015, 1.03, 1.045, 1.06];

/** The share of correlated noise's variance that differences at these lags see. */
function shareSeen(lags: Lags, correlationPx: readonly number[]): number {
  const weights = weightsFor(lags);
  let product = 1;
  lags.forEach((lag, axis) => {
    if (lag === 0 || correlationPx[axis] === 0) return;
    let sum = 0;
    weights.forEach((a, i) =>
      weights.forEach((b, j) => (sum += a * b * correlationAt((i - j) * lag, correlationPx[axis]))),
    );
    product *= sum;
  });
  return product;
}

/** The variance of the differences at these lags. */
export function varianceSeen({ sd, whiteSd, correlationPx }: Correlation, lags: Lags): number {
  return whiteSd ** 2 + (sd ** 2 - whiteSd ** 2) * shareSeen(lags, correlationPx);
}

/** Once noise has slowed, its next rise is under half as large, or nearly none. Objects keep it from falling so far. */
function isOvertaken(rise: number, next: number): boolean {
  return next > (rise < SLOWED_RISE ? Math.min(Math.max(0.7 * rise, 1.6), rise) : rise);
}

/** The index at which the first rise levels off, or is overtaken by the objects' own. Zero if the noise is white. */
function sillOf(samples: readonly Sample[]): number {
  const sizes = samples.map(({ sd }) => sd);
  const rises = sizes.slice(1).map((size, nth) => size / sizes[nth]);
  const start = rises.findIndex((rise, nth) => rise > (nth === 0 ? 1.15 : 1.15 * LEVELLED_OFF));
  if (start < 0) return 0;
  const level = rises.findIndex((rise, nth) => nth > start && rise < LEVELLED_OFF);
  const overtaken = rises.findIndex(
    (rise, nth) => nth > start && rise < rises[nth - 1] && isOvertaken(rise, rises[nth + 1]),
  );
  const ends = [level, overtaken].filter((nth) => nth >= 0);
  const sill = ends.length > 0 ? Math.min(...ends) + 1 : rises.length;
  // Above a floor of white noise, only a rise that ends along every axis is noise, or one that is steep and then slows.
  const endsClearly = level >= 0 && samples[level + 1].lags.every((lag, axis) => lag === 2 * samples[level].lags[axis]);
  const isSlowing = rises[sill - 1] < Math.min(SLOWED_RISE, rises[sill - 2]);
  const isSteep = sizes[rises.length] >= STEEP_RISE * sizes[0];
  return rises[0] > WHITE_RISE || endsClearly || (isSteep && isSlowing) ? sill : 0;
}

/** The white and correlated variances that fit best with these lengths, by least squares on relative errors, up to `mostSd`. */
function fitVariances(
  samples: readonly Sample[],
  correlationPx: readonly number[],
  mostSd: number,
): Correlation & { error: number } {
  const rows = samples.map(({ lags, sd }) => [1 / sd ** 2, shareSeen(lags, correlationPx) / sd ** 2]);
  const total = (i: number): number => sum(rows, (row) => row[i]);
  const gram = [0, 1].map((i) => [0, 1].map((j) => sum(rows, (row) => row[i] * row[j])));
  let [white, shared] = solveSymmetric(gram, [total(0), total(1)]);
  if (white < 0) [white, shared] = [0, total(1) / gram[1][1]];
  if (!(shared > 0)) [white, shared] = [total(0) / gram[0][0], 0];
  shared = Math.max(0, Math.min(shared, mostSd ** 2 - white));
  const error = sum(rows, ([a, b]) => Math.log(a * white + b * shared) ** 2);
  return { sd: Math.sqrt(white + shared), whiteSd: Math.sqrt(white), correlationPx, error };
}

/** First one length for all the axes, and then, with `byAxis`, each axis in turn. */
function fitLengths(samples: readonly Sample[], top: Lags, mostSd: number, byAxis = true): Correlation {
  const axes = [...top.keys()].filter((axis) => top[axis] > 0);
  let best = fitVariances(
    samples,
    top.map(() => 0),
    mostSd,
  );
  for (const varied of [axes, ...(byAxis ? [...axes, ...axes] : []).map((axis) => [axis])]) {
    const kept = best.correlationPx;
    for (const length of LENGTHS) {
      if (varied.every((axis) => length > top[axis])) break;
      const trial = fitVariances(
        samples,
        kept.map((old, axis) => (varied.includes(axis) ? Math.min(length, top[axis]) : old)),
        mostSd,
      );
      if (trial.error < best.error) best = trial;
    }
  }
  const coarse = best.correlationPx;
  for (const factor of FINE_FACTORS) {
    const trial = fitVariances(
      samples,
      coarse.map((length, axis) => Math.min(factor * length, top[axis])),
      mostSd,
    );
    if (trial.error < best.error) best = trial;
  }
  return best;
}

/**
 * As much noise as the darkest part of a scan proves. Tracer leaves only smooth tails there, so the shortest lags see noise
 * alone, and their rise says how large it is. Crowded objects would be as large as the spread of those tails.
 */
function sdOnTails(image: Raster, diagonal: readonly Sample[], { spread }: Background): number {
  const samples: Sample[] = [];
  for (const { lags } of diagonal) {
    const differences = darkestDifferences(image, lags);
    const sd = medianSd(differences);
    if (sd === 0 || !looksLikeNoise(differences)) return 0;
    // A white part, a correlated part and its length take three lags to tell apart.
    const isNearSill = samples.length >= 2 && sd < RISE_NEAR_SILL * samples[samples.length - 1].sd;
    samples.push({ lags, sd });
    if (!isNearSill) continue;
    const fit = fitLengths(samples, lags, Infinity, false);
    const isSmooth = samples[1].sd > WHITE_RISE * samples[0].sd;
    // The darkest part has few independent pixels, so the fit is believed only halfway beyond what was seen.
    const provenSd = Math.sqrt(sd * fit.sd);
    return isSmooth && spread > MIN_TAILS_OVER_NOISE * provenSd ? provenSd : 0;
  }
  return 0;
}

/** Splits the noise into its white and its correlated part, given what the differences between neighbours see. */
export function fitVariogram(image: Raster, background: Background, neighbours: Sample): Correlation {
  const white = { sd: neighbours.sd, whiteSd: neighbours.sd, correlationPx: image.shape.map(() => 0) };
  if (neighbours.sd === 0) return white;
  const differencesWith = (lags: Lags): Float64Array => backgroundDifferences(image, lags, background, neighbours.sd);
  const fits = (lag: number, axis: number): boolean =>
    lag * (weightsFor(neighbours.lags).length + 1) <= image.shape[axis];

  const diagonal = [neighbours];
  for (let { lags } = neighbours; lags.some((lag, axis) => lag > 0 && fits(2 * lag, axis));) {
    lags = lags.map((lag, axis) => (fits(2 * lag, axis) ? 2 * lag : lag));
    const differences = differencesWith(lags);
    const sd = medianSd(differences);
    // Tracer only adds, so noise can be little larger than the spread of the darkest pixels.
    if (sd === 0 || sd > 2 * background.spread || !looksLikeNoise(differences)) break;
    diagonal.push({ lags, sd });
  }
  const samples = diagonal.slice(0, sillOf(diagonal) + 1);
  const top = samples[samples.length - 1];
  if (top === neighbours) return white;

  // Shortening one axis's lag at a time tells the axes' lengths apart.
  const axes = [...top.lags.keys()].filter((axis) => top.lags[axis] > 0);
  for (const axis of axes.length > 1 ? axes : []) {
    for (let lag = 1; lag < top.lags[axis]; lag *= 2) {
      const lags = top.lags.with(axis, lag);
      const sd = medianSd(differencesWith(lags));
      if (sd > 0) samples.push({ lags, sd });
    }
  }
  // The background shows the noise's size by itself. A fit that passed it would also overshoot the length.
  const plausibleSd = background.isSparse
    ? Infinity
    : Math.max(background.plausibleSd, sdOnTails(image, diagonal, background));
  const inBackground = Math.min(1.2 * background.spread, plausibleSd);
  // Shorter lags would make the fit depend on how finely the same noise was sampled.
  const nearSill = samples.filter(({ lags }) => lags.every((lag, axis) => MAX_LAG_RATIO * lag >= top.lags[axis]));
  const extrapolated = MOST_EXTRAPOLATION * top.sd;
  const { whiteSd, correlationPx, ...fit } = fitLengths(
    nearSill,
    top.lags,
    inBackground < extrapolated ? inBackground : Infinity,
  );
  const sd = Math.min(fit.sd, extrapolated, inBackground);
  return sd > 1.1 * neighbours.sd ? { sd, whiteSd: Math.min(whiteSd, sd, neighbours.sd), correlationPx } : white;
}
