import type { Spectrum } from '../../engine/spectrum.ts';
import type { DualField, NormalEquations } from '../../engine/steps.ts';
import { pixelCount, statisticsOf } from '../../image/image.ts';
import { isLeftOut } from '../../image/left-out.ts';
import { scaleBy } from '../../image/scale.ts';
import { difference } from '../../numerics/linear.ts';
import type { PsfParameter } from './parameters.ts';
import {
  crop,
  embed,
  fwhmOnGrid,
  gainOf,
  kernelOn,
  laplacianAt,
  meanSquareOf,
  overBins,
  transferOn,
  type WorkingGrid,
} from './working-grid.ts';
import type { PsfModel } from '../model.ts';
import { gradientFactors, penaltyOf, reweightingOf, type Prior, type Tracer } from './prior.ts';
import { PsfUpdate } from './psf-update.ts';

/** The penalty parameter ρ, in units of the noise over the tracer's peak. It sets the speed, not the solution. */
const PENALTY = 6;
/** Over-relaxation, which nearly halves the number of iterations. */
const RELAXATION = 1.7;
/** The PSF moves more slowly than the tracer, and a step of it costs as much. */
const STEPS_PER_PSF_STEP = 2;

/** The scan's brightest parts, which is a better first guess than the scan with its long tails. */
function firstGuess(data: Float32Array): Float32Array {
  const { max, sum } = statisticsOf(data);
  const mean = sum / data.length;
  return data.map((value) => (value > mean ? ((value - mean) / (max - mean)) ** 3 : 0));
}

/**
 * Minimises ½‖h ∗ c − g‖²_W + σ·Σ λ₁·c + σ·Σ λ_TV·|∇c| over c ≥ 0, and over the PSF h as well where it is given parameters.
 * It is ADMM (Boyd et al., Found. Trends Mach. Learn. 3, 2011) with scaled dual variables u for c and p for ∇c. The scan is
 * unknown outside the field of view, so the data term is linearised about the estimate, and each update of c is then one
 * division in the frequency domain.
 */
export class Admm {
  model: PsfModel;
  readonly #grid: WorkingGrid;
  readonly #prior: Prior;
  readonly #equations: NormalEquations;
  readonly #gradientFactors: number[];
  readonly #spectrum: Spectrum;
  readonly #p: DualField;
  #update: PsfUpdate | null = null;
  /** On the padded grid. An infinite weight keeps the padding empty. */
  readonly #padded: Record<'c' | 'u' | 'l1Weights' | 'descent', Float32Array>;
  /** In the field of view. `divergence` is that of p. */
  readonly #inner: Record<'scan' | 'c' | 'blurred' | 'tvWeights' | 'divergence' | 'scratch', Float32Array>;

