import { type Grid, stridesOf } from '../../image/image.ts';
import { type Plane, planeAxes } from '../../image/planes.ts';
import type { Runs } from './runs.ts';

/** Row and column of one end and then of the other, in the plane's pixels. */
export type Segment = readonly [number, number, number, number];

/** The region in a plane, or its shadow on a projection, with an empty border of one pixel. */
function paddedMask(grid: Grid, pixels: Runs, plane: Plane, rows: number, columns: number): Uint8Array {
  const mask = new Uint8Array((rows + 2) * (columns + 2));
  const strides = stridesOf(grid.shape);
  const [rowAxis, columnAxis] = planeAxes(grid, plane.axis);
  const slice = grid.shape.length === 3 && plane.index !== 'mip' ? plane.index : null;
  for (const [start, end] of pixels) {
    const place = (axis: number): number => Math.floor(start / strides[axis]) % grid.shape[axis];
    const first = (place(rowAxis) + 1) * (columns + 2) + place(columnAxis) + 1;
    const isAlongColumns = strides[columnAxis] === 1;
    const length = end - start;
    if (slice !== null && (slice < place(plane.axis) || slice >= place(plane.axis) + (isAlongColumns ? 1 : length)))
      continue;
    mask.fill(1, first, first + (isAlongColumns ? length : 1));
  }
  return mask;
}

function trace(grid: Grid, pixels: Runs, plane: Plane): Segment[] {
  const [rows, columns] = planeAxes(grid, plane.axis).map((axis) => grid.shape[axis]);
  const mask = paddedMask(grid, pixels, plane, rows, columns);
  const width = columns + 2;
  const segments: Segment[] = [];
  const openTops = new Int32Array(columns + 1).fill(-1);
  for (let row = 0; row <= rows; row++) {
    let openLeft = -1;
    for (let column = 0, index = (row + 1) * width + 1; column <= columns; column++, index++) {
      if (mask[index] !== mask[index - width]) openLeft = openLeft < 0 ? column : openLeft;
      else if (openLeft >= 0) {
        segments.push([row - 0.5, openLeft - 0.5, row - 0.5, column - 0.5]);
        openLeft = -1;
      }
      if (mask[index] !== mask[index - 1]) openTops[column] = openTops[column] < 0 ? row : openTops[column];
      else if (openTops[column] >= 0) {
        segments.push([openTops[column] - 0.5, column - 0.5, row - 0.5, column - 0.5]);
        openTops[column] = -1;
      }
    }
  }
  return segments;
}

const lastOutlines = new WeakMap<Runs, { key: string; segments: Segment[] }>();

/** The edges between a region's pixels and the others, with straight stretches joined. */
export function regionOutline(grid: Grid, pixels: Runs, plane: Plane): Segment[] {
  const key = `${grid.shape}/${plane.axis}/${plane.index}`;
  const last = lastOutlines.get(pixels);
  const segments = last?.key === key ? last.segments : trace(grid, pixels, plane);
  lastOutlines.set(pixels, { key, segments });
  return segments;
}
