import { formatLength } from '../../display/numbers.ts';
import { pixelSize, unitOf, type Grid } from '../../image/image.ts';
import { planeGrid, type Plane } from '../../image/planes.ts';
import type { Point } from '../../study/annotations.ts';

/** In the pixels of a plane. The functions here take that plane's own 2-D grid. */
export interface Line {
  readonly from: Point;
  readonly to: Point;
}

/** From one point to another, in the grid's unit. */
function offsetOf(grid: Grid, from: Point, to: Point): Point {
  const [height, width] = pixelSize(grid);
  return [(to[0] - from[0]) * height, (to[1] - from[1]) * width];
}

export function lineLength(grid: Grid, { from, to }: Line): number {
  return Math.hypot(...offsetOf(grid, from, to));
}

/** The point at a distance from the line's start. */
export function pointAlong(grid: Grid, line: Line, position: number): Point {
  const share = position / (lineLength(grid, line) || 1);
  const { from, to } = line;
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** How far along a line a point lies, and how far to its side. */
export function projectOnLine(grid: Grid, line: Line, point: Point): { position: number; aside: number } {
  const [down, across] = offsetOf(grid, line.from, line.to);
  const [row, column] = offsetOf(grid, line.from, point);
  const length = Math.hypot(down, across) || 1;
  return { position: (row * down + column * across) / length, aside: Math.abs(row * across - column * down) / length };
}

/** The line through `centre` that runs `reach` to each side at right angles to `line`, in space and not in pixels. */
export function lineAcross(grid: Grid, line: Line, centre: Point, reach: number): Line {
  const [down, across] = offsetOf(grid, line.from, line.to);
  const [height, width] = pixelSize(grid);
  const scale = reach / Math.hypot(down, across);
  const rows = (across * scale) / height;
  const columns = (-down * scale) / width;
  return { from: [centre[0] - rows, centre[1] - columns], to: [centre[0] + rows, centre[1] + columns] };
}

/**
 * The stretch of the endless line through `line` that lies within `margin` pixels of the outermost pixel centres,
 * where 0 is `from` and 1 is `to`. If the line misses the image, the first number is the greater.
 */
export function stretchInside(grid: Grid, { from, to }: Line, margin: number): [number, number] {
  let enter = -Infinity;
  let leave = Infinity;
  for (const axis of [0, 1]) {
    const low = -margin;
    const high = grid.shape[axis] - 1 + margin;
    const travel = to[axis] - from[axis];
    if (travel === 0) {
      if (from[axis] < low || from[axis] > high) return [1, 0];
      continue;
    }
    const shares = [(low - from[axis]) / travel, (high - from[axis]) / travel];
    [enter, leave] = [Math.max(enter, Math.min(...shares)), Math.min(leave, Math.max(...shares))];
  }
  return [enter, leave];
}

/** A ruler's length with its unit. It takes the whole image's grid. */
export function rulerText(grid: Grid, ruler: Line & { readonly plane: Plane }): string {
  return formatLength(lineLength(planeGrid(grid, ruler.plane.axis), ruler), unitOf(grid));
}

/** Where a line starts on the axis of a profile that was read from a table. Positions are shown from there. Else zero. */
export function lineOrigin(grid: Grid, { from, to }: Line): number {
  const axis = grid.shape[0] === 1 ? 1 : 0;
  const { abscissa } = grid;
  if (!abscissa || pixelSize(grid)[axis] !== abscissa.step || to[axis] <= from[axis]) return 0;
  return abscissa.start + from[axis] * abscissa.step;
}
