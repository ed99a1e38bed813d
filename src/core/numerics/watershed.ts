import { statisticsOf, stridesOf } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';

/** A peak of an image and the pixels that drain from it: one basin of the watershed of the negated image. */
export interface Basin {
  /** Index of its highest pixel. */
  readonly peak: number;
  /** Where it first meets a higher basin on the way down, if it does so above the floor. */
  saddle: { at: number; basin: Basin } | null;
  readonly pixels: number[];
}

/** A share of the image's peak: what is too dim to belong to any basin, and the least prominence of a peak. */
const MIN_BASIN_SHARE = 0.03;

/** A pixel, and those that touch it at a side, an edge or a corner. */
export function neighboursOf(index: number, shape: readonly number[], strides: readonly number[]): number[] {
  const around = [index];
  strides.forEach((stride, axis) => {
    const at = Math.floor(index / stride) % shape[axis];
    for (let nth = 0, count = around.length; nth < count; nth++) {
      if (at > 0) around.push(around[nth] - stride);
      if (at < shape[axis] - 1) around.push(around[nth] + stride);
    }
  });
  return around;
}

/** The pixels above `floor`, the highest first. */
function pixelsFromTop(data: Float32Array, floor: number): number[] {
  const pixels: number[] = [];
  for (let i = 0; i < data.length; i++) if (data[i] > floor) pixels.push(i);
  return pixels.sort((a, b) => data[b] - data[a]);
}

/** Floods the pixels above `floor` from the top down. Every peak gets a basin, the highest first, and every pixel an owner. */
export function flood(
  { data, shape }: Raster,
  floor: number,
): { basins: Basin[]; order: number[]; owners: (Basin | undefined)[] } {
  const strides = stridesOf(shape);
  const order = pixelsFromTop(data, floor);
  const basins: Basin[] = [];
  const owners = new Array<Basin | undefined>(data.length).fill(undefined);
  /** The highest basin that this one is joined to so far. */
  const rootOf = (basin: Basin): Basin => (basin.saddle ? rootOf(basin.saddle.basin) : basin);

  for (const index of order) {
    const flooded = neighboursOf(index, shape, strides).filter((i) => owners[i]);
    if (flooded.length === 0) {
      basins.push((owners[index] = { peak: index, saddle: null, pixels: [] }));
      continue;
    }
    owners[index] = owners[flooded[0]];
    // Nearly every pixel touches one basin alone, and needs no sorting.
    if (flooded.every((i) => owners[i] === owners[index])) continue;
    const touching = [...new Set(flooded.sort((a, b) => data[b] - data[a]).map((i) => owners[i] as Basin))];
    owners[index] = touching[0];
    const highest = touching.reduce((a, b) => (data[rootOf(b).peak] > data[rootOf(a).peak] ? b : a));
    for (const lower of touching.map(rootOf)) {
      if (lower === rootOf(highest) || lower.saddle) continue;
      lower.saddle = { at: index, basin: highest };
    }
  }
  return { basins, order, owners };
}

/** The basins, with the highest first. A peak whose prominence is less than `leastProminence` of its own height is merged into its neighbour. */
export function findBasins({ data, shape }: Raster, leastProminence = 0.3): Basin[] {
  const floor = MIN_BASIN_SHARE * statisticsOf(data).max;
  const { basins, order, owners } = flood({ data, shape }, floor);
  const merged = new Set(
    basins.filter(
      ({ peak, saddle }) => saddle && data[peak] - data[saddle.at] < Math.max(leastProminence * data[peak], floor),
    ),
  );
  const keptOf = (basin: Basin): Basin => (merged.has(basin) && basin.saddle ? keptOf(basin.saddle.basin) : basin);
  for (const index of order) keptOf(owners[index] as Basin).pixels.push(index);
  const kept = basins.filter((basin) => !merged.has(basin) && data[basin.peak] > 2 * floor);
  for (const { saddle } of kept) if (saddle) saddle.basin = keptOf(saddle.basin);
  return kept;
}

/** The pixels that are joined to a peak above half its height. */
export function halfMaximumRegion(data: Float32Array, shape: readonly number[], peak: number): number[] {
  const strides = stridesOf(shape);
  const region = new Set([peak]);
  for (const index of region)
    for (const next of neighboursOf(index, shape, strides)) if (data[next] > data[peak] / 2) region.add(next);
  return [...region];
}
