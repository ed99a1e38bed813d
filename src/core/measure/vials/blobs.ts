import { pixelCount, pixelSize, positionOf, statisticsOf, stridesOf, type Image } from '../../image/image.ts';
import { isSharpAndClipped } from '../../image/sharpness.ts';
import { quantileOf, sortedSample } from '../../numerics/statistics.ts';
import { flood } from '../../numerics/watershed.ts';
import { LEAST_HEIGHT, LEAST_PROMINENCE, noiseReach } from '../profile/maxima.ts';
import { boxAverages, denoised, exactCentre, withoutSpike } from './blob-cells.ts';
import { topsOnVessels } from './vessels.ts';

/** A bright spot in an image or a volume. Lists have one entry per axis, in pixels. */
export interface Blob {
  readonly centre: readonly number[];
  /** How far it reaches from its centre, at half of its prominence. */
  readonly reach: readonly number[];
  readonly height: number;
  /** It is a peak on a vessel, and no vial. */
  readonly isOnVessel?: boolean;
}

/** The search runs on box averages, with at most this many cells along an axis of an image and of a volume. */
const MAX_CELLS = { 2: 256, 3: 64 } as Record<number, number>;
const MAX_BLOBS = 200;
/** More lone pixels than this are the picture, and not faults in it. */
const MAX_SPIKES = 5;
/** A rise of less than this share of a spot's own height is a ripple on something larger. */
const LEAST_DIP = 0.1;

/** A system matrix leaves artefacts of up to this share of the brightest spot. A faint vial is this many times as high as they are. */
const MAX_ARTEFACT_SHARE = 0.15;
const MIN_HEIGHT_OVER_ARTEFACTS = 1.5;

/**
 * The least height of a spot in a sharp image, from the heights of all its peaks in falling order. Artefacts come in every
 * height from the noise upwards, so a faint spot counts only above a clear gap.
 */
function heightAboveArtefacts(heights: readonly number[]): number {
  const aboveGap = heights.findLast(
    (height, nth) =>
      height >= LEAST_HEIGHT * heights[0] && height >= MIN_HEIGHT_OVER_ARTEFACTS * (heights[nth + 1] ?? 0),
  );
  return Math.min(aboveGap ?? Infinity, MAX_ARTEFACT_SHARE * heights[0]);
}

/** The centre of mass of what lies above `level` around a top, and how far that reaches. */
function extentAbove(values: Float32Array, shape: readonly number[], top: number, level: number): Omit<Blob, 'height'> {
  const strides = stridesOf(shape);
  const moments = shape.map(() => 0);
  const lows = [...shape];
  const highs = shape.map(() => 0);
  const members = new Set([top]);
  let mass = 0;
  for (const index of members) {
    const weight = values[index] - level;
    mass += weight;
    positionOf(index, shape).forEach((place, axis) => {
      moments[axis] += weight * place;
      [lows[axis], highs[axis]] = [Math.min(lows[axis], place), Math.max(highs[axis], place)];
      if (place > 0 && values[index - strides[axis]] > level) members.add(index - strides[axis]);
      if (place < shape[axis] - 1 && values[index + strides[axis]] > level) members.add(index + strides[axis]);
    });
  }
  return {
    centre: moments.map((moment) => moment / mass),
    reach: lows.map((low, axis) => (highs[axis] - low + 1) / 2),
  };
}

/** As along a profile: a faint spot is ringing if a trough as deep as it is tall lies between it and a bright one. */
function isRinging(
  values: Float32Array,
  shape: readonly number[],
  top: number,
  source: number,
  floor: number,
): boolean {
  const from = positionOf(top, shape);
  const to = positionOf(source, shape);
  const strides = stridesOf(shape);
  const steps = Math.max(...from.map((place, axis) => Math.abs(to[axis] - place)));
  for (let step = 1; step < steps; step++) {
    const index = from.reduce(
      (sum, place, axis) => sum + Math.round(place + ((to[axis] - place) * step) / steps) * strides[axis],
      0,
    );
    if (floor - values[index] > 0.8 * (values[top] - floor)) return true;
  }
  return false;
}