  /** `kernel` takes the place of the model's own samples, for a PSF that was measured. */
  constructor(
    grid: WorkingGrid,
    prior: Prior,
    model: PsfModel,
    start: Float32Array | null,
    kernel = kernelOn(grid, model),
  ) {
    const { workspace, padded, shape, data } = grid;
    this.#grid = grid;
    this.#prior = prior;
    this.model = model;
    const factors = (this.#gradientFactors = gradientFactors(shape, this.#fwhmPx()));
    const [wide, narrow] = [padded, shape].map((size) => () => workspace.array(pixelCount(size)));
    this.#padded = { c: wide(), u: wide(), l1Weights: wide().fill(Infinity), descent: wide() };
    this.#inner = {
      scan: narrow(),
      c: narrow(),
      blurred: narrow(),
      tvWeights: narrow(),
      divergence: narrow(),
      scratch: narrow(),
    };
    this.#inner.scan.set(data);
    this.#p = workspace.dualField(shape);

    const transfer = transferOn(grid, kernel);
    const [dataWeight, priorWeight] = [0, 1].map(() => workspace.array(transfer.re.length));
    // The linearised data term is only roughly bounded by its weights at the border, so it is not over-relaxed.
    dataWeight.set(grid.precision);
    scaleBy(dataWeight, RELAXATION);
    priorWeight.set(overBins(transfer, 'sum', (axis, k) => factors[axis] ** 2 * laplacianAt(k, padded[axis])));
    for (let bin = 0; bin < priorWeight.length; bin++) priorWeight[bin] += 1;
    const dataResidual = workspace.spectrum(padded);
    const priorResidual = grid.spectrum;
    this.#equations = { transfer, dataWeight, priorWeight, dataResidual, priorResidual, penalty: 0 };

    const { c, blurred } = this.#inner;
    c.set(start ?? firstGuess(data));
    workspace.filter('convolve', transfer, shape, c, blurred);
    const gain = gainOf(grid, blurred);
    for (const values of [c, blurred]) scaleBy(values, gain);
    embed(grid, c, this.#padded.c);
    this.#spectrum = workspace.transform(this.#padded.c, padded);
  }

  /** Goes on from the present estimate with another scan on the same grid, such as the next frame. */
  replaceScan(data: Float32Array): void {
    this.#inner.scan.set(data);
  }

  /** The estimate, projected onto the non-negative values: ADMM's copy of c. */
  tracer(): Tracer {
    const { shape, rowStarts } = this.#grid;
    const { c, u, l1Weights } = this.#padded;
    const columns = shape[shape.length - 1];
    const scale = this.#equations.penalty && (this.#prior.l1 * this.#prior.sigma) / this.#equations.penalty;
    const data = new Float32Array(pixelCount(shape));
    rowStarts.forEach((start, row) => {
      for (let j = 0, at = start; j < columns; j++, at++)
        data[row * columns + j] = Math.max(c[at] + u[at] - scale * l1Weights[at], 0);
    });
    return { data, shape, fwhmPx: this.#fwhmPx() };
  }

  /** The weighted mean square of what the estimate leaves unexplained. */
  misfit(): number {
    return meanSquareOf(this.#grid, difference(this.#inner.scan, this.#inner.blurred));
  }

  /**
   * The largest amount of negative tracer that one place would take, if it could. No tracer explains that, so it measures
   * the error of the model, together with the noise.
   */
  largestDeficit(): number {
    const { workspace, shape, weigh } = this.#grid;
    const amounts = weigh(difference(this.#inner.scan, this.#inner.blurred));
    workspace.filter('correlate', this.#equations.transfer, shape, amounts, amounts);
    return Math.max(0, -statisticsOf(amounts).min);
  }

  /** The objective over σ², by which PSFs on one grid can be compared. */
  objective(): number {
    const prior = this.#prior;
    return (this.misfit() * this.#grid.data.length) / 2 / prior.sigma ** 2 + penaltyOf(this.tracer(), prior);
  }

  /** Sets the prior's weights from the estimate so far, and takes some steps. */
  run(parameters: readonly PsfParameter[], steps: number, onStep?: () => void): void {
    const grid = this.#grid;
    const equations = this.#equations;
    this.#reweight();
    const update = parameters.length > 0 ? this.#updateFor(parameters) : null;
    for (let step = 0; step < steps; step++) {
      this.#transformDataResidual();
      this.#ascendDuals();
      if (step % STEPS_PER_PSF_STEP === 0) update?.step(this.#spectrum);
      if (update && step === steps - 1) this.model = update.finish(this.#spectrum);
      grid.workspace.solveNormalEquations(this.#spectrum, equations, RELAXATION);
      grid.workspace.inverse(this.#spectrum, this.#padded.c);
      grid.workspace.inverse(equations.dataResidual, this.#inner.blurred, grid.shape);
      crop(grid, this.#padded.c, this.#inner.c);
      onStep?.();
    }
  }

  #updateFor(parameters: readonly PsfParameter[]): PsfUpdate {
    if (this.#update?.suits(parameters)) return this.#update;
    this.#update?.close();
    return (this.#update = new PsfUpdate(this.#grid, this.model, parameters, this.#equations));
  }

  #fwhmPx(): number[] {
    const { fwhmPx = fwhmOnGrid(this.#grid, this.model), leastFwhmPx } = this.#prior;
    return fwhmPx.map((width) => Math.max(width, leastFwhmPx));
  }

  #reweight(): void {
    const before = this.#equations.penalty;
    const estimate =
      before > 0 ? this.tracer() : { data: this.#inner.c, shape: this.#grid.shape, fwhmPx: this.#fwhmPx() };
    const { tracer, edges, amplitude } = reweightingOf(estimate, this.#prior);
    const { tvWeights, divergence } = this.#inner;
    const { support } = this.#prior;
    for (let i = 0; i < tracer.length; i++) {
      const isExcluded = isLeftOut(this.#grid.data[i]) || (support && !support.has(i));
      tracer[i] = isExcluded ? Infinity : support ? 0 : 1 / (1 + tracer[i]);
      tvWeights[i] = 1 / (1 + edges[i]);
    }
    embed(this.#grid, tracer, this.#padded.l1Weights);
    this.#equations.penalty = (PENALTY * this.#prior.sigma) / amplitude;
    // The scaled dual variables are the multipliers over ρ.
    const ratio = before / this.#equations.penalty;
    for (const dual of [this.#padded.u, divergence]) this.#grid.workspace.combine(dual, ratio, dual, 0, dual);
    this.#p.scale(ratio);
  }

  /** W·(g − h ∗ c), which is zero outside the field of view. */
  #transformDataResidual(): void {
    const { workspace, shape } = this.#grid;
    const { scan, blurred, scratch } = this.#inner;
    workspace.combine(blurred, 1, scan, -1, blurred);
    workspace.transform(this.#grid.weigh(blurred, scratch), shape, this.#equations.dataResidual);
  }

  /** Updates u and p to ũ and p̃, and transforms the prior's direction of descent, u − 2ũ + div(2p̃ − p). */
  #ascendDuals(): void {
    const grid = this.#grid;
    const { workspace } = grid;
    const { l1, totalVariation, huber, sigma } = this.#prior;
    const unit = sigma / this.#equations.penalty;
    const { u, l1Weights, descent } = this.#padded;
    const { c, tvWeights, divergence, scratch } = this.#inner;
    workspace.ascendL1Dual(
      u,
      this.#padded.c,
      { scale: l1 * unit, weights: l1Weights, relaxation: RELAXATION },
      descent,
    );
    this.#p.ascend(
      c,
      this.#gradientFactors,
      {
        scale: totalVariation * unit,
        weights: tvWeights,
        relaxation: RELAXATION,
      },
      huber * PENALTY * unit,
    );

    // p has moved by RELAXATION·(p̃ − p), so 2p̃ − p follows from its divergence before and after.
    crop(grid, descent, scratch);
    workspace.combine(scratch, 1, scratch, 1 - 2 / RELAXATION, divergence);
    this.#p.addDivergence(divergence, divergence.fill(0), this.#gradientFactors);
    workspace.combine(scratch, 1, scratch, 2 / RELAXATION, divergence);
    embed(grid, scratch, descent);
    workspace.transform(descent, grid.padded, this.#equations.priorResidual);
  }
}
