import { analyseStudy, type StudyAnalysis } from '../core/analysis/analyse-study.ts';
import type { AnalysedImage } from '../core/analysis/scan-input.ts';
import { withAnalysis, withScan } from '../core/edits/scans.ts';
import { InputError } from '../core/errors.ts';
import { trustOf } from '../core/measure/measured-image.ts';
import { METHOD_IDS, METHODS } from '../core/methods/table.ts';
import { methodRef } from '../core/study/image-ref.ts';
import { recipeOf } from '../core/study/recipe.ts';
import type { Settings } from '../core/study/records.ts';
import { gridOfScan, scanOf } from '../core/study/scans.ts';
import type { FileStudy } from './file-study.ts';
import type { InputOptions } from './input.ts';
import { type MethodOptions, readPointSource, requestFor, scannerPsfFor, workingGridFor } from './options/methods.ts';
import { printNotice, printWarning } from './output.ts';
import { showProgress } from './progress.ts';
import { FrameScheduler } from './scheduler.ts';

/** The progress line stays at this share while the command writes its files. */
const ALMOST_DONE = 0.99;

/** Sets a scan's methods up as the flags say, and has all of them measured. Refuses a value that is out of range. */
export async function setUpMethods(
  files: FileStudy,
  scanId: string,
  options: MethodOptions & InputOptions,
): Promise<void> {
  const pointSource = await readPointSource(options);
  const measured = pointSource && files.addPointSource(String(options.psf), pointSource);
  const scan = scanOf(files.study, scanId);
  const settings: Settings = {
    scanner: scannerPsfFor(options, gridOfScan(scan), scan.origin.details),
    otherPsf: measured ?? (options.fitPsf ? { kind: 'blind' } : null),
    parameters: Object.fromEntries(METHOD_IDS.map((method) => [method, requestFor(method, options).parameters])),
    sliceBySlice: options.sliceBySlice ?? false,
  };
  const images = [...METHOD_IDS.map(methodRef), ...scan.analysis.images];
  files.study = withAnalysis(withScan(files.study, scanId, { settings }), scanId, { images });
}

function printOutcome(path: string, image: AnalysedImage): void {
  const { label, result, resamples, judgementProblem } = image;
  const notices = [
    ...(result?.outcome.notices ?? []),
    result?.outcome.psf?.assumed && 'the PSF is assumed. Give --gradient and --diameter, --psf, or --fit-psf.',
    resamples?.length === 0 &&
      'it is too large to resample, so its widths have no uncertainty. Crop the scan to get one.',
    judgementProblem,
  ];
  for (const notice of notices) if (notice) printNotice(path, `${label}: ${notice}`);
  for (const { message } of trustOf(image)?.warnings ?? []) printWarning(path, `${label}: ${message}`);
}

/** Analyses one scan with every method, and prints what each has to say. A method that cannot take it is left out. */
export async function analyseWithMethods(
  path: string,
  { study, store }: FileStudy,
  scanId: string,
  options: MethodOptions & { readonly resampling?: boolean; readonly fitsObjects?: boolean },
): Promise<StudyAnalysis> {
  const scan = scanOf(study, scanId);
  const recipes = METHOD_IDS.map((method) => recipeOf(scan, method));
  const scheduler = new FrameScheduler(options.threads, 1);
  showProgress(path, 0);
  const analysis = await analyseStudy(study, store, scheduler.stepsFor(METHOD_IDS.length), {
    scanIds: [scanId],
    methodsToRun: 'measured',
    grid: { workingGrid: workingGridFor(options, gridOfScan(scan), recipes) },
    resamples: options.resampling,
    fitsObjects: options.fitsObjects,
    onProgress: ({ done, total }) => showProgress(path, Math.min(done / total, ALMOST_DONE)),
  }).finally(() => scheduler.close());

  const { images, skipped } = analysis.scans[0].input;
  const refusal = analysis.failures.find(({ method }) => !METHODS[method].needsPsf({}));
  if (refusal && !images.some(({ result }) => result)) throw new InputError(refusal.reason);
  for (const image of images) printOutcome(path, image);
  for (const { label, reason } of skipped) printNotice(path, `${label} is left out: ${reason}`);
  for (const { method, step, reason } of analysis.failures)
    if (step === 'check') printNotice(path, `${METHODS[method].label} could not be checked: ${reason}`);
  return analysis;
}