function blobsOf(image: Image): Blob[] {
  const factors = image.shape.map((length) => Math.ceil(length / MAX_CELLS[image.shape.length]));
  const cells = boxAverages(image, factors);
  const { shape } = cells;
  const { values, sd } = denoised(cells);
  const { min, max } = statisticsOf(values);
  const floor = Math.max(min, Math.min(0, quantileOf(sortedSample(values, 5000), 0.5)));
  const tallest = max - floor;
  if (!(tallest > 1e-6 * Math.abs(max))) return [];
  const reach = sd * noiseReach(values.length);
  // Noise alone spans up to twice its reach.
  if (max - min < 2.1 * reach) return [];
  const lowest = floor + 0.01 * tallest;
  const { basins } = flood({ data: values, shape }, lowest);
  const isSharp = isSharpAndClipped(image);
  const heights = basins.map(({ peak }) => values[peak] - floor);
  const leastHeight = isSharp ? heightAboveArtefacts(heights) : LEAST_HEIGHT * tallest;
  const tops = basins
    .map(({ peak, saddle }) => [peak, saddle ? values[saddle.at] : lowest])
    .filter(([top, saddle]) => {
      const height = values[top] - floor;
      // A sharp image has no tails to lift its noise, so there a spot's height shows it and a deep dip sets it apart.
      const overNoise = isSharp && height > 1.25 * reach ? Math.min(1.25 * reach, height / 3) : 1.25 * reach;
      const needed = Math.max(overNoise, LEAST_PROMINENCE * tallest, LEAST_DIP * height);
      return height >= leastHeight && values[top] - saddle >= needed;
    });
  const size = pixelSize(image);
  const distance = (a: number, b: number): number =>
    Math.hypot(
      ...positionOf(a, shape).map((place, axis) => (place - positionOf(b, shape)[axis]) * factors[axis] * size[axis]),
    );
  const onVessels = topsOnVessels(
    { data: values.map((value) => value - floor), shape },
    tops.slice(0, MAX_BLOBS).map(([top, saddle]) => ({ pixel: top, saddleHeight: saddle - floor })),
    size.map((step, axis) => step * factors[axis]),
  );
  return tops.slice(0, MAX_BLOBS).flatMap(([top, saddle], _, kept) => {
    const height = values[top] - floor;
    const brighter = kept.map(([other]) => other).filter((other) => values[other] - floor > 3 * height);
    const source = brighter.sort((a, b) => distance(a, top) - distance(b, top)).at(0);
    if (source !== undefined && isRinging(values, shape, top, source, floor)) return [];
    const prominence = values[top] - saddle;
    const { centre } = extentAbove(
      values,
      shape,
      top,
      values[top] - Math.min(prominence / 2, Math.max(prominence / 8, 4 * sd)),
    );
    const extent = extentAbove(values, shape, top, values[top] - prominence / 2);
    const inPixels = centre.map((place, axis) => Math.min(image.shape[axis] - 1, (place + 0.5) * factors[axis] - 0.5));
    const reachPx = extent.reach.map((cellCount, axis) => cellCount * factors[axis]);
    const isCoarse = factors.some((factor, axis) => factor > 1 && extent.reach[axis] <= 2);
    const isSmall = pixelCount(reachPx) < 2000;
    return [
      {
        centre: isCoarse && isSmall ? exactCentre(image, inPixels, reachPx) : inPixels,
        reach: reachPx,
        height,
        isOnVessel: onVessels.has(top),
      },
    ];
  });
}

/** The spots whose prominence stands above the noise. A hot pixel is one of them, but does not hide the others. */
export function findBlobs(image: Image): Blob[] {
  const spikes: Blob[] = [];
  let rest = image;
  for (let spike = withoutSpike(rest); spike; spike = withoutSpike(rest)) {
    if (spikes.length === MAX_SPIKES) return blobsOf(image);
    const reach = image.shape.map(() => 0.5);
    spikes.push({ centre: positionOf(spike.index, image.shape), reach, height: image.data[spike.index] });
    rest = spike.rest;
  }
  const others = spikes.length > 0 ? blobsOf(rest) : [];
  return others.length > 0 ? [...others, ...spikes] : blobsOf(image);
}
