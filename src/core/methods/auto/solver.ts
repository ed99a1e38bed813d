import type { Spectrum } from '../../engine/engine.ts';
import { statisticsOf } from '../../image.ts';
import { fwhmOnLevel, moved, T, transferOn, type Blur, type Freedom } from './blur.ts';
import { dot, driftOf, withoutDrift } from './drift.ts';
import { crop, embed, type Level } from './level.ts';
import { solveSymmetric } from './linear.ts';
import { smooth } from './resample.ts';
import { createSplit, keepFlat, keepSparse, lengthsOf, rescale, slopesOf, type Split } from './splits.ts';

/** What tracer and its edges cost, in standard deviations of the noise. */
export interface Prior {
  readonly sigma: number;
  readonly sparsity: number;
  readonly flatness: number;
  /** Tracer above this share of the peak goes nearly free. Infinity gives the plain ℓ1 norm. */
  readonly tracerAbove: number;
  /** Likewise for edges. */
  readonly edgeAbove: number;
}

const DERIVATIVE_STEP = 0.02;

/**
 * Minimises ½‖h ∗ c − g‖² (drift aside) + Σ price·c + Σ price·|∇c| over c ≥ 0 by ADMM, and over the blur h as well where
 * it is given freedoms. Outside the field of view the scan is unknown, not zero.
 */
export class Solver {
  blur: Blur;
  readonly level: Level;
  private transfer: Float32Array;
  private readonly estimate: Float32Array;
  private readonly spectrum: Spectrum;
  private readonly scanRequest: Spectrum;
  private readonly blurred: Float32Array;
  private readonly inView: Float32Array;
  private readonly slopes: Float32Array;
  private readonly request: Float32Array;
  private readonly sparseSplit: Split;
  private readonly flatSplit: Split;
  private readonly tracerPrices: Float32Array;
  private readonly edgePrices: Float32Array;
  private readonly weights: number[];
  private readonly priorStiffness: Float32Array;
  private stiffness = 0;
  private amplitude = 0;

  constructor(level: Level, blur: Blur, start: Float32Array | null) {
    const { workspace, canvas, padded, shape, data } = level;
    this.level = level;
    this.blur = blur;
    this.transfer = transferOn(level, blur);
    this.weights = fwhmOnLevel(level, blur.model).map((width, axis) =>
      shape[axis] > 1 ? Math.max(width / 4, 0.25) : 0,
    );
    this.priorStiffness = new Float32Array(this.transfer.length).fill(1);
    this.weights.forEach((weight, axis) => {
      const curvature = level.curvature[axis];
      for (let bin = 0; bin < curvature.length; bin++)
        this.priorStiffness[bin] += (T.mz ?? 1) * weight * weight * curvature[bin];
    });
    this.estimate = workspace.array(canvas.length);
    this.scanRequest = workspace.transform(this.estimate, padded);
    this.inView = start ? start.slice() : data.map((value) => Math.max(value, 0) ** 4);
    embed(level, this.inView, this.estimate);
    this.spectrum = workspace.transform(this.estimate, padded);
    this.blurred = new Float32Array(data.length);
    this.request = new Float32Array(data.length);
    this.slopes = new Float32Array(data.length * shape.length);
    this.render();
    const weighted = withoutDrift(this.blurred, shape, level.drift);
    const gain = Math.max(dot(weighted, data) / dot(weighted, this.blurred), 0) || 0;
    for (let bin = 0; bin < this.transfer.length; bin++) {
      this.spectrum.re[bin] *= gain;
      this.spectrum.im[bin] *= gain;
    }
    this.render();
    this.sparseSplit = createSplit(this.estimate);
    this.flatSplit = createSplit(this.slopes);
    this.tracerPrices = new Float32Array(canvas.length).fill(Infinity);
    this.edgePrices = new Float32Array(data.length);
  }

  /** The non-negative estimate, in the field of view. */
  tracer(): Float32Array {
    const values = new Float32Array(this.level.data.length);
    crop(this.level, this.sparseSplit.agreed, values);
    return values;
  }

  /** The mean square of what the estimate leaves unexplained, drift aside. */
  misfit(): number {
    const { data, shape, drift } = this.level;
    const residual = data.map((value, i) => value - this.blurred[i]);
    return dot(withoutDrift(residual, shape, drift), residual) / data.length;
  }

