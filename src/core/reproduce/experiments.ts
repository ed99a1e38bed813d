import type { Engine } from '../engine/engine.ts';
import type { Image } from '../image/image.ts';
import { psnrDb } from '../image/psnr.ts';
import { findPeaks } from '../measure/profile/peaks.ts';
import { sampleProfile } from '../measure/profile/profile.ts';
import { deconvolve } from '../methods/deconvolve.ts';
import type { Progress } from '../progress.ts';
import { type PsfSource, scannerPsfOf } from '../psf/source.ts';
import { PAPER_VIALS } from '../scanner/examples.ts';
import { VIAL_SPACING_MM } from '../scanner/phantoms/phantoms.ts';
import { SCANNER_PRESETS } from '../scanner/settings.ts';
import { simulate, type Simulation } from '../scanner/simulate/simulate.ts';
import { NOISE_LEVELS_DB, type PAPER_STENOSIS_DB } from './paper.ts';
import { type Variant, VARIANTS } from './variants.ts';

/** Quick takes a tenth of the samples and of the columns, which leaves the noise in a pixel as it is at full size. */
const SIZES = { quick: { lines: 101, samplingRateMsps: 2.5, pixelMm: 0.1 }, full: {} } as const;
/** An iterative method has settled once its PSNR stays this close to where it ends. */
export const SETTLED_WITHIN_DB = 0.25;
/** The noise level at which the stenoses are pictured. */
const PICTURED_SNR_DB = 25;

export interface ReproductionOptions {
  readonly size: keyof typeof SIZES;
  /** Also runs the auto method, which the paper does not have. */
  readonly withAuto: boolean;
  readonly seed: number;
  readonly engine: Engine;
  /** Called before each scan. */
  readonly onScan?: (name: string) => void;
}

/** The phantom, and what each variant made of one scan of it. */
export interface Pictures {
  readonly truth: Image;
  readonly images: readonly (Variant & { readonly image: Image })[];
}

interface VeinResult extends Variant {
  readonly psnrDb: number;
  /** From the first iteration on. Empty for what does not iterate. */
  readonly psnrDbByIteration: readonly number[];
  readonly settledAfter: number | null;
}

interface Experiment<Result> {
  readonly results: readonly (Variant & Result)[];
  readonly pictures: Pictures;
}

type StenosisPhantom = keyof typeof PAPER_STENOSIS_DB;
/** One PSNR for each of the noise levels. */
export type StenosisExperiment = Experiment<{ psnrDb: readonly number[] }> & { readonly phantom: StenosisPhantom };

export interface Reproduction {
  readonly vein: Experiment<VeinResult>;
  readonly stenoses: readonly StenosisExperiment[];
  /** A vial without a width of its own has null. */
  readonly vials: Experiment<{ fwhmMm: readonly (number | null)[] }>;
}

function variantsOf({ withAuto }: ReproductionOptions): Variant[] {
  return VARIANTS.filter(({ series }) => withAuto || series !== 'auto');
}

function scanPhantom(settings: Record<string, unknown>, { size, seed, engine }: ReproductionOptions): Simulation {
  return simulate({ ...SCANNER_PRESETS.simulation.parameters, ...SIZES[size], seed, ...settings }, { engine });
}

/** Wiener and Lucy-Richardson get the PSF that the scan was made with, unless `psf` is another. */
function imageOf(
  { series, parameters }: Variant,
  { scan }: Simulation,
  context: { engine: Engine; psf?: PsfSource; onProgress?: (progress: Progress) => void },
): Image {
  const [image] = scan.frames;
  if (series === 'reconstruction') return image;
  const own = scannerPsfOf(image, scan.details);
  const psf = context.psf ?? (series === 'auto' ? { ...own, diameterNm: null } : own);
  return deconvolve(image, { method: series, parameters }, { ...context, psf }).image;
}

export function settledAfter(psnrDbByIteration: readonly number[]): number | null {
  const last = psnrDbByIteration.at(-1);
  if (last === undefined) return null;
  return psnrDbByIteration.findLastIndex((db) => Math.abs(db - last) > SETTLED_WITHIN_DB) + 2;
}

