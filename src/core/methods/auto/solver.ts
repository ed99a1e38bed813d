import { statisticsOf } from '../../image.ts';
import type { PsfModel } from '../../psf/model.ts';
import { BlurFit, type Bargain } from './blur-fit.ts';
import { fwhmOnLevel, transferOn, type Freedom } from './blur.ts';
import { dot, withoutDrift } from './drift.ts';
import { convolve, crop, embed, type Level } from './level.ts';
import { penaltyOf, slopeWeights, standingOf, type Prior, type Tracer } from './prior.ts';
import { createSplit, keepFlat, keepSparse, rescale, slopesOf, type Split } from './splits.ts';

/** ADMM's penalty parameter, in units of the noise over the tracer's peak. It sets the speed, not the solution. */
const STIFFNESS = 6;

/** The scan's brightest parts, which is a better first guess than the scan with its long tails. */
function firstGuess(data: Float32Array): Float32Array {
  const { max, sum } = statisticsOf(data);
  const mean = sum / data.length;
  return data.map((value) => (value > mean ? ((value - mean) / (max - mean)) ** 3 : 0));
}

/**
 * Minimises ½‖h ∗ c − g‖² (drift aside) + Σ price·c + Σ price·|∇c| over c ≥ 0 by ADMM, and over the blur h as well where
 * it is given freedoms. Outside the field of view the scan is unknown, not zero.
 */
export class Solver {
  model: PsfModel;
  readonly level: Level;
  readonly #prior: Prior;
  readonly #bargain: Bargain;
  readonly #weights: number[];
  /** The estimate on the padded grid, and what follows from it in the field of view. */
  readonly #padded: Float32Array;
  readonly #blurred: Float32Array;
  readonly #slopes: Float32Array;
  readonly #scratch: Float32Array;
  readonly #request: Float32Array;
  readonly #sparse: Split;
  readonly #flat: Split;
  readonly #tracerPrices: Float32Array;
  readonly #edgePrices: Float32Array;

