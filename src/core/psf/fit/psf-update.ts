import type { Spectrum } from '../../engine/spectrum.ts';
import type { NormalEquations } from '../../engine/steps.ts';
import { boundedStep, differenceSteps } from '../../numerics/gauss-newton.ts';
import { clamp } from '../../numerics/statistics.ts';
import type { PsfParameter } from './parameters.ts';
import { kernelOn, transferOn, type WorkingGrid } from './working-grid.ts';
import type { PsfModel } from '../model.ts';

/** The trust region: how far each parameter may be extrapolated along its derivative. */
const MOST_CHANGE = 0.3;
/** The share of each Gauss-Newton step that is taken. */
const STEP_SIZE = 0.6;

/**
 * Moves a PSF's parameters during a few iterations of ADMM, by Gauss-Newton steps with the tracer eliminated (variable
 * projection: Golub and Pereyra, SIAM J. Numer. Anal. 10, 1973). The transfer function H follows its first derivatives.
 */
export class PsfUpdate {
  readonly #grid: WorkingGrid;
  /** The model at which the derivatives were taken, and the one that H last matched exactly. */
  readonly #origin: PsfModel;
  #start: PsfModel;
  readonly #parameters: readonly PsfParameter[];
  readonly #equations: NormalEquations;
  readonly #derivatives: Spectrum[];
  readonly #changes: number[];
  /** Scratch space: the objective's gradient with respect to H, and then the change of H. */
  readonly #scratch: Spectrum;
  #matrix: number[][] | null = null;