function runVein(options: ReproductionOptions): Reproduction['vein'] {
  options.onScan?.('vein, blurred only');
  const simulation = scanPhantom({ phantom: 'vein', data: 'blurred' }, options);
  const { truth } = simulation;
  const runs = variantsOf(options).map((variant) => {
    const trace: number[] = [];
    const onProgress = ({ done, current }: Progress): void => {
      // A run that is repeated on a finer grid replaces its earlier trace.
      if (current && variant.series !== 'auto') trace[done - 1] = psnrDb(current(), truth);
    };
    return { variant, trace, image: imageOf(variant, simulation, { engine: options.engine, onProgress }) };
  });
  return {
    results: runs.map(({ variant, trace, image }) => ({
      ...variant,
      psnrDb: psnrDb(image, truth),
      psnrDbByIteration: trace,
      settledAfter: settledAfter(trace),
    })),
    pictures: { truth, images: runs.map(({ variant, image }) => ({ ...variant, image })) },
  };
}

/** As in the paper, only the horizontal stenosis is scanned with relaxation. */
function runStenosis(phantom: StenosisPhantom, options: ReproductionOptions): StenosisExperiment {
  const data = phantom === 'horizontal-stenosis' ? 'relaxed' : 'scanned';
  const variants = variantsOf(options);
  const levels = NOISE_LEVELS_DB.map((snrDb) => {
    options.onScan?.(`${phantom}, ${snrDb === null ? 'no noise' : `${snrDb} dB`}`);
    const simulation = scanPhantom({ phantom, data, snrDb }, options);
    const { truth } = simulation;
    const images = variants.map((variant) => ({ ...variant, image: imageOf(variant, simulation, options) }));
    const scores = images.map(({ image }) => psnrDb(image, truth));
    return { scores, pictures: snrDb === PICTURED_SNR_DB ? [{ truth, images }] : [] };
  });
  const results = variants.map((variant, i) => ({ ...variant, psnrDb: levels.map(({ scores }) => scores[i]) }));
  return { phantom, results, pictures: levels.flatMap(({ pictures }) => pictures)[0] };
}

/** Along the middle line, from zero. A vial's peak is the highest within a quarter of their distance of its place. */
function vialWidthsMm(image: Image): (number | null)[] {
  const [rows, columns] = image.shape;
  const profile = sampleProfile(image, { from: [rows >> 1, 0], to: [rows >> 1, columns - 1] });
  const middleMm = profile.positions[profile.positions.length - 1] / 2;
  const highestFirst = findPeaks(profile, 'zero').sort((a, b) => b.height - a.height);
  return [-1, 0, 1].map(
    (place) =>
      highestFirst.find(({ position }) => Math.abs((position - middleMm) / VIAL_SPACING_MM - place) < 0.25)?.fwhm ??
      null,
  );
}

/** The paper deblurred its measured vials with the PSF of its simulations, which is far too narrow for them. */
function runVials(options: ReproductionOptions): Reproduction['vials'] {
  options.onScan?.('three vials');
  const { engine, seed } = options;
  const simulation = simulate({ ...PAPER_VIALS, seed }, { engine });
  const { gradientXTPerM, gradientZTPerM, diameterNm } = SCANNER_PRESETS.simulation.parameters;
  const narrow: PsfSource = { kind: 'scanner', gradientTPerM: [gradientXTPerM, gradientZTPerM], diameterNm };
  const images = variantsOf(options).map((variant) => ({
    ...variant,
    image: imageOf(variant, simulation, { engine, psf: variant.settings === 'paper' ? narrow : undefined }),
  }));
  return {
    results: images.map(({ image, ...variant }) => ({ ...variant, fwhmMm: vialWidthsMm(image) })),
    pictures: { truth: simulation.truth, images },
  };
}

export const SCAN_COUNT = 2 + 2 * NOISE_LEVELS_DB.length;

/** Runs the paper's experiments on this project's phantoms, since the paper's own are unpublished. */
export function reproduce(options: ReproductionOptions): Reproduction {
  return {
    vein: runVein(options),
    stenoses: [runStenosis('vertical-stenosis', options), runStenosis('horizontal-stenosis', options)],
    vials: runVials(options),
  };
}