  /** The objective with every price at one, by which blurs can be compared. */
  cost(prior: Prior): number {
    const tracer = this.tracer();
    const slopes = new Float32Array(this.slopes.length);
    slopesOf(tracer, this.level.shape, this.weights, slopes);
    lengthsOf(slopes, this.request);
    const penalty = prior.sparsity * statisticsOf(tracer).sum + prior.flatness * statisticsOf(this.request).sum;
    return (this.misfit() * tracer.length) / 2 / prior.sigma ** 2 + penalty / prior.sigma;
  }

  /** Sets the prices from the estimate so far, and takes some steps. */
  run(prior: Prior, freedoms: readonly Freedom[], steps: number, onStep: () => void): void {
    this.setPrices(prior);
    const derivatives = freedoms.map((freedom) => {
      const shifted = transferOn(this.level, moved(this.blur, freedom, DERIVATIVE_STEP));
      for (let bin = 0; bin < shifted.length; bin++)
        shifted[bin] = (shifted[bin] - this.transfer[bin]) / DERIVATIVE_STEP;
      return shifted;
    });
    const travelled = freedoms.map(() => 0);
    for (let step = 0; step < steps; step++) {
      this.collectRequests(prior);
      if (freedoms.length > 0) this.moveBlur(freedoms, derivatives, travelled);
      this.grantRequests();
      this.render();
      onStep();
    }
    if (freedoms.length === 0) return;
    this.blur = freedoms.reduce((blur, freedom, i) => moved(blur, freedom, travelled[i]), this.blur);
    this.transfer = transferOn(this.level, this.blur);
    this.render();
  }

  private setPrices(prior: Prior): void {
    const { level } = this;
    const tracer = this.tracer();
    const widths = fwhmOnLevel(level, this.blur.model);
    const spread = smooth(
      { data: tracer, shape: level.shape },
      widths.map((width) => Math.max(width * (T.sm ?? 0.15), 0.5)),
    );
    this.amplitude = Math.max(statisticsOf(spread).max, prior.sigma * 1e-3);
    const price = (value: number, above: number): number => 1 / (1 + (value / (above * this.amplitude)) ** (T.pw ?? 1));
    embed(
      level,
      spread.map((value) => (T.p0 ?? 0) + price(value, prior.tracerAbove)),
      this.tracerPrices,
    );
    slopesOf(T.es ? spread : tracer, level.shape, this.weights, this.slopes);
    lengthsOf(this.slopes, this.edgePrices);
    for (let i = 0; i < tracer.length; i++) this.edgePrices[i] = price(this.edgePrices[i], prior.edgeAbove);
    slopesOf(this.inView, level.shape, this.weights, this.slopes);
    const stiffness = ((T.mv ?? 4) * prior.sigma) / this.amplitude;
    if (this.stiffness > 0) {
      rescale(this.sparseSplit, this.stiffness / stiffness);
      rescale(this.flatSplit, this.stiffness / stiffness);
    }
    this.stiffness = stiffness;
  }

  private collectRequests(prior: Prior): void {
    const { level, request, stiffness } = this;
    const { workspace, canvas, padded, shape, rowStarts } = level;
    const { blurred } = this;
    const residual = this.inView;
    for (let i = 0; i < residual.length; i++) residual[i] = level.data[i] - blurred[i];
    driftOf(residual, shape, level.drift, request);
    for (let i = 0; i < residual.length; i++) request[i] = residual[i] - request[i];
    embed(level, request, canvas.fill(0));
    workspace.transform(canvas, padded, this.scanRequest);
    keepSparse(this.sparseSplit, this.estimate, this.tracerPrices, (prior.sparsity * prior.sigma) / stiffness, canvas);
    const mz = T.mz ?? 1;
    const threshold = (prior.flatness * prior.sigma) / (mz * stiffness);
    keepFlat(this.flatSplit, this.slopes, { shape, weights: this.weights }, this.edgePrices, threshold, request);
    const columns = shape[shape.length - 1];
    for (let row = 0; row < rowStarts.length; row++) {
      for (let j = 0; j < columns; j++) canvas[rowStarts[row] + j] += mz * request[row * columns + j];
    }
    workspace.transform(canvas, padded, level.spectrum);
  }

