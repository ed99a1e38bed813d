import { withWorkspace, type Engine } from '../../engine/engine.ts';
import type { Image } from '../../image/image.ts';
import { resample } from '../../image/resample.ts';
import type { NoiseModel } from '../../noise/model.ts';
import type { Tie } from '../fit/gradients.ts';
import { EQUALISATION, freeWidths, widthAlong, type PsfParameter } from '../fit/parameters.ts';
import type { View } from '../fit/region.ts';
import { createWorkingGrid, meanSquareOf, signalNormOf } from '../fit/working-grid.ts';
import type { PsfModel } from '../model.ts';
import { Admm } from '../fit/admm.ts';
import type { GivenPsf } from './given-psf.ts';
import type { Tracer } from '../fit/prior.ts';
import { priorOn, type Stage } from '../fit/stages.ts';

export interface Search {
  readonly engine: Engine;
  readonly scan: Image;
  readonly noise: NoiseModel;
  readonly gradientTPerM: readonly number[] | null;
  readonly onStep: () => void;
}

/** A PSF to start a fit from. */
export interface Candidate {
  readonly model: PsfModel;
  /** Holds its widths in the ratio of the gradients. */
  readonly tie?: Tie;
  /** A measured PSF, which is not fitted. The model is then only the one that is most like it. */
  readonly given?: GivenPsf;
  readonly earlier?: Estimate;
}

/** A PSF and the tracer that goes with it, fitted together. */
export interface Estimate extends Omit<Candidate, 'earlier'> {
  readonly view: View;
  readonly tracer: Tracer;
  /** The model error that was allowed for, as in `Stage`. */
  readonly modelError: number;
  /** The largest deficit of the fit (see `Admm`), as a share of the norm of the scan's signal. */
  readonly deficit: number;
  /** Weighted root mean squares on the view's grid: the noise, the scan, and what the fit leaves of the scan. */
  readonly noise: number;
  readonly signal: number;
  readonly misfit: number;
  /** The objective less the noise's share of it: a negative log-probability. */
  readonly cost: number;
}

/** A change in the logarithm of a width, in one round. */
const STILL_MOVING = 0.02;
/** The terms of the shape are given up if, after this many rounds, they have not saved this share of the cost. */
const TRIAL_ROUNDS = 3;
const LEAST_SAVING = 0.003;

/** Fits a candidate's widths and the tracer, and then these terms of its shape too. Gives the estimate after each. */
export function fitJointly(
  search: Search,
  view: View,
  stage: Stage,
  candidate: Candidate,
  terms: readonly PsfParameter[] = [],
): Estimate[] {
  const { scan, onStep } = search;
  const { shape } = view;
  const { model, tie, given, earlier } = candidate;
  const widths = tie ? [widthAlong([...shape.keys()], scan.shape)] : freeWidths(scan.shape);
  const ofKind = given ? [] : [...widths, ...(model.equalisation ? [EQUALISATION] : [])];

  return withWorkspace(search.engine, (workspace) => {
    const grid = createWorkingGrid(workspace, view.part, search.noise, shape, stage.noiseFloor);
    const prior = priorOn(grid, stage);
    const start = earlier?.view.part === view.part ? resample(earlier.tracer, shape) : null;
    const solver = new Admm(grid, prior, model, start, given?.sample(grid.padded, grid.binning));
    const signal = Math.sqrt(meanSquareOf(grid, grid.data));
    solver.run([], stage.steps, onStep);

    const noiseShare = (grid.data.length / 2) * (Math.min(grid.sigma, grid.pixelSd) / prior.sigma) ** 2;

    function fit(parameters: readonly PsfParameter[], rounds: number): Estimate {
      // A fit that is still on its way gets up to half as many rounds again.
      for (let round = 1, change = 0; round < rounds * (change > STILL_MOVING ? 1.5 : 1); round++) {
        const before = solver.model.scalePx;
        solver.run(parameters, stage.steps, onStep);
        change = Math.max(...solver.model.scalePx.map((scale, axis) => Math.abs(Math.log(scale / before[axis]))));
      }
      // The tracer must catch up with the last change of the PSF before the two can be judged.
      solver.run([], stage.steps, onStep);
      const tracer = solver.tracer();
      const misfit = Math.sqrt(solver.misfit());
      return {
        model: solver.model,
        tie,
        given,
        view,
        tracer,
        modelError: stage.modelError,
        deficit: solver.largestDeficit() / signalNormOf(grid),
        noise: grid.sigma,
        signal,
        misfit,
        cost: solver.objective() - noiseShare,
      };
    }

    const plain = fit(ofKind, stage.rounds);
    if (terms.length === 0) return [plain];
    const all = [...widths, ...terms];
    const trial = fit(all, TRIAL_ROUNDS);
    if (plain.cost - trial.cost < LEAST_SAVING * Math.abs(plain.cost)) return [plain];
    return [plain, fit(all, stage.rounds)];
  });
}
