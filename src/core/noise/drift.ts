import { coverageOf, hasLeftOut } from '../image/left-out.ts';
import { bundlesOf, type Lines, linesAlong } from '../image/lines.ts';
import type { Raster } from '../image/resample.ts';
import { baselineRemover } from './baselines.ts';

/**
 * The slow part of a scan that says nothing about its tracer. An x-space reconstruction cannot recover each line's
 * offset and slope, and joining its patches adds a random walk: with white noise, the variance of a line's k-th cosine
 * coefficient is σ²·(1 + (knee/k)²). Any other scan may still have a background that is slow along every axis at once.
 */
export interface Drift {
  /** The axis along which the lines run, or null for a background. */
  readonly axis: number | null;
  readonly knee: number;
  /** Further axes along which each line's offset and slope are to be discounted, as where two scans were summed. */
  readonly crossAxes?: readonly number[];
}

/** The axes along which each line has a baseline of its own. */
export function baselineAxesOf({ axis, crossAxes = [] }: Drift): number[] {
  return [...new Set([...(axis === null ? [] : [axis]), ...crossAxes])];
}

/** For each axis along which drift is slow, the κ of its low-pass filter κ·(κ + L)⁻¹, with L the second difference. */
export function lowPassesOf(shape: readonly number[], drift: Drift): { axis: number; kappa: number }[] {
  const axes = drift.axis === null ? [...shape.keys()].filter((axis) => shape[axis] > 1) : [drift.axis];
  return axes.map((axis) => ({ axis, kappa: ((Math.PI * drift.knee) / shape[axis]) ** 2 }));
}

/** The low-pass filter along some lines, in place, by the Thomas algorithm. Only a line's last pivot depends on its length. */
function lowPassAlong(lines: Lines, longest: number, kappa: number): (values: Float32Array) => void {
  const { stride } = lines;
  const bundles = bundlesOf(lines);
  const inversePivots = new Float64Array(longest);
  for (let i = 0; i < longest; i++) inversePivots[i] = 1 / (kappa + (i > 0 ? 2 - inversePivots[i - 1] : 1));
  return (values) => {
    for (const { start, length, count, step } of bundles) {
      const span = count * step;
      for (let i = 0, first = start; i < length; i++, first += stride) {
        const inversePivot = i < length - 1 ? inversePivots[i] : 1 / (1 / inversePivots[i] - 1);
        const own = kappa * inversePivot;
        const carried = i > 0 ? inversePivot : 0;
        const back = i > 0 ? stride : 0;
        for (let at = first; at < first + span; at += step) values[at] = own * values[at] + carried * values[at - back];
      }
      for (let i = length - 2, first = start + i * stride; i >= 0; i--, first -= stride) {
        const inversePivot = inversePivots[i];
        for (let at = first; at < first + span; at += step) values[at] += inversePivot * values[at + stride];
      }
    }
  };
}

/** A linear map of values on a scan's grid. `output` must not be `values`. */
export type Filter = (values: Float32Array, output?: Float32Array) => Float32Array;

/**
 * Takes out the part of a residual that is best put down to drift, which weights it by its precision. Pixels that the scan
 * leaves out become zero. `emphasise` is a further symmetric weighting, applied in place.
 */
export function driftFilter(scan: Raster, drift: Drift, emphasise?: (values: Float32Array) => void): Filter {
  const lowPasses = lowPassesOf(scan.shape, drift).map(({ axis, kappa }) =>
    lowPassAlong(linesAlong(scan, axis), scan.shape[axis], kappa),
  );
  const axes = baselineAxesOf(drift);
  const removeBaselines = axes.length > 0 ? baselineRemover(scan, axes) : null;
  const coverage = hasLeftOut(scan.data) ? coverageOf(scan.data) : null;
  const slow = new Float32Array(scan.data.length);
  return (values, output = new Float32Array(values.length)) => {
    output.set(values);
    removeBaselines?.(output);
    slow.set(output);
    for (const lowPass of lowPasses) lowPass(slow);
    for (let i = 0; i < output.length; i++) output[i] -= slow[i];
    emphasise?.(output);
    removeBaselines?.(output);
    if (coverage) for (let i = 0; i < output.length; i++) if (coverage[i] === 0) output[i] = 0;
    return output;
  };
}
