import { join } from 'node:path';
import { positionOf } from '../../src/core/image/image.ts';
import { readSources } from '../../src/formats/io/disk.ts';
import { readScan } from '../../src/formats/read.ts';

export const placePath = (name) => join(import.meta.dirname, '../fixtures/faults/place', name);
export const readPlaced = (name) => readScan(readSources(placePath(name)));

export function lpsOf({ affineLps, shape }, index) {
  const at = [0, ...positionOf(index, shape), 1].slice(-4);
  return affineLps.slice(0, 3).map((row) => row.reduce((sum, value, i) => sum + value * at[i], 0));
}

export const brightestLps = (image) => lpsOf(image, image.data.indexOf(image.data.reduce((a, b) => Math.max(a, b))));

/** Each voxel as [value, x, y, z]. */
export const voxelsOf = (image) => Array.from(image.data, (value, index) => [value, ...lpsOf(image, index)]);

/** The scan with a value of its own in each voxel, by which that voxel is found again. */
export const numbered = (scan) => ({
  ...scan,
  frames: [{ ...scan.frames[0], data: scan.frames[0].data.map((_, index) => index + 1) }],
});

/** How far any voxel has moved, in millimetres. */
export function worstMove(before, after) {
  const [a, b] = [before, after].map((voxels) => voxels.toSorted(([one], [other]) => one - other));
  if (a.length !== b.length) return NaN;
  return Math.max(...a.map(([, ...at], i) => Math.hypot(...at.map((mm, axis) => mm - b[i][axis + 1]))));
}