  constructor(grid: WorkingGrid, start: PsfModel, parameters: readonly PsfParameter[], equations: NormalEquations) {
    this.#grid = grid;
    this.#origin = this.#start = start;
    this.#parameters = parameters;
    this.#equations = equations;
    this.#changes = parameters.map(() => 0);
    this.#scratch = grid.workspace.spectrum(grid.padded);
    this.#derivatives = parameters.map((parameter) => {
      const [from, to] = differenceSteps(parameter, start);
      const at = (value: number, reuse?: Spectrum): Spectrum =>
        transferOn(grid, kernelOn(grid, parameter.set(start, value)), reuse);
      const derivative = at(to);
      this.#combine(
        derivative,
        1 / (to - from),
        -1 / (to - from),
        parameter.isOdd ? at(from, this.#scratch) : equations.transfer,
      );
      return derivative;
    });
  }

  /** Whether the derivatives still serve for these parameters. They cost more than a few iterations do. */
  suits(parameters: readonly PsfParameter[]): boolean {
    return (
      parameters === this.#parameters &&
      parameters.every(({ get }) => Math.abs(get(this.#start) - get(this.#origin)) < MOST_CHANGE / 2)
    );
  }

  close(): void {
    for (const { re, im } of [this.#scratch, ...this.#derivatives])
      for (const part of [re, im]) this.#grid.workspace.release(part);
  }

  /** One step, given the estimate's spectrum. It changes the equations' transfer function and data residual in place. */
  step(estimate: Spectrum): void {
    this.#matrix ??= this.#normalMatrix(estimate);
    this.#writeGradient(estimate);
    const values = this.#parameters.map((parameter, i) => parameter.get(this.#start) + this.#changes[i]);
    const gradient = this.#derivatives.map((derivative) => this.#dot(derivative, this.#scratch));
    const moves = boundedStep(this.#matrix, gradient, values, this.#parameters);
    // The whole step is shortened alike, since the parameters' effects largely cancel.
    const share = moves.reduce((most, move, i) => {
      const change = this.#changes[i];
      const { min, max } = this.#parameters[i];
      const room =
        move > 0 ? Math.min(MOST_CHANGE - change, max - values[i]) : Math.min(MOST_CHANGE + change, values[i] - min);
      return move === 0 ? most : Math.min(most, Math.max(room, 0) / Math.abs(move));
    }, STEP_SIZE);
    this.#derivatives.forEach((derivative, i) => {
      this.#changes[i] += share * moves[i];
      this.#combine(this.#scratch, i === 0 ? 0 : 1, share * moves[i], derivative);
    });
    this.#applyChange(estimate);
  }

  /** The model that was reached. Its exact transfer function takes the place of the extrapolated one. */
  finish(estimate: Spectrum): PsfModel {
    const grid = this.#grid;
    const model = this.#parameters.reduce(
      (sofar, { get, set, min, max }, i) => set(sofar, clamp(get(this.#start) + this.#changes[i], min, max)),
      this.#start,
    );
    this.#combine(transferOn(grid, kernelOn(grid, model), this.#scratch), 1, -1, this.#equations.transfer);
    this.#applyChange(estimate);
    this.#start = model;
    this.#changes.fill(0);
    this.#matrix = null;
    return model;
  }

  /** target ← a·target + b·other */
  #combine(target: Spectrum, a: number, b: number, other: Spectrum): void {
    for (const part of ['re', 'im'] as const)
      this.#grid.workspace.combine(target[part], a, target[part], b, other[part]);
  }

  #dot(a: Spectrum, b: Spectrum): number {
    return this.#grid.workspace.dot(a.re, b.re) + this.#grid.workspace.dot(a.im, b.im);
  }

  /** H ← H + ΔH, and R ← R − w·ΔH·X. */
  #applyChange({ re, im }: Spectrum): void {
    const { transfer, dataResidual: residual } = this.#equations;
    const { precision } = this.#grid;
    const change = this.#scratch;
    this.#combine(transfer, 1, 1, change);
    for (let bin = 0; bin < re.length; bin++) {
      residual.re[bin] -= precision[bin] * (change.re[bin] * re[bin] - change.im[bin] * im[bin]);
      residual.im[bin] -= precision[bin] * (change.re[bin] * im[bin] + change.im[bin] * re[bin]);
    }
  }

  /** (s·R − w·H·P)·X* / (w·|H|² + ρ·s): the residual that the next update of X will leave, times X*. */
  #writeGradient({ re, im }: Spectrum): void {
    const { transfer: h, dataWeight, priorWeight, dataResidual: data, priorResidual: prior, penalty } = this.#equations;
    const { multiplicity } = this.#grid;
    const gradient = this.#scratch;
    for (let bin = 0; bin < re.length; bin++) {
      const w = dataWeight[bin];
      const s = priorWeight[bin];
      const factor = multiplicity[bin] / (w * (h.re[bin] ** 2 + h.im[bin] ** 2) + penalty * s);
      const leftRe = s * data.re[bin] - w * (h.re[bin] * prior.re[bin] - h.im[bin] * prior.im[bin]);
      const leftIm = s * data.im[bin] - w * (h.re[bin] * prior.im[bin] + h.im[bin] * prior.re[bin]);
      gradient.re[bin] = factor * (leftRe * re[bin] + leftIm * im[bin]);
      gradient.im[bin] = factor * (leftIm * re[bin] - leftRe * im[bin]);
    }
  }

  /** Σ ∂H*·∂H·w·s·|X|² / (w·|H|² + ρ·s). X changes little in a few iterations, so this is worked out once. */
  #normalMatrix({ re, im }: Spectrum): number[][] {
    const { transfer: h, dataWeight, priorWeight, penalty } = this.#equations;
    const { workspace, multiplicity } = this.#grid;
    const power = workspace.array(re.length);
    for (let bin = 0; bin < re.length; bin++) {
      const curvature = dataWeight[bin] * (h.re[bin] ** 2 + h.im[bin] ** 2) + penalty * priorWeight[bin];
      power[bin] = (multiplicity[bin] * dataWeight[bin] * priorWeight[bin] * (re[bin] ** 2 + im[bin] ** 2)) / curvature;
    }
    const matrix = this.#derivatives.map((a) => {
      this.#combine(this.#scratch, 0, 1, a);
      for (const part of [this.#scratch.re, this.#scratch.im]) workspace.multiply(part, power);
      return this.#derivatives.map((b) => this.#dot(this.#scratch, b));
    });
    workspace.release(power);
    return matrix;
  }
}