  constructor(level: Level, prior: Prior, model: PsfModel, start: Float32Array | null) {
    const { workspace, canvas, padded, shape, data } = level;
    this.level = level;
    this.#prior = prior;
    this.model = model;
    this.#weights = slopeWeights(shape, this.#pricedFwhmPx());
    const transfer = transferOn(level, model);
    const priorStiffness = new Float32Array(transfer.length).fill(1);
    this.#weights.forEach((weight, axis) => {
      const curvature = level.curvature[axis];
      for (let bin = 0; bin < curvature.length; bin++) priorStiffness[bin] += weight * weight * curvature[bin];
    });
    this.#padded = workspace.array(canvas.length);
    embed(level, start ?? firstGuess(data), this.#padded);
    const [estimate, scanRequest] = [0, 1].map(() => workspace.transform(this.#padded, padded));
    this.#bargain = { estimate, transfer, scanRequest, priorRequest: level.spectrum, priorStiffness, stiffness: 0 };
    [this.#blurred, this.#scratch, this.#request, this.#edgePrices] = [0, 1, 2, 3].map(
      () => new Float32Array(data.length),
    );
    this.#slopes = new Float32Array(data.length * shape.length);
    this.#matchGain();
    this.#sparse = createSplit(this.#padded);
    this.#flat = createSplit(this.#slopes);
    this.#tracerPrices = new Float32Array(canvas.length).fill(Infinity);
  }

  /** The non-negative estimate, in the field of view. */
  tracer(): Tracer {
    const data = new Float32Array(this.level.data.length);
    crop(this.level, this.#sparse.agreed, data);
    return { data, shape: this.level.shape, fwhmPx: this.#pricedFwhmPx() };
  }

  /** The mean square of what the estimate leaves unexplained, drift aside. */
  misfit(): number {
    const { data, shape, drift } = this.level;
    const residual = data.map((value, i) => value - this.#blurred[i]);
    return dot(withoutDrift(residual, shape, drift), residual) / data.length;
  }

  /** The objective, by which blurs on one level can be compared. */
  cost(): number {
    const prior = this.#prior;
    return (this.misfit() * this.level.data.length) / 2 / prior.sigma ** 2 + penaltyOf(this.tracer(), prior);
  }

  /** Sets the prices from the estimate so far, and takes some steps. */
  run(freedoms: readonly Freedom[], steps: number, onStep: () => void): void {
    this.#setPrices();
    const fit = freedoms.length > 0 ? new BlurFit(this.level, this.model, this.#bargain.transfer, freedoms) : null;
    for (let step = 0; step < steps; step++) {
      this.#askScan();
      this.#askPrior();
      fit?.step(this.#bargain);
      this.#compromise();
      this.#render();
      onStep();
    }
    if (!fit) return;
    this.model = fit.model;
    this.#bargain.transfer.set(transferOn(this.level, this.model));
    this.#render();
  }

  #pricedFwhmPx(): number[] {
    return fwhmOnLevel(this.level, this.model).map((width) => Math.max(width, this.#prior.leastFwhmPx));
  }

  #matchGain(): void {
    const { data, shape, drift } = this.level;
    const { re, im } = this.#bargain.estimate;
    this.#render();
    const weighted = withoutDrift(this.#blurred, shape, drift);
    const gain = Math.max(dot(weighted, data) / dot(weighted, this.#blurred), 0) || 0;
    for (let bin = 0; bin < re.length; bin++) {
      re[bin] *= gain;
      im[bin] *= gain;
    }
    this.#render();
  }

  #setPrices(): void {
    const prior = this.#prior;
    const { tracer, edges, amplitude } = standingOf(this.tracer(), prior);
    for (let i = 0; i < tracer.length; i++) {
      tracer[i] = 1 / (1 + tracer[i]);
      this.#edgePrices[i] = 1 / (1 + edges[i]);
    }
    embed(this.level, tracer, this.#tracerPrices);
    const [before, stiffness] = [this.#bargain.stiffness, (STIFFNESS * prior.sigma) / amplitude];
    if (before > 0) for (const split of [this.#sparse, this.#flat]) rescale(split, before / stiffness);
    this.#bargain.stiffness = stiffness;
  }

  #askScan(): void {
    const { workspace, canvas, padded, shape, data, drift } = this.level;
    const [blurred, residual, request] = [this.#blurred, this.#scratch, this.#request];
    for (let i = 0; i < residual.length; i++) residual[i] = data[i] - blurred[i];
    embed(this.level, withoutDrift(residual, shape, drift, request), canvas.fill(0));
    workspace.transform(canvas, padded, this.#bargain.scanRequest);
  }

  #askPrior(): void {
    const prior = this.#prior;
    const { workspace, canvas, padded, shape, rowStarts } = this.level;
    const request = this.#request;
    const unit = prior.sigma / this.#bargain.stiffness;
    keepSparse(this.#sparse, this.#padded, this.#tracerPrices, prior.sparsity * unit, canvas);
    keepFlat(
      this.#flat,
      this.#slopes,
      { shape, weights: this.#weights },
      this.#edgePrices,
      prior.flatness * unit,
      request,
    );
    const columns = shape[shape.length - 1];
    for (let row = 0; row < rowStarts.length; row++) {
      const start = rowStarts[row];
      for (let j = 0; j < columns; j++) canvas[start + j] += request[row * columns + j];
    }
    workspace.transform(canvas, padded, this.#bargain.priorRequest);
  }

  /** The least-squares compromise between the requests, which is exact bin by bin. */
  #compromise(): void {
    const { estimate, transfer, scanRequest, priorRequest, priorStiffness, stiffness } = this.#bargain;
    const { precision } = this.level;
    const { re, im } = estimate;
    const [scanRe, scanIm, priorRe, priorIm] = [scanRequest.re, scanRequest.im, priorRequest.re, priorRequest.im];
    for (let bin = 0; bin < re.length; bin++) {
      const h = transfer[bin];
      const give = 1 / (precision[bin] * h * h + stiffness * priorStiffness[bin]);
      re[bin] += give * (h * scanRe[bin] + stiffness * priorRe[bin]);
      im[bin] += give * (h * scanIm[bin] + stiffness * priorIm[bin]);
    }
  }

  /** Brings everything that follows from the estimate's spectrum up to date. */
  #render(): void {
    const { level } = this;
    const { estimate, transfer } = this.#bargain;
    level.workspace.inverse(estimate, this.#padded);
    convolve(level, estimate, transfer, this.#blurred);
    crop(level, this.#padded, this.#scratch);
    slopesOf(this.#scratch, level.shape, this.#weights, this.#slopes);
  }
}