  /** A Gauss-Newton step of the blur that allows for how the estimate will respond to it. */
  private moveBlur(freedoms: readonly Freedom[], derivatives: Float32Array[], travelled: number[]): void {
    const { transfer, priorStiffness, scanRequest } = this;
    const { re, im } = this.spectrum;
    const { multiplicity, spectrum: priorRequest } = this.level;
    const ratio = 1 / this.stiffness;
    const { precision } = this.level;
    const mu = T.mu ?? 0.75;
    const pull = new Float32Array(re.length);
    const power = new Float32Array(re.length);
    for (let bin = 0; bin < re.length; bin++) {
      const h = transfer[bin];
      const weight = multiplicity[bin] / (ratio * mu * precision[bin] * h * h + priorStiffness[bin]);
      const wantedRe = priorStiffness[bin] * scanRequest.re[bin] - mu * precision[bin] * h * priorRequest.re[bin];
      const wantedIm = priorStiffness[bin] * scanRequest.im[bin] - mu * precision[bin] * h * priorRequest.im[bin];
      pull[bin] = weight * (wantedRe * re[bin] + wantedIm * im[bin]);
      power[bin] = mu * precision[bin] * weight * priorStiffness[bin] * (re[bin] * re[bin] + im[bin] * im[bin]);
    }
    const right = derivatives.map((derivative) => dot(derivative, pull));
    const matrix = derivatives.map(() => derivatives.map(() => 0));
    derivatives.forEach((a, i) => {
      for (let j = 0; j <= i; j++) {
        const b = derivatives[j];
        let sum = 0;
        for (let bin = 0; bin < re.length; bin++) sum += a[bin] * b[bin] * power[bin];
        matrix[i][j] = matrix[j][i] = sum;
      }
    });
    const lowest = freedoms.map((freedom) =>
      Math.max(typeof freedom === 'string' ? -this.blur[freedom] : -1, -(T.reach ?? 0.3)),
    );
    let steps = solveSymmetric(matrix, right);
    const pinned = steps.map((step, i) => step < 0 && travelled[i] <= lowest[i]);
    if (pinned.includes(true))
      steps = solveSymmetric(
        matrix.map((row, i) => row.map((v, j) => (pinned[i] || pinned[j] ? 0 : v))),
        right,
      );
    derivatives.forEach((derivative, i) => {
      const reached = Math.min(Math.max(travelled[i] + (T.over ?? 0.6) * steps[i], lowest[i]), T.reach ?? 0.3);
      const step = reached - travelled[i];
      travelled[i] = reached;
      for (let bin = 0; bin < re.length; bin++) {
        const change = step * derivative[bin];
        transfer[bin] += change;
        scanRequest.re[bin] -= mu * precision[bin] * change * re[bin];
        scanRequest.im[bin] -= mu * precision[bin] * change * im[bin];
      }
    });
  }

  /** The least-squares compromise between the requests, which is exact bin by bin. */
  private grantRequests(): void {
    const { transfer, priorStiffness, scanRequest } = this;
    const { re, im } = this.spectrum;
    const priorRequest = this.level.spectrum;
    const ratio = 1 / this.stiffness;
    const { precision } = this.level;
    const mu = T.mu ?? 0.75;
    for (let bin = 0; bin < re.length; bin++) {
      const pull = ratio * transfer[bin];
      const give = 1 / (mu * precision[bin] * pull * transfer[bin] + priorStiffness[bin]);
      re[bin] += give * (pull * scanRequest.re[bin] + priorRequest.re[bin]);
      im[bin] += give * (pull * scanRequest.im[bin] + priorRequest.im[bin]);
    }
  }

  /** Brings everything that follows from the estimate's spectrum up to date. */
  private render(): void {
    const { level, transfer } = this;
    const { re, im } = this.spectrum;
    const scratch = level.spectrum;
    scratch.re.set(re);
    scratch.im.set(im);
    level.workspace.inverse(scratch, this.estimate);
    for (let bin = 0; bin < re.length; bin++) {
      scratch.re[bin] = transfer[bin] * re[bin];
      scratch.im[bin] = transfer[bin] * im[bin];
    }
    level.workspace.inverse(scratch, level.canvas);
    crop(level, level.canvas, this.blurred);
    crop(level, this.estimate, this.inView);
    slopesOf(this.inView, level.shape, this.weights, this.slopes);
  }
}
