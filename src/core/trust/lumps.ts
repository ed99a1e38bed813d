import { statisticsOf, stridesOf } from '../image.ts';
import type { Raster } from '../methods/auto/resample.ts';

/** A peak of an image and the pixels that drain from it. */
export interface Lump {
  /** Index of its highest pixel. */
  readonly peak: number;
  /** Where it first meets a higher lump on the way down, if it does so above the floor. */
  joint: { at: number; lump: Lump } | null;
  readonly pixels: number[];
}

/** Shares of the image's peak: what is too dim to belong to any lump, and the least that a lump must stand out. */
const FLOOR = 0.03;
/** A peak is only a ripple on its neighbour unless the dip between them is this share of its own height. */
const LEAST_DIP = 0.3;

function neighboursOf(index: number, shape: readonly number[], strides: readonly number[]): number[] {
  let around = [index];
  strides.forEach((stride, axis) => {
    const at = Math.floor(index / stride) % shape[axis];
    const line = around;
    if (at > 0) around = around.concat(line.map((i) => i - stride));
    if (at < shape[axis] - 1) around = around.concat(line.map((i) => i + stride));
  });
  return around.slice(1);
}

/** Floods the image from the top down. Returns its lumps, the highest first. */
export function findLumps({ data, shape }: Raster): Lump[] {
  const floor = FLOOR * statisticsOf(data).max;
  const strides = stridesOf(shape);
  const order = [...data.keys()].filter((i) => data[i] > floor).sort((a, b) => data[b] - data[a]);
  const lumps: Lump[] = [];
  const owners = new Array<Lump | undefined>(data.length);
  const ripples = new Set<Lump>();
  /** The highest lump that this one is joined to so far. */
  const summitOf = (lump: Lump): Lump => (lump.joint ? summitOf(lump.joint.lump) : lump);

  for (const index of order) {
    const flooded = neighboursOf(index, shape, strides)
      .filter((i) => owners[i])
      .sort((a, b) => data[b] - data[a]);
    if (flooded.length === 0) {
      lumps.push((owners[index] = { peak: index, joint: null, pixels: [] }));
      continue;
    }
    const touching = [...new Set(flooded.map((i) => owners[i] as Lump))];
    owners[index] = touching[0];
    const highest = touching.reduce((a, b) => (data[summitOf(b).peak] > data[summitOf(a).peak] ? b : a));
    for (const lower of touching.map(summitOf)) {
      if (lower === summitOf(highest) || lower.joint) continue;
      lower.joint = { at: index, lump: highest };
      if (data[lower.peak] - data[index] < Math.max(LEAST_DIP * data[lower.peak], floor)) ripples.add(lower);
    }
  }

  const bodyOf = (lump: Lump): Lump => (ripples.has(lump) && lump.joint ? bodyOf(lump.joint.lump) : lump);
  for (const index of order) bodyOf(owners[index] as Lump).pixels.push(index);
  const kept = lumps.filter((lump) => !ripples.has(lump) && data[lump.peak] > 2 * floor);
  for (const { joint } of kept) if (joint) joint.lump = bodyOf(joint.lump);
  return kept;
}
