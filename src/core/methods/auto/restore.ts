import { withWorkspace } from '../../engine/engine.ts';
import { pixelCount } from '../../image/image.ts';
import { type Raster, resample } from '../../image/resample.ts';
import { Admm } from '../../psf/blind/admm.ts';
import type { Estimate, Search } from '../../psf/blind/joint-fit.ts';
import { priorOn, REFINING, RESTORING, samplingOf } from '../../psf/blind/stages.ts';
import { gridFor } from '../../psf/fit/grids.ts';
import { createWorkingGrid } from '../../psf/fit/working-grid.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';

/** No working grid is larger, which bounds time and memory whatever the scan's size. */
export const MOST_PIXELS = 2 ** 20;
/** On a coarser grid the result would be no sharper than the scan. */
const FEWEST_PER_FWHM = 2;

/** The grid on which a scan with this PSF is restored. Null if even the coarsest useful one is too large. */
export function restoringGrid(shape: readonly number[], model: PsfModel): number[] | null {
  const fwhmPx = psfFwhmPx(model);
  const usual = gridFor(shape, fwhmPx, samplingOf(RESTORING, shape));
  if (pixelCount(usual) <= MOST_PIXELS) return usual;
  const coarse = gridFor(shape, fwhmPx, { ...RESTORING, leastPerFwhm: FEWEST_PER_FWHM, pixels: MOST_PIXELS });
  return pixelCount(coarse) <= MOST_PIXELS ? coarse : null;
}

/** Solves for the tracer with the PSF held fixed. `onStep` can ask for the estimate so far. */
export function restore(
  { engine, scan, noise }: Omit<Search, 'onStep'>,
  estimate: Estimate,
  shape: readonly number[],
  onStep: (current: () => Raster) => void,
): Raster {
  const { view } = estimate;
  return withWorkspace(engine, (workspace) => {
    const grid = createWorkingGrid(workspace, scan, noise, shape, REFINING.noiseFloor);
    // What the search could not explain counts as noise: correlated noise, and errors of the model.
    const finer = (pixelCount(shape) / scan.data.length) * (view.part.data.length / pixelCount(view.shape));
    const prior = priorOn(grid, RESTORING, estimate.misfit * Math.sqrt(finer));
    const solver = new Admm(
      grid,
      prior,
      estimate.model,
      view.part === scan ? resample(estimate.tracer, shape) : null,
      estimate.given?.kernelOn(grid),
    );
    for (let round = 0; round < RESTORING.rounds; round++) {
      solver.run([], RESTORING.steps, () => onStep(() => solver.tracer()));
    }
    return solver.tracer();
  });
}
