import { withWorkspace } from '../../engine/engine.ts';
import { type Grid, pixelCount } from '../../image/image.ts';
import { type Raster, resample } from '../../image/resample.ts';
import { Admm } from '../../psf/fit/admm.ts';
import type { Estimate, Search } from '../../psf/blind/joint-fit.ts';
import { NOISE_ONLY, passesFor, priorOn, samplingOf } from '../../psf/fit/stages.ts';
import { gridFor, narrowestOnEveryAxis } from '../../band/grids.ts';
import { createWorkingGrid } from '../../psf/fit/working-grid.ts';
import { psfFwhmPx } from '../../psf/function.ts';

/** No working grid is larger, which bounds time and memory whatever the scan's size. */
export const MOST_PIXELS = 2 ** 20;
/** On a coarser grid the result would be no sharper than the scan. */
const FEWEST_PER_FWHM = 2;

/**
 * The widths, in the scan's pixels, against which the result's detail is sampled and penalised: the PSF's. Under a model
 * error the penalty decides a small source's shape, so it takes the narrowest for every axis, and a round source stays round.
 */
export function detailWidths({ model, modelError }: Estimate, scan: Grid): number[] {
  return modelError > 0 ? narrowestOnEveryAxis(psfFwhmPx(model), scan) : psfFwhmPx(model);
}

/** The grid on which a scan with detail of these widths is restored. Null if even the coarsest useful one is too large. */
export function restoringGrid(shape: readonly number[], fwhmPx: readonly number[]): number[] | null {
  const { restoring } = NOISE_ONLY;
  const usual = gridFor(shape, fwhmPx, samplingOf(restoring, shape));
  if (pixelCount(usual) <= MOST_PIXELS) return usual;
  const coarse = gridFor(shape, fwhmPx, { ...restoring, leastPerFwhm: FEWEST_PER_FWHM, pixels: MOST_PIXELS });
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
  const { refining, restoring } = passesFor(estimate.modelError);
  return withWorkspace(engine, (workspace) => {
    const grid = createWorkingGrid(workspace, scan, noise, shape, refining.noiseFloor);
    // What the search could not explain counts as noise: correlated noise, and errors of the model.
    const finer = (pixelCount(shape) / scan.data.length) * (view.part.data.length / pixelCount(view.shape));
    const prior = {
      ...priorOn(grid, restoring, estimate.misfit * Math.sqrt(finer)),
      fwhmPx: detailWidths(estimate, scan).map((width, axis) => width / grid.binning[axis]),
    };
    const solver = new Admm(
      grid,
      prior,
      estimate.model,
      view.part === scan ? resample(estimate.tracer, shape) : null,
      estimate.given?.sample(grid.padded, grid.binning),
    );
    for (let round = 0; round < restoring.rounds; round++) {
      solver.run([], restoring.steps, () => onStep(() => solver.tracer()));
    }
    return solver.tracer();
  });
}
