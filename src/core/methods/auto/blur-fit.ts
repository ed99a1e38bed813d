import type { Spectrum } from '../../engine/engine.ts';
import type { PsfModel } from '../../psf/model.ts';
import { moved, transferOn, type Freedom } from './blur.ts';
import { dot } from './drift.ts';
import type { Level } from './level.ts';
import { solveSymmetric } from './linear.ts';

const DERIVATIVE_STEP = 0.02;
/** How far the transfer function may be extrapolated along its derivatives. */
const REACH = 0.3;
const DAMPING = 0.6;

/** The least-squares problem of one ADMM step, bin by bin: what the scan and the prior request, and how firmly. */
export interface Bargain {
  readonly estimate: Spectrum;
  readonly transfer: Float32Array;
  readonly scanRequest: Spectrum;
  readonly priorRequest: Spectrum;
  readonly priorStiffness: Float32Array;
  /** The weight of the prior's requests against the scan's. */
  stiffness: number;
}

/** Moves a blur a little, during a few steps of the solver. */
export class BlurFit {
  readonly #level: Level;
  readonly #start: PsfModel;
  readonly #freedoms: readonly Freedom[];
  readonly #derivatives: Float32Array[];
  readonly #travelled: number[];
  readonly #pull: Float32Array;
  readonly #power: Float32Array;

  constructor(level: Level, start: PsfModel, transfer: Float32Array, freedoms: readonly Freedom[]) {
    this.#level = level;
    this.#start = start;
    this.#freedoms = freedoms;
    this.#travelled = freedoms.map(() => 0);
    this.#pull = new Float32Array(transfer.length);
    this.#power = new Float32Array(transfer.length);
    this.#derivatives = freedoms.map((freedom) => {
      const shifted = transferOn(level, moved(start, freedom, DERIVATIVE_STEP));
      for (let bin = 0; bin < shifted.length; bin++) shifted[bin] = (shifted[bin] - transfer[bin]) / DERIVATIVE_STEP;
      return shifted;
    });
  }

  get model(): PsfModel {
    return this.#freedoms.reduce((model, freedom, i) => moved(model, freedom, this.#travelled[i]), this.#start);
  }

  /** A Gauss-Newton step that allows for how the estimate will respond. It changes the transfer function in place. */
  step(bargain: Bargain): void {
    const { transfer, scanRequest } = bargain;
    const { re, im } = bargain.estimate;
    const { precision } = this.#level;
    const moves = this.#bestMoves(bargain);
    this.#derivatives.forEach((derivative, i) => {
      const reached = Math.min(Math.max(this.#travelled[i] + DAMPING * moves[i], -REACH), REACH);
      const move = reached - this.#travelled[i];
      this.#travelled[i] = reached;
      for (let bin = 0; bin < re.length; bin++) {
        const change = move * derivative[bin];
        transfer[bin] += change;
        scanRequest.re[bin] -= precision[bin] * change * re[bin];
        scanRequest.im[bin] -= precision[bin] * change * im[bin];
      }
    });
  }

  #bestMoves({ estimate, transfer, scanRequest, priorRequest, priorStiffness, stiffness }: Bargain): number[] {
    const { re, im } = estimate;
    const { multiplicity, precision } = this.#level;
    const [pull, power] = [this.#pull, this.#power];
    for (let bin = 0; bin < re.length; bin++) {
      const seen = precision[bin] * transfer[bin];
      const weight = multiplicity[bin] / (seen * transfer[bin] + stiffness * priorStiffness[bin]);
      const wantedRe = priorStiffness[bin] * scanRequest.re[bin] - seen * priorRequest.re[bin];
      const wantedIm = priorStiffness[bin] * scanRequest.im[bin] - seen * priorRequest.im[bin];
      pull[bin] = weight * (wantedRe * re[bin] + wantedIm * im[bin]);
      power[bin] = weight * precision[bin] * priorStiffness[bin] * (re[bin] * re[bin] + im[bin] * im[bin]);
    }
    const right = this.#derivatives.map((derivative) => dot(derivative, pull));
    const matrix = this.#derivatives.map(() => right.map(() => 0));
    this.#derivatives.forEach((a, i) => {
      for (let j = 0; j <= i; j++) {
        const b = this.#derivatives[j];
        let sum = 0;
        for (let bin = 0; bin < re.length; bin++) sum += a[bin] * b[bin] * power[bin];
        matrix[i][j] = matrix[j][i] = sum;
      }
    });
    return solveSymmetric(matrix, right);
  }
}
