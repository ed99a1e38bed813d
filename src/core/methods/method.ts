import type { Engine } from '../engine/engine.ts';
import type { Image } from '../image/image.ts';
import type { Fields, Parameters, ValuesOf } from '../parameters.ts';
import type { Progress } from '../progress.ts';
import type { PsfKind } from '../psf/model.ts';
import type { PsfSource } from '../psf/source.ts';
import type { Outcome } from './outcome.ts';

export interface RunContext {
  readonly engine: Engine;
  /** Wiener and Lucy-Richardson blur with it. Unless it is told to use it, Auto takes only a scanner PSF's known gradients from it. */
  readonly psf: PsfSource;
  /** One byte per pixel, non-zero where the user says that tracer may be. */
  readonly support?: Uint8Array;
  /** On a working grid, how many of the scan's own pixels make one of the image's along each axis. */
  readonly binning?: readonly number[];
  /** The kind of PSF that a run on nearly the same scan has found. A method that fits one need try no other. */
  readonly psfKind?: PsfKind;
  /** Called at least once an iteration. It may throw to cancel the run. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface MethodOutput extends Outcome {
  /** It covers the scan's field of view, but may have fewer pixels. */
  readonly image: Image;
}

/** A method's own typed values, or any values where its fields are not known, as in the table of methods. */
type Given<F extends Fields> = string extends keyof F ? Parameters : ValuesOf<F>;

export interface Method<F extends Fields = Fields> {
  readonly label: string;
  /** One line, for a tooltip. */
  readonly summary: string;
  /** For the dark window and for white paper. The hues are Okabe and Ito's colour-blind-safe set. */
  readonly colour: string;
  readonly printColour: string;
  readonly fields: F;
  /** Named sets of parameters, each laid over the defaults. */
  readonly presets: Readonly<Record<string, Parameters>>;
  /** What a new scan starts with in the window, if not the defaults. */
  readonly firstParameters?: Parameters;
  /** Whether its values are in proportion to the iron. */
  readonly isLinear?: boolean;
  readonly takesSupport?: boolean;
  /** Its result is scaled to the sum of the scan's positive pixels. */
  readonly keepsPositiveSum?: boolean;
  /** It chooses a working grid by the PSF that it finds, so it is always given the whole scan. */
  readonly choosesItsGrid?: boolean;
  /** Whether its result would depend on the size of the scan's pixels, if it did not run on a working grid. */
  needsWorkingGrid?(parameters: Parameters): boolean;
  /** It fits its own PSF, with the scanner's gradients, unless its `usePsf` is set. */
  readonly fitsPsf?: boolean;
  /** Whether the drive axis matters to it, other than through a given PSF. */
  usesDriveAxis?(parameters: Parameters): boolean;
  /** Its name with these parameters, where that is not `label`. */
  labelOf?(parameters: Parameters): string | undefined;
  /** How a paper's methods section would say that it was run, without the full stop. */
  sentence(parameters: Parameters): string;
  /** What a paper that uses it should cite. */
  readonly references?: readonly string[];
  /** The single-precision values that a run holds at its peak: in the engine's memory, and for a sampled PSF. */
  workingValues(shape: readonly number[], parameters: Parameters): { engine: number; psf: number };
  /** Whether a run with these parameters blurs with `context.psf`. */
  needsPsf(parameters: Given<F>): boolean;
  run(image: Image, parameters: Given<F>, context: RunContext): MethodOutput;
}
