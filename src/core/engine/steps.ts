import type { Spectrum } from './spectrum.ts';

// The steps of the iterative methods that are not transforms. Their arrays come from `Workspace.array`.

/** Pixel by pixel, on arrays of one length. */
export interface PixelSteps {
  /** Σ|x| */
  sumOfMagnitudes(values: Float32Array): number;
  /** The largest value, or zero if all are negative. */
  largest(values: Float32Array): number;
  /** Σ x·y */
  dot(x: Float32Array, y: Float32Array): number;
  /** output ← a·x + b·y. The output may be either of them. */
  combine(output: Float32Array, a: number, x: Float32Array, b: number, y: Float32Array): void;
  /** x ← x·factor */
  multiply(values: Float32Array, factors: Float32Array): void;
  /** x ← max(x − threshold, 0)·gain, for a threshold of at least zero */
  shrink(values: Float32Array, threshold: number, gain: number): void;
  /** x ← numerator / max(x, floor), for a floor above zero */
  divideInto(values: Float32Array, numerators: Float32Array, floor: number): void;
  /** previous ← max(current + momentum·(current − previous), 0) */
  extrapolate(previous: Float32Array, current: Float32Array, momentum: number): void;
  /**
   * x ← x·factor, or zero if that is below `NEGLIGIBLE`, and `change` ← what that added to x.
   * Returns Σ new change · old change, and Σ old change².
   */
  correct(values: Float32Array, factors: Float32Array, change: Float32Array): [number, number];
  /**
   * The dual step for x ≥ 0 with a weighted ℓ1 norm. With ũ = min(u + x, scale·weight), it sets
   * `descent` ← u − 2ũ, and then u ← u + relaxation·(ũ − u).
   */
  ascendL1Dual(
    u: Float32Array,
    x: Float32Array,
    bound: DualBound & { weights: Float32Array },
    descent: Float32Array,
  ): void;
}

/** A decimated row has one value for this many. */
export const DECIMATION = 4;
/** Four moving means of four values in turn: a cubic B-spline, whose response has a fourfold zero at each alias. */
export const DECIMATION_TAPS = [1, 4, 10, 20, 31, 40, 44, 40, 31, 20, 10, 4, 1, 0, 0, 0].map((tap) => tap / 256);

/** Between periodic rows of `count` values and rows four times as long. `count` is at least four. */
export interface RowSteps {
  /** coarse[j] ← Σ tap[t]·fine[4j + t] */
  decimateRows(coarse: Float32Array, fine: Float32Array, count: number): void;
  /** The adjoint of `decimateRows`, written into `fine`. */
  interpolateRows(coarse: Float32Array, fine: Float32Array, count: number): void;
}

/** Values that decay below this are set to zero, since many processors are slow on denormal numbers. */
export const NEGLIGIBLE = 1e-15;

/** How large a dual variable may be at each pixel: the scale, times that pixel's weight if there are weights. */
interface DualBound {
  readonly scale: number;
  readonly weights?: Float32Array;
  /** One for a plain step, and up to two for over-relaxation. */
  readonly relaxation: number;
}

/** The dual variable p of an image's total variation: one vector per pixel. Each step has a factor for each axis. */
export interface DualField {
  /**
   * p ← p + relaxation·(p̃ − p), where p̃ is p + factor·∇x times bound / max(its length, bound + huber).
   * ∇ takes forward differences. A gradient below `huber` is penalised by its square, so that slopes stay smooth.
   */
  ascend(x: Float32Array, factors: readonly number[], bound: DualBound, huber?: number): void;
  /** output ← x + div(factor·p), where −div is the adjoint of ∇. The output may be x. */
  addDivergence(output: Float32Array, x: Float32Array, factors: readonly number[]): void;
  /** p ← factor·p */
  scale(factor: number): void;
}

/** What a spectrum C is held to, bin by bin, by a scan's spectrum G. */
export interface SpectralConstraints {
  readonly scan: Spectrum;
  /** The sine of the angle by which C's phase may differ from G's. One leaves it free. */
  readonly sine: Float32Array;
  /** For each mirror image of the spectrum, where each bin lies in it. See `Workspace.mirrorOf`. */
  readonly mirrors: readonly Int32Array[];
  /** The new magnitude is own·|C| + shared·Σ|C|·|G|, with the sum over the bin and its mirror images. */
  readonly own: Float32Array;
  readonly shared: Float32Array;
  /** Scratch space, which carries |C|·|G| from the first step to the second. */
  readonly products: Float32Array;
}

/** The normal equations of min ‖√w·(H·X − G)‖² + ρ·‖√s·(X − V)‖², which are diagonal in the frequency domain. */
export interface NormalEquations {
  readonly transfer: Spectrum;
  /** w and s. */
  readonly dataWeight: Float32Array;
  readonly priorWeight: Float32Array;
  /** w·(G − H·X) and s·(V − X), at the present X. */
  readonly dataResidual: Spectrum;
  readonly priorResidual: Spectrum;
  /** ρ. */
  penalty: number;
}

/** Bin by bin, on spectra of one shape. */
export interface SpectrumSteps {
  /** Turns each bin to the nearest phase that `sine` allows, and keeps its magnitude. */
  limitPhase(spectrum: Spectrum, constraints: SpectralConstraints): void;
  /** Gives each bin its new magnitude, and keeps its phase. It must follow `limitPhase`. */
  shareGain(spectrum: Spectrum, constraints: SpectralConstraints): void;
  /** Moves X towards the solution, by `relaxation` times the way there. Leaves H·X in `dataResidual`. */
  solveNormalEquations(x: Spectrum, equations: NormalEquations, relaxation: number): void;
}
