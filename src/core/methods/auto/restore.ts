import { withWorkspace } from '../../engine/engine.ts';
import { pixelCount } from '../../image.ts';
import { psfFwhmPx, type PsfModel } from '../../psf/model.ts';
import { gridFor } from './grids.ts';
import { createLevel } from './level.ts';
import { resample, type Raster } from './resample.ts';
import type { Estimate, Search } from './search.ts';
import { Solver } from './solver.ts';
import { priorOn, RESTORING, samplingOf } from './stages.ts';

/** No working grid is larger, which bounds time and memory whatever the scan's size. */
const MOST_PIXELS = 2 ** 20;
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
    const level = createLevel(workspace, scan, noise, shape);
    // What the search could not explain counts as noise: correlated noise, and errors of the model.
    const finer = (pixelCount(shape) / scan.data.length) * (view.part.data.length / pixelCount(view.shape));
    const prior = priorOn(level, RESTORING, estimate.misfit * Math.sqrt(finer));
    const solver = new Solver(
      level,
      prior,
      estimate.model,
      view.part === scan ? resample(estimate.tracer, shape) : null,
    );
    for (let round = 0; round < RESTORING.rounds; round++) {
      solver.run([], RESTORING.steps, () => onStep(() => solver.tracer()));
    }
    return solver.tracer();
  });
}
