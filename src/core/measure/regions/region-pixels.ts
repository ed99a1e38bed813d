import { InputError } from '../../errors.ts';
import { type Grid, type Image, stridesOf } from '../../image/image.ts';
import { planeAxes } from '../../image/planes.ts';
import type { Region } from '../../study/review.ts';
import { growRegion } from './region-growth.ts';
import { joinRuns, regionStatistics, type RegionStatistics, type Runs } from './runs.ts';

export type DrawnRegion = Exclude<Region, { kind: 'threshold' }>;

/** So that a pixel whose centre is on the outline is inside, whatever the rounding. */
const ON_OUTLINE = 1e-6;

/** The first and last slice that a drawn region takes in. One drawn on a projection takes in all. */
export function slicesOf({ shape }: Grid, { plane, extraSlices }: DrawnRegion): [number, number] {
  if (shape.length === 2) return [0, 0];
  const last = shape[plane.axis] - 1;
  if (plane.index === 'mip') return [0, last];
  return [Math.max(0, plane.index - extraSlices), Math.min(last, plane.index + extraSlices)];
}

/** The pixels whose centres lie inside a rectangle or an ellipse. */
export function drawnPixels(grid: Grid, region: DrawnRegion): Runs {
  const axes = planeAxes(grid, region.plane.axis);
  const strides = stridesOf(grid.shape);
  const [rowStride, columnStride] = axes.map((axis) => strides[axis]);
  const centre = [0, 1].map((axis) => (region.from[axis] + region.to[axis]) / 2);
  const radius = [0, 1].map((axis) => Math.abs(region.to[axis] - region.from[axis]) / 2 + ON_OUTLINE);
  const within = (axis: number, reach: number): number[] => [
    Math.max(0, Math.ceil(centre[axis] - reach)),
    Math.min(grid.shape[axes[axis]] - 1, Math.floor(centre[axis] + reach)),
  ];
  const [top, bottom] = within(0, radius[0]);
  const [firstSlice, lastSlice] = slicesOf(grid, region);
  const runs: [number, number][] = [];
  for (let row = top; row <= bottom; row++) {
    const share = region.kind === 'ellipse' ? Math.sqrt(Math.max(0, 1 - ((row - centre[0]) / radius[0]) ** 2)) : 1;
    const [left, right] = within(1, share * radius[1]);
    if (left > right) continue;
    if (columnStride === 1) {
      for (let slice = firstSlice; slice <= lastSlice; slice++) {
        const start = slice * strides[region.plane.axis] + row * rowStride;
        runs.push([start + left, start + right + 1]);
      }
    } else if (firstSlice <= lastSlice) {
      // Here the slices are the image's fastest axis.
      for (let column = left; column <= right; column++) {
        const start = row * rowStride + column * columnStride;
        runs.push([start + firstSlice, start + lastSlice + 1]);
      }
    }
  }
  return runs.sort((a, b) => a[0] - b[0]);
}

/** All background regions together. One that is itself grown from the background's SD cannot count. */
export function backgroundOf(image: Image, regions: readonly Region[]): RegionStatistics | null {
  const pixels = regions
    .filter(({ role }) => role === 'background')
    .map((region) =>
      region.kind === 'threshold' ? growRegion(image, region, null).pixels : drawnPixels(image, region),
    );
  return regionStatistics(image, joinRuns(pixels));
}

/** One byte per pixel, set inside the regions. Background regions are no part of it, and only set a threshold's level. */
export function supportMask(image: Image, regions: readonly Region[]): Uint8Array {
  const mask = new Uint8Array(image.data.length);
  for (const region of regions.filter(({ role }) => role !== 'background')) {
    const { pixels, problem } =
      region.kind === 'threshold'
        ? growRegion(image, region, backgroundOf(image, regions))
        : { pixels: drawnPixels(image, region), problem: null };
    if (problem) throw new InputError(`a support cannot be grown. ${problem}`);
    for (const [start, end] of pixels) mask.fill(1, start, end);
  }
  return mask;
}
