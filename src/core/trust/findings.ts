import { positionOf, statisticsOf, stridesOf } from '../image.ts';
import { fwhmOnLevel, transferOn } from '../methods/auto/blur.ts';

import { dot, withoutDrift } from '../methods/auto/drift.ts';
import { convolve, type Level } from '../methods/auto/level.ts';
import { robustSigma } from '../methods/auto/noise.ts';
import { smooth } from '../methods/auto/resample.ts';
import { scaleBy } from '../methods/scale.ts';
import { findLumps, type Lump } from './lumps.ts';
import { difference, spectrumOf, widthEffects, type Reblur } from './reblur.ts';
import { Regression } from './regression.ts';

/** Something in a result that its scan does not bear out, or the reverse. */
export interface Finding {
  readonly kind: 'spot' | 'dip' | 'missing';
  /** Index of a pixel of the level. */
  readonly at: number;
  /** A spot's share of the result's peak, a dip's of the lower side, or missing tracer's of the scan's peak. */
  readonly share: number;
}

const MOST_LUMPS = 24;
const MOST_DIPS = 8;
const MOST_PLACES = 12;
/** The least that is worth a warning, as a share of the peak: a spot, the sides of a dip, and missing tracer. */
const [LEAST_SPOT, LEAST_SIDES, LEAST_MISSING] = [0.15, 0.3, 0.025];
/** Standard deviations that confirm a feature. Missing tracer is looked for everywhere, so it needs more. */
const [CONFIRMING_SDS, MISSING_SDS] = [3, 8];
/** A peak of the scan stands this many times above the usual relief. */
const OVER_CLUTTER = 5;
/** A lump is not there if the scan holds less than this share of it. */
const LEAST_WEIGHT = 0.35;

/** A result, cut into lumps whose brightness the scan is free to choose. */
interface Case {
  readonly level: Level;
  /** Slightly smoothed, so that single pixels make no lumps. */
  readonly result: Float32Array;
  readonly fwhmPx: readonly number[];
  readonly lumps: readonly Lump[];
  readonly regression: Regression;
  /** The signal of some tracer, on the scale at which the whole result fits the scan. */
  readonly blur: (tracer: Float32Array) => Float32Array;
}

/** Each pixel's squared distance from one of them, in FWHMs. */
function distancesFrom(centre: number, { level: { shape, data }, fwhmPx }: Case): Float32Array {
  const squares = new Float32Array(data.length);
  const at = positionOf(centre, shape);
  stridesOf(shape).forEach((stride, axis) => {
    for (let i = 0; i < squares.length; i++)
      squares[i] += (((Math.floor(i / stride) % shape[axis]) - at[axis]) / fwhmPx[axis]) ** 2;
  });
  return squares;
}

/** Lumps that stand apart, and of which the scan holds little or nothing. */
function inventedSpots({ result, lumps, regression }: Case): Finding[] {
  return lumps.flatMap(({ peak, joint }, index) => {
    const share = result[peak] / result[lumps[0].peak];
    const standsApart = !joint || result[joint.at] < 0.5 * result[peak];
    const { value, sd } = regression.amountOf(index);
    return share >= LEAST_SPOT && standsApart && value < Math.max(LEAST_WEIGHT, CONFIRMING_SDS * sd)
      ? [{ kind: 'spot', at: peak, share }]
      : [];
  });
}

/** Dips between two lumps that the scan would rather have filled, or that are within its noise. */
function inventedDips(found: Case): Finding[] {
  const { result, lumps, regression } = found;
  const joined = lumps.flatMap(({ peak, joint, pixels }, index) =>
    joint && result[peak] >= LEAST_SIDES * result[lumps[0].peak]
      ? [{ peak, joint, pixels, weight: regression.amountOf(index).value }]
      : [],
  );
  return joined.slice(0, MOST_DIPS).flatMap(({ peak, joint, pixels, weight }) => {
    // A side that the scan does not hold makes no dip.
    if (weight < LEAST_WEIGHT) return [];
    const [top, bottom] = [result[peak], result[joint.at]];
    const distances = distancesFrom(joint.at, found);
    const shores = [pixels, joint.lump.pixels].map((side) =>
      side.reduce((nearest, i) => (result[i] >= 0.85 * top ? Math.min(nearest, distances[i]) : nearest), Infinity),
    );
    const reach = ((Math.sqrt(shores[0]) + Math.sqrt(shores[1])) / 2) ** 2;
    const filling = result.map(
      (value, i) => Math.max(Math.min((value * top) / bottom, top) - value, 0) * Math.max(1 - distances[i] / reach, 0),
    );
    const { value, sd } = regression.amountOfExtra(found.blur(filling));
    const share = 1 - bottom / top;
    return value > weight / 2 || weight - value < CONFIRMING_SDS * sd ? [{ kind: 'dip', at: joint.at, share }] : [];
  });
}

