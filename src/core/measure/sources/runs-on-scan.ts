import { cross, range } from 'd3-array';
import { positionOf } from '../../image/image.ts';
import { inThreeAxes } from '../../image/place.ts';
import { joinRuns, type Runs } from '../regions/runs.ts';

/** The scan's pixels whose centres lie in these working pixels. */
export function runsOnScan(pixels: readonly number[], workingShape: readonly number[], shape: readonly number[]): Runs {
  const runs = pixels.flatMap((pixel) => {
    const spans = positionOf(pixel, workingShape).map((index, axis) =>
      [index, index + 1].map((edge) => Math.round((edge * shape[axis]) / workingShape[axis])),
    );
    const [slices, rows, [left, right]] = inThreeAxes(spans, [0, 1]);
    const [, height, width] = inThreeAxes(shape, 1);
    return cross(range(slices[0], slices[1]), range(rows[0], rows[1]), (slice, row): [number, number] => {
      const start = (slice * height + row) * width;
      return [start + left, start + right];
    });
  });
  return joinRuns([runs]);
}
