/**
 * The discrete Fourier transform of a real array, unscaled. Only the half with a last frequency of at most n/2 is kept.
 * The bins lie in the back end's own order, which is the same for all spectra of one shape, so arithmetic bin by bin
 * needs no index. Some entries may be padding, which no result depends on.
 */
export interface Spectrum {
  /** The shape of the real array. */
  readonly shape: readonly number[];
  readonly re: Float32Array;
  readonly im: Float32Array;
  /** Where a bin lies in `re` and `im`, given one frequency from 0 to n − 1 per axis (the last at most n/2). */
  indexOf(frequency: readonly number[]): number;
}

/** What a filter makes of the input's bin X and the given spectrum's bin S. */
export const FILTER_RULES = [
  /** X·S */
  'convolve',
  /** X·S*, the adjoint of `convolve` */
  'correlate',
  /** |X|·S, for S of unit magnitude */
  'replace-phase',
  /** max(Re(X·S*), 0)·S, for S of unit magnitude: the nearest point with S's phase */
  'project-phase',
] as const;
export type FilterRule = (typeof FILTER_RULES)[number];

/** The per-pixel steps of the iterative methods. All arrays are of one length, and come from `Workspace.array`. */
export interface PixelSteps {
  /** Σ|x| */
  sumOfMagnitudes(values: Float32Array): number;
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
}

/** Values that decay below this are set to zero, since many processors are slow on denormal numbers. */
export const NEGLIGIBLE = 1e-15;

/** Memory and transform plans for one piece of work. Only the first call for a shape allocates. */
export interface Workspace extends PixelSteps {
  /** Zeros in the engine's own memory, valid until `close`. Copy a result out with `slice()`. */
  array(length: number): Float32Array;
  /** Gives an array's memory back before `close`. The array must not be used again. */
  release(values: Float32Array): void;
  /** Transforms a 2-D or 3-D array of any size. `reuse` is an earlier spectrum of that shape, to be overwritten. */
  transform(values: Float32Array, shape: readonly number[], reuse?: Spectrum): Spectrum;
  /** Undoes `transform`, and leaves the spectrum as it is. */
  inverse(spectrum: Spectrum, output: Float32Array): void;
  /**
   * Appends zeros to `input` (of `shape`) up to the spectrum's shape, transforms it, applies the rule, transforms back,
   * and crops to `shape` again. `output` may be `input`. Arrays that are not from `array` cost a copy.
   */
  filter(
    rule: FilterRule,
    spectrum: Spectrum,
    shape: readonly number[],
    input: Float32Array,
    output: Float32Array,
  ): void;
  close(): void;
}

/** A back end for transforms and per-pixel steps. All give the same results to within single-precision rounding. */
export interface Engine {
  readonly name: 'fft.js' | 'simd';
  readonly threads: number;
  /** A sentence for the user, if this engine stands in for a faster one. */
  readonly notice: string | null;
  open(): Workspace;
}

/** Closes the workspace however `work` ends. */
export function withWorkspace<T>(engine: Engine, work: (workspace: Workspace) => T): T {
  const workspace = engine.open();
  try {
    return work(workspace);
  } finally {
    workspace.close();
  }
}
