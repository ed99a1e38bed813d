import { InputError } from '../errors.ts';
import type { Image } from '../image/image.ts';
import { isEmptyFrame } from '../methods/empty-frame.ts';
import type { OnProgress } from '../progress.ts';
import type { PsfModel } from '../psf/model.ts';
import type { MeasuredPsf, PsfSource } from '../psf/source.ts';
import type { MeasuredPsfChoice, Recipe, ScanRecord, Study } from '../study/records.ts';
import { scanOf } from '../study/scans.ts';
import type { RunStep } from './steps.ts';
import { type PixelStore, readFrame, type StudyStore } from './store.ts';

const NO_FIT = 'No PSF could be fitted to this scan';

/** The two things that every slow part of the analysis needs. */
export interface AnalysisHost {
  readonly store: StudyStore;
  readonly runStep: RunStep;
}

export interface ChosenPsf {
  readonly psf: PsfSource;
  /** They are added to those of the run. */
  readonly notices: string[];
}

export function readMeasuredPsf(
  store: PixelStore,
  study: Pick<Study, 'scans'>,
  choice: MeasuredPsfChoice,
): MeasuredPsf {
  const scan = { ...scanOf(study, choice.scan), geometry: choice.geometry };
  return { kind: 'measured', name: scan.name, image: readFrame(store, scan, 0) };
}

/** The PSF that was fitted to a frame. Where the fit found none, the scanner's model is assumed, with a notice. */
export function fittedOrAssumed(model: PsfModel | null, image: Image, gradientTPerM: number[] | null): ChosenPsf {
  if (model) return { psf: { kind: 'fitted', model }, notices: [] };
  if (!image.spacingMm && !isEmptyFrame(image))
    throw new InputError(`${NO_FIT}. Give its pixel spacing, or a scan of a point source.`);
  return { psf: { kind: 'scanner', gradientTPerM, diameterNm: null }, notices: [`${NO_FIT}, so one was assumed.`] };
}

/** One frame of a scan, and the recipe that it is to be run with. */
export interface FrameRun {
  readonly study: Pick<Study, 'scans'>;
  readonly scan: ScanRecord;
  readonly frame: number;
  readonly recipe: Recipe;
}

/** The PSF that Auto would fit to a frame. It is cached, so that neither a slider nor a restart waits for it again. */
export function blindPsfOf(
  { store, runStep }: AnalysisHost,
  scan: ScanRecord,
  frame: number,
  image: Image,
  settings: { gradientTPerM: number[] | null; sliceBySlice: boolean },
  onProgress?: OnProgress,
): Promise<PsfModel | null> {
  return store.cached(scan.id, ['blind PSF', frame, scan.geometry, settings], () =>
    runStep('fit-blind-psf', { image, ...settings }, onProgress),
  );
}

/** The PSF that a recipe stands for on a frame. */
export async function choosePsf(
  host: AnalysisHost,
  { study, scan, frame, recipe }: FrameRun,
  image: Image,
  onProgress?: OnProgress,
): Promise<ChosenPsf> {
  const choice = recipe.psf ?? scan.settings.scanner;
  if (choice.kind === 'measured') return { psf: readMeasuredPsf(host.store, study, choice), notices: [] };
  if (choice.kind !== 'blind') return { psf: choice, notices: [] };
  const settings = { gradientTPerM: choice.gradientTPerM, sliceBySlice: recipe.sliceBySlice };
  const model = await blindPsfOf(host, scan, frame, image, settings, onProgress);
  return fittedOrAssumed(model, image, choice.gradientTPerM);
}
