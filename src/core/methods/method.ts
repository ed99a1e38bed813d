import type { Engine } from '../engine/engine.ts';
import type { Image } from '../image/image.ts';
import type { Fields, Parameters, ValuesOf } from '../parameters.ts';
import type { PsfSource } from '../psf/source.ts';
import type { Outcome } from '../study/outcome.ts';

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** The estimate so far, on the input's grid and scale. It costs a copy, and is valid only during the callback. */
  readonly current?: () => Image;
}

export interface RunContext {
  readonly engine: Engine;
  /** Wiener and Lucy-Richardson blur with it. Unless it is told to use it, Auto takes only a scanner PSF's known gradients from it. */
  readonly psf: PsfSource;
  /** One byte per pixel, non-zero where the user says that tracer may be. */
  readonly support?: Uint8Array;
  /** Called at least once an iteration. It may throw to cancel the run. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface MethodOutput extends Outcome {
  readonly image: Image;
}

/** A method's own typed values, or any values where its fields are not known, as in the table of methods. */
type Given<F extends Fields> = string extends keyof F ? Parameters : ValuesOf<F>;

export interface Method<F extends Fields = Fields> {
  readonly fields: F;
  /** Named sets of parameters, each laid over the defaults. */
  readonly presets: Readonly<Record<string, Parameters>>;
  /** Whether a run with these parameters blurs with `context.psf`. */
  needsPsf(parameters: Given<F>): boolean;
  run(image: Image, parameters: Given<F>, context: RunContext): MethodOutput;
}
