import { coverageOf, hasLeftOut } from '../image/left-out.ts';
import { type Lines, linesAlong } from '../image/lines.ts';
import type { Raster } from '../image/resample.ts';
import { dot } from '../numerics/linear.ts';

/** Takes each line's least-squares offset and slope out of `values`. `places` are the samples' positions along the axis. */
function removeAlong(values: Float32Array, { stride, starts, lengths }: Lines, places: Float64Array): void {
  for (let line = 0; line < starts.length; line++) {
    const start = starts[line];
    const length = lengths[line];
    const first = Math.floor(start / stride) % places.length;
    const end = first + length;
    let sumX = 0;
    let sumY = 0;
    let sumXX = 0;
    let sumXY = 0;
    for (let i = first, at = start; i < end; i++, at += stride) {
      sumX += places[i];
      sumY += values[at];
      sumXX += places[i] * places[i];
      sumXY += places[i] * values[at];
    }
    const slope = length > 1 ? (length * sumXY - sumX * sumY) / (length * sumXX - sumX * sumX) : 0;
    const offset = (sumY - slope * sumX) / length;
    for (let i = first, at = start; i < end; i++, at += stride) values[at] -= offset + slope * places[i];
  }
}

/**
 * An x-space reconstruction sets each line's ends to zero, so a line's offset and slope say nothing about the tracer. The
 * function that this returns takes both out of values on the scan's grid, in place, for the lines along each of `axes`. With
 * no axes it takes out the mean. Pixels that the scan leaves out become zero. `positions` are for samples at uneven steps.
 */
export function baselineRemover(
  scan: Raster,
  axes: readonly number[],
  positions?: readonly (readonly number[])[],
): (values: Float32Array) => Float32Array {
  const along = axes.map((axis) => ({
    lines: linesAlong(scan, axis),
    places: Float64Array.from({ length: scan.shape[axis] }, (_, i) => positions?.[axis][i] ?? i),
  }));
  const isMasked = hasLeftOut(scan.data);
  const coverage = isMasked || axes.length === 0 ? coverageOf(scan.data) : null;
  return (values) => {
    for (const { lines, places } of along) removeAlong(values, lines, places);
    if (!coverage) return values;
    const level = axes.length === 0 ? dot(coverage, values) / dot(coverage, coverage) : 0;
    for (let i = 0; i < values.length; i++) values[i] = coverage[i] === 0 ? 0 : values[i] - level;
    return values;
  };
}
