import { withWorkspace, type Engine } from '../../engine/engine.ts';
import type { Image } from '../../image.ts';
import { psfFwhmPx, type PsfModel } from '../../psf/model.ts';
import { candidateModels, measurableAxes, withFwhm } from './candidates.ts';
import { dot, withoutDrift } from './drift.ts';
import { diameterNmOf, tieToGradients, type Tie } from './gradients.ts';
import { evenGrid } from './grids.ts';
import { createLevel } from './level.ts';
import type { Noise } from './noise.ts';
import { resample, type Raster } from './resample.ts';
import { Solver } from './solver.ts';
import { priorOn, REFINING, samplingOf, SCREENING, type Stage } from './stages.ts';
import { firstWidths, viewFor, type View } from './view.ts';

export interface Search {
  readonly engine: Engine;
  readonly scan: Image;
  readonly noise: Noise;
  readonly gradientTPerM: readonly number[] | null;
  readonly onStep: () => void;
}

/** A PSF and the tracer that goes with it, fitted together. */
export interface Estimate {
  readonly model: PsfModel;
  /** Known if the widths agree with the given gradients. */
  readonly diameterNm: number | null;
  readonly view: View;
  readonly tracer: Raster;
  /** Root mean squares on the view's grid, drift aside: the noise, the scan, and what the fit leaves of the scan. */
  readonly noise: number;
  readonly signal: number;
  readonly misfit: number;
  /** The objective less the noise's share of it, with a handicap for a less likely kind of PSF. */
  readonly cost: number;
}

interface Entrant {
  readonly model: PsfModel;
  readonly tie?: Tie;
  readonly earlier?: Estimate;
}

/** A PSF narrower than this on a binned grid may be narrower still, so the search looks closer. */
const RESOLVED_PX = 1.5;
/** A change in the logarithm of a width, in one round. */
const STILL_MOVING = 0.03;
const MOST_CLOSER_LOOKS = 3;
/** The runner-up goes on too unless it costs this many times the best. */
const CLOSE_RACE = 1.25;
/** Widths that miss the gradients' ratio by more than the first are also tried free, and by the second only free. */
const [SLIGHT_STRAIN, GREAT_STRAIN] = [Math.log(1.15), Math.log(3)];
/** What an unexpected PSF must win by: log-odds, and a share of the cost. */
const HANDICAP = { odds: 20, share: 0.05 };

/** Streaks give the drive axis away, whatever the file says. */
function likeliestDriveAxis({ scan, noise }: Search): number {
  return noise.drift.axis ?? scan.driveAxis;
}

function surprisesIn(search: Search, { model, tie, earlier }: Entrant): number {
  const isUsual = model.family === 'collinear' && model.driveAxis === likeliestDriveAxis(search);
  const defiesGradients = earlier && !tie && search.gradientTPerM && search.scan.spacingMm;
  return (isUsual ? 0 : 1) + (defiesGradients ? 1 : 0);
}

/** Fits each entrant on one grid, and returns them with the best first. */
function race(search: Search, view: View, stage: Stage, entrants: readonly Entrant[]): Estimate[] {
  const { shape } = view;
  const estimates = entrants.map((entrant) =>
    withWorkspace(search.engine, (workspace): Estimate => {
      const { model, tie, earlier } = entrant;
      const level = createLevel(workspace, view.part, search.noise, shape);
      const prior = priorOn(level, stage);
      const freedoms = tie ? [[...shape.keys()]] : measurableAxes(shape).map((axis) => [axis]);
      const solver = new Solver(
        level,
        prior,
        model,
        earlier?.view.part === view.part ? resample(earlier.tracer, shape) : null,
      );
      solver.run([], stage.steps, search.onStep);
      // A fit that is still on its way gets up to half as many rounds again.
      for (let round = 1, change = 0; round < stage.rounds * (change > STILL_MOVING ? 1.5 : 1); round++) {
        const before = solver.model.scalePx;
        solver.run(freedoms, stage.steps, search.onStep);
        change = Math.max(...solver.model.scalePx.map((scale, axis) => Math.abs(Math.log(scale / before[axis]))));
      }
      // The tracer must catch up with the last change of the PSF before the two can be judged.
      solver.run([], stage.steps, search.onStep);
      const cost = solver.cost() - (level.data.length / 2) * (Math.min(level.sigma, level.scatter) / prior.sigma) ** 2;
      return {
        model: solver.model,
        diameterNm: tie ? diameterNmOf(solver.model, tie) : null,
        view,
        tracer: solver.tracer(),
        noise: level.sigma,
        signal: Math.sqrt(dot(withoutDrift(level.data, shape, level.drift), level.data) / level.data.length),
        misfit: Math.sqrt(solver.misfit()),
        cost: cost + surprisesIn(search, entrant) * (HANDICAP.odds + HANDICAP.share * Math.max(cost, 0)),
      };
    }),
  );
  return estimates.sort((a, b) => a.cost - b.cost);
}

function leadersOf([best, second]: readonly Estimate[]): Estimate[] {
  return second && second.cost < CLOSE_RACE * best.cost ? [best, second] : [best];
}

function isResolved({ model, view: { part, shape } }: Estimate): boolean {
  return psfFwhmPx(model).every(
    (width, axis) => shape[axis] === part.shape[axis] || (width * shape[axis]) / part.shape[axis] >= RESOLVED_PX,
  );
}

/** Tries every kind of PSF on a small grid, and on finer ones for as long as the best is too narrow to be seen there. */
function screen(search: Search): Estimate[] {
  const { scan } = search;
  const grid = { ...scan, driveAxis: likeliestDriveAxis(search) };
  const sampling = samplingOf(SCREENING, scan.shape);
  const shape = evenGrid(scan.shape, sampling.pixels / 3);
  let view: View = { part: scan, shape };
  const fwhmPx = firstWidths(scan, shape);
  let ranked = race(
    search,
    view,
    SCREENING,
    candidateModels(grid, fwhmPx).map((model) => ({ model })),
  );
  for (let look = 0; look < MOST_CLOSER_LOOKS && !isResolved(ranked[0]); look++) {
    const closer = psfFwhmPx(ranked[0].model).map((width) => Math.max(width, 1));
    view = viewFor(scan, closer, sampling);
    ranked = race(
      search,
      view,
      SCREENING,
      leadersOf(ranked).map(({ model }) => ({ model: withFwhm(model, closer) })),
    );
  }
  return ranked;
}

function entrantsFrom({ scan, gradientTPerM }: Search, earlier: Estimate): Entrant[] {
  const free = { model: earlier.model, earlier };
  const tie = gradientTPerM && tieToGradients(earlier.model, gradientTPerM, scan);
  if (!tie || tie.strain > GREAT_STRAIN) return [free];
  const tied = { model: tie.model, tie, earlier };
  return tie.strain > SLIGHT_STRAIN ? [tied, free] : [tied];
}

/** The PSF that explains the scan with the simplest tracer. */
export function findPsf(search: Search): Estimate {
  const finalists = leadersOf(screen(search));
  const view = viewFor(search.scan, psfFwhmPx(finalists[0].model), samplingOf(REFINING, search.scan.shape));
  return race(
    search,
    view,
    REFINING,
    finalists.flatMap((finalist) => entrantsFrom(search, finalist)),
  )[0];
}