/** How far each place stands above its surroundings, at the scale of the PSF. A halo has no relief. */
function reliefOf(data: Float32Array, { level: { shape }, fwhmPx }: Case): Float32Array {
  const [fine, coarse] = [0.3, 0.8].map((share) =>
    smooth(
      { data, shape },
      fwhmPx.map((width) => share * width),
    ),
  );
  return difference(fine, coarse);
}

/** Places where the scan has a peak or a ridge, most of which is still in the residual, and the result is nearly empty. */
function missingTracer(found: Case): Finding[] {
  const { level, result, regression } = found;
  const { shape, drift } = level;
  const left = reliefOf(regression.residual, found);
  const seen = reliefOf(withoutDrift(level.data, shape, drift), found);
  const clutter = Math.min(robustSigma(seen), robustSigma(left));
  const [scanPeak, resultPeak] = [seen, result].map((values) => statisticsOf(values).max);
  return findLumps({ data: left, shape })
    .slice(0, MOST_PLACES)
    .flatMap(({ peak }) => {
      const share = Math.min(left[peak], seen[peak]) / scanPeak;
      const agree = left[peak] > 0.5 * seen[peak] && left[peak] < 1.5 * seen[peak];
      if (share < LEAST_MISSING || !agree || seen[peak] < OVER_CLUTTER * clutter) return [];
      const distances = distancesFrom(peak, found);
      const present = result.reduce((most, value, i) => (distances[i] < 0.1 ? Math.max(most, value) : most), 0);
      const { value, sd } = regression.amountOfExtra(
        found.blur(distances.map((square) => Math.exp(-8 * Math.min(square, 4)))),
      );
      const isLost = value > MISSING_SDS * sd && present < 0.5 * share * resultPeak;
      return isLost ? [{ kind: 'missing', at: peak, share }] : [];
    });
}

/** Asks the scan about each feature of a result. `sharp` is the result on the level. */
export function examine(level: Level, sharp: Float32Array, fit: Reblur): Finding[] {
  const { shape } = level;
  const { min, max } = statisticsOf(level.data);
  // A flat scan is all drift, and bears on nothing.
  if (max - min < 1e-5) return [];
  const spectrum = spectrumOf(level, sharp);
  const effects = widthEffects(level, spectrum, fit);
  const transfer = transferOn(level, fit.model);
  const blur = (tracer: Float32Array): Float32Array => {
    const signal = new Float32Array(tracer.length);
    convolve(level, spectrumOf(level, tracer, spectrum), transfer, signal);
    return signal;
  };
  const unscaled = blur(sharp);
  const gain = dot(unscaled, fit.blurred) / dot(unscaled, unscaled);
  if (gain > 0) scaleBy(transfer, gain);

  const fwhmPx = fwhmOnLevel(level, fit.model).map((width) => Math.max(width, 3));
  const result = smooth(
    { data: sharp, shape },
    fwhmPx.map((width) => width / 8),
  );
  const lumps = findLumps({ data: result, shape }).slice(0, MOST_LUMPS);
  const rest = sharp.slice();
  const patterns = lumps.map(({ pixels }) => {
    const part = new Float32Array(sharp.length);
    for (const i of pixels) [part[i], rest[i]] = [sharp[i], 0];
    return blur(part);
  });
  const regression = new Regression(level, [...patterns, blur(rest), ...effects]);
  const found = { level, result, fwhmPx, lumps, regression, blur };
  // With a brightness of its own, the faint remnant of a lost vial would explain that vial away.
  const asOne = new Regression(level, [fit.blurred, ...effects]);
  return [...missingTracer({ ...found, regression: asOne }), ...inventedSpots(found), ...inventedDips(found)];
}
