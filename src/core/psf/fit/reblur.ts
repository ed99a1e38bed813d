import { scaleBy } from '../../image/scale.ts';
import type { Problem } from '../../numerics/gauss-newton.ts';
import { difference } from '../../numerics/linear.ts';
import type { PsfModel } from '../model.ts';
import type { PsfParameter } from './parameters.ts';
import { blurOn, gainOf, kernelOn, transferOn, type WorkingGrid } from './working-grid.ts';

/** Fitting a PSF with the tracer held fixed. The residual is the scan less the tracer, blurred and scaled to match it. */
export function reblurProblem(
  grid: WorkingGrid,
  tracer: Float32Array,
  parameters: readonly PsfParameter[],
): Problem<PsfModel> {
  return {
    parameters,
    residualOf(model) {
      const blurred = blurOn(grid, tracer, transferOn(grid, kernelOn(grid, model), grid.spectrum));
      return difference(grid.data, scaleBy(blurred, gainOf(grid, blurred)));
    },
    weigh: (residual) => grid.weigh(residual),
  };
}
