import type { Grid } from '../image/image.ts';
import { planeAxes } from '../image/planes.ts';
import { clamp } from '../numerics/statistics.ts';
import type { Point, RegionShape } from '../study/annotations.ts';

export const isPoint = (shape: RegionShape): shape is Extract<RegionShape, { at: Point }> => 'at' in shape;
export const hundredths = (value: number): number => Number(value.toFixed(2)) + 0;

/** A region's point, or the middle of its box, in its own plane. */
export function middleOf(shape: RegionShape): Point {
  return isPoint(shape) ? shape.at : [(shape.from[0] + shape.to[0]) / 2, (shape.from[1] + shape.to[1]) / 2];
}

/** A shape that lies at `from`, moved to `to`. Both have one index for each axis. A point stays inside the scan. */
export function movedShape(
  shape: RegionShape,
  grid: Grid,
  from: readonly number[],
  to: readonly number[],
): RegionShape {
  const inside = to.map((index, axis) => clamp(index, 0, grid.shape[axis] - 1));
  const { axis, index } = shape.plane;
  const isInSlice = grid.shape.length === 3 && index !== 'mip';
  const plane = isInSlice ? { axis, index: Math.round(inside[axis]) + 0 } : shape.plane;
  const axes = planeAxes(grid, axis);
  if (isPoint(shape)) return { ...shape, plane, at: axes.map((each) => hundredths(inside[each])) as Point };
  const shifted = (corner: Point): Point =>
    axes.map((each, side) => hundredths(corner[side] + to[each] - from[each])) as Point;
  return { ...shape, plane, from: shifted(shape.from), to: shifted(shape.to) };
}
