import type { Spectrum } from './spectrum.ts';
import type { DualField, PixelSteps, RowSteps, SpectrumSteps } from './steps.ts';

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

/** Memory and transform plans for one piece of work. Only the first call for a shape allocates. */
export interface Workspace extends PixelSteps, RowSteps, SpectrumSteps {
  /** Zeros in the engine's own memory, valid until `close`. Copy a result out with `slice()`. */
  array(length: number): Float32Array;
  /** Gives an array's memory back before `close`. The array must not be used again. */
  release(values: Float32Array): void;
  /** Transforms a 2-D or 3-D array of any size. `reuse` is overwritten, and if it is larger the array is padded with zeros. */
  transform(values: Float32Array, shape: readonly number[], reuse?: Spectrum): Spectrum;
  /** Undoes `transform`, and leaves the spectrum as it is. With a smaller `shape`, it crops the result to that. */
  inverse(spectrum: Spectrum, output: Float32Array, shape?: readonly number[]): void;
  /** The spectrum of zeros. */
  spectrum(shape: readonly number[]): Spectrum;
  /** Zeros, for an image of this shape. */
  dualField(shape: readonly number[]): DualField;
  /** For each bin, where it lies once the frequencies along `axes` are negated. The last axis cannot be among them. */
  mirrorOf(spectrum: Spectrum, axes: readonly number[]): Int32Array;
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
