import { pairs } from 'd3-array';
import { InputError } from '../../errors.ts';
import { type Grid, type Image, pixelSize, stridesOf } from '../../image/image.ts';
import { planeAxes } from '../../image/planes.ts';
import { outlinePoints, type RegionShape } from '../../study/annotations.ts';
import { growRegion } from './region-growth.ts';
import { joinRuns, regionStatistics, type RegionStatistics, type Runs } from './runs.ts';

export type DrawnRegion = Exclude<RegionShape, { kind: 'threshold' | 'source' }>;

/** So that a pixel whose centre is on the outline is inside, whatever the rounding. */
const ON_OUTLINE = 1e-6;

/** How many slices a sphere reaches on each side of its own. */
function sphereReach(grid: Grid, { plane, from, to }: DrawnRegion): number {
  const radii = planeAxes(grid, plane.axis).map(
    (axis, nth) => (Math.abs(to[nth] - from[nth]) / 2) * pixelSize(grid)[axis],
  );
  return (radii[0] + radii[1]) / 2 / pixelSize(grid)[plane.axis] + ON_OUTLINE;
}

/** The first and last slice that a drawn region takes in. One drawn on a projection takes in all. */
export function slicesOf(grid: Grid, region: DrawnRegion): [number, number] {
  if (grid.shape.length === 2) return [0, 0];
  const { axis, index } = region.plane;
  const last = grid.shape[axis] - 1;
  if (index === 'mip') return [0, last];
  const reach = region.kind === 'sphere' ? Math.floor(sphereReach(grid, region)) : region.extraSlices;
  return [Math.max(0, index - reach), Math.min(last, index + reach)];
}

/** For a slice and a row, the stretches of columns that lie inside a region. */
function spansOf(grid: Grid, region: DrawnRegion): (slice: number, row: number) => number[][] {
  if (region.kind === 'outline') {
    const points = outlinePoints(region);
    return (_, row) => {
      const crossings = points.flatMap(([y0, x0], nth) => {
        const [y1, x1] = points[(nth + 1) % points.length];
        return y0 <= row !== y1 <= row ? x0 + ((row - y0) / (y1 - y0)) * (x1 - x0) : [];
      });
      return pairs(crossings.sort((a, b) => a - b)).filter((__, nth) => nth % 2 === 0);
    };
  }
  const { kind, from, to, plane } = region;
  const centre = [0, 1].map((axis) => (from[axis] + to[axis]) / 2);
  const radius = [0, 1].map((axis) => Math.abs(to[axis] - from[axis]) / 2 + ON_OUTLINE);
  return (slice, row) => {
    const depth =
      kind === 'sphere' && grid.shape.length === 3 && plane.index !== 'mip'
        ? (slice - plane.index) / sphereReach(grid, region)
        : 0;
    const left = kind === 'rectangle' ? 1 : 1 - depth ** 2 - ((row - centre[0]) / radius[0]) ** 2;
    return left < 0 ? [] : [[-1, 1].map((side) => centre[1] + side * radius[1] * Math.sqrt(left))];
  };
}

/** The pixels whose centres lie inside a drawn region. */
export function drawnPixels(grid: Grid, region: DrawnRegion): Runs {
  const axes = planeAxes(grid, region.plane.axis);
  const strides = stridesOf(grid.shape);
  const [rowStride, columnStride] = axes.map((axis) => strides[axis]);
  const within = (axis: number, ends: readonly number[]): number[] => [
    Math.max(0, Math.ceil(Math.min(...ends))),
    Math.min(grid.shape[axes[axis]] - 1, Math.floor(Math.max(...ends))),
  ];
  const [top, bottom] = within(
    0,
    [region.from[0], region.to[0]].flatMap((end) => [end - ON_OUTLINE, end + ON_OUTLINE]),
  );
  const [firstSlice, lastSlice] = slicesOf(grid, region);
  const spansAt = spansOf(grid, region);
  // Where the slices are the image's fastest axis and all alike, one run goes through them all.
  const depth = columnStride > 1 && region.kind !== 'sphere' ? Math.max(1, lastSlice - firstSlice + 1) : 1;
  const runs: [number, number][] = [];
  for (let slice = firstSlice; slice <= lastSlice; slice += depth) {
    for (let row = top; row <= bottom; row++) {
      const start = slice * strides[region.plane.axis] + row * rowStride;
      for (const [left, right] of spansAt(slice, row).map((span) => within(1, span))) {
        if (columnStride === 1 && left <= right) runs.push([start + left, start + right + 1]);
        for (let column = left; columnStride > 1 && column <= right; column++)
          runs.push([start + column * columnStride, start + column * columnStride + depth]);
      }
    }
  }
  return joinRuns([runs]);
}

/** All background regions together. One that is itself grown from the background's SD cannot count. */
export function backgroundOf(image: Image, regions: readonly RegionShape[]): RegionStatistics | null {
  const pixels = regions
    .filter(
      (region): region is Exclude<RegionShape, { kind: 'source' }> =>
        region.role === 'background' && region.kind !== 'source',
    )
    .map((region) =>
      region.kind === 'threshold' ? growRegion(image, region, null).pixels : drawnPixels(image, region),
    );
  return regionStatistics(image, joinRuns(pixels));
}

/** One byte per pixel, set inside the regions. Background regions are no part of it, and only set a threshold's level. */
export function supportMask(image: Image, regions: readonly RegionShape[]): Uint8Array {
  const mask = new Uint8Array(image.data.length);
  for (const region of regions.filter(({ role }) => role !== 'background')) {
    if (region.kind === 'source') continue;
    const { pixels, problem } =
      region.kind === 'threshold'
        ? growRegion(image, region, backgroundOf(image, regions))
        : { pixels: drawnPixels(image, region), problem: null };
    if (problem) throw new InputError(`a support cannot be grown. ${problem}`);
    for (const [start, end] of pixels) mask.fill(1, start, end);
  }
  return mask;
}
