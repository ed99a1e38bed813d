import { range, sum } from 'd3-array';
import { planResampling } from '../../../core/analysis/resampling.ts';
import type { RunOutput } from '../../../core/analysis/run.ts';
import { InputError } from '../../../core/errors.ts';
import { type Image, withData } from '../../../core/image/image.ts';
import { onScanGrid } from '../../../core/image/interpolate.ts';
import type { Raster } from '../../../core/image/resample.ts';
import { METHOD_IDS, METHODS, runLabel } from '../../../core/methods/table.ts';
import type { MeasuredPsf, PsfSource } from '../../../core/psf/source.ts';
import type { ScanDetails } from '../../../core/scan.ts';
import { geometryOf } from '../../../core/study/geometry.ts';
import { recipeOf } from '../../../core/study/recipe.ts';
import type { Recipe, ScanRecord, Settings } from '../../../core/study/records.ts';
import { SERIES } from '../../../core/study/series.ts';
import { APP_VERSION } from '../../../core/version.ts';
import { checkMemory } from '../../../main/services/memory.ts';
import type { ReportImage, ReportScan } from '../../../report/input.ts';
import { requestFor, scannerPsfFor, type MethodOptions, workingGridFor } from '../../options/methods.ts';
import { printNotice, printWarning } from '../../output.ts';
import { showProgress } from '../../progress.ts';
import { FrameScheduler, mapConcurrently } from '../../scheduler.ts';

export type Runs = Pick<ReportScan, 'images' | 'skipped'>;

/** The flags as the window's forms would hold them. Refuses a value that is out of range. */
export function settingsFor(
  options: MethodOptions,
  scan: Image,
  details: ScanDetails,
  psf: MeasuredPsf | null,
): Settings {
  return {
    scanner: scannerPsfFor(options, scan, details),
    otherPsf: psf && { kind: 'measured', scan: 0, geometry: geometryOf(psf.image, Boolean(options.transpose)) },
    parameters: Object.fromEntries(METHOD_IDS.map((method) => [method, requestFor(method, options).parameters])),
    sliceBySlice: options.sliceBySlice ?? false,
  };
}

const psfOf = ({ psf }: Recipe, { scanner }: Settings, measured: MeasuredPsf | null): PsfSource =>
  measured && psf?.kind === 'measured' ? measured : scanner;

/** What the runs of one scan share. */
export interface Analysis {
  readonly path: string;
  readonly scan: Image;
  readonly record: Pick<ScanRecord, 'settings' | 'review' | 'origin'>;
  readonly measured: MeasuredPsf | null;
  readonly options: Pick<MethodOptions, 'threads' | 'workingGrid'>;
  /** Whether each result gets the resamples from which its widths take their uncertainty. */
  readonly isResampled: boolean;
}

interface MethodRun extends RunOutput {
  readonly recipe: Recipe;
  /** Null where the result is too large for them. */
  readonly resamples: Raster[] | null;
}

/** In the progress line, the resamples of a result count for this many times its run. */
const RESAMPLING_WEIGHT = 2;
/** The line stays at this share while the report is made. */
const ALMOST_DONE = 0.99;

/** A copy that every worker thread can read, in place of one for each job. */
function inSharedMemory(image: Image): Image {
  const data = new Float32Array(new SharedArrayBuffer(image.data.byteLength));
  data.set(image.data);
  return withData(image, data);
}

/** Runs every method, side by side. One that cannot take this scan gives its refusal. */
async function runAll(analysis: Analysis, recipes: readonly Recipe[]): Promise<(MethodRun | InputError)[]> {
  const { path, scan, record, measured, options, isResampled } = analysis;
  const workingGrid = workingGridFor(options, scan, recipes);
  const scheduler = new FrameScheduler(options.threads, 1);
  const shared = inSharedMemory(scan);
  const reached = recipes.map(() => 0);
  const total = recipes.length * (1 + (isResampled ? RESAMPLING_WEIGHT : 0));

  async function run(recipe: Recipe, nth: number): Promise<MethodRun> {
    const reach = (done: number): void => {
      reached[nth] = Math.max(reached[nth], done);
      showProgress(path, Math.min(sum(reached) / total, ALMOST_DONE));
    };
    const request = { ...recipe, workingGrid };
    checkMemory(scan, request);
    const input = { image: shared, request, psf: psfOf(recipe, record.settings, measured), check: 'full' } as const;
    const output = await scheduler.run(input, recipes.length, (done, steps) => reach(done / steps));
    reach(1);
    const plan = isResampled ? planResampling({ ...input, image: scan }, output) : null;
    if (!plan) return { ...output, recipe, resamples: isResampled ? null : [] };
    const resamples = await mapConcurrently(range(plan.count), scheduler.cores, async (each) => {
      const resample = await scheduler.resample(plan, each);
      reach(reached[nth] + RESAMPLING_WEIGHT / plan.count);
      return resample;
    });
    return { ...output, recipe, resamples };
  }

  showProgress(path, 0);
  try {
    // The last methods take longest, so they start first.
    const runs = recipes.toReversed().map((recipe, nth) => run(recipe, nth).catch(keepRefusal));
    return (await Promise.all(runs)).reverse();
  } finally {
    await scheduler.close();
  }
}

function keepRefusal(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

function printOutcome(path: string, { recipe, outcome, warnings, resamples }: MethodRun): void {
  const label = runLabel(recipe);
  for (const notice of outcome.notices) printNotice(path, `${label}: ${notice}`);
  if (outcome.psf?.assumed)
    printNotice(path, `${label}: the PSF is assumed. Give --gradient and --diameter, or --psf.`);
  if (!resamples)
    printNotice(
      path,
      `${label}: it is too large to resample, so its widths have no uncertainty. Crop the scan to get one.`,
    );
  for (const { message } of warnings) printWarning(path, `${label}: ${message}`);
}

/** A result and its residual. */
function imagesOf({ scan, measured }: Analysis, run: MethodRun): ReportImage[] {
  const { recipe, outcome, trust } = run;
  const { method } = recipe;
  const label = runLabel(recipe);
  const result = { recipe, outcome, psnr: null, trust, appVersion: APP_VERSION };
  const common = { series: method, window: null, result };
  return [
    {
      ...common,
      key: method,
      label,
      image: onScanGrid(run.image, scan),
      resamples: run.resamples ?? undefined,
      psfFileName: recipe.psf?.kind === 'measured' ? measured?.name : undefined,
    },
    {
      ...common,
      key: `residual:${method}`,
      label: `${label} residual`,
      image: run.residual as Image,
    },
  ];
}

/** The scan, every method's result, and their residuals. A method that cannot take this scan is left out with its reason. */
export async function runMethods(analysis: Analysis): Promise<Runs> {
  const { path, scan, record } = analysis;
  const runs = await runAll(
    analysis,
    METHOD_IDS.map((method) => recipeOf(record, method)),
  );
  const finished = runs.filter((run): run is MethodRun => !(run instanceof InputError));
  if (finished.length === 0) throw runs[METHOD_IDS.findIndex((id) => !METHODS[id].needsPsf({}))];
  const skipped = runs.flatMap((run, nth) =>
    run instanceof InputError ? { label: SERIES[METHOD_IDS[nth]].label, reason: run.message } : [],
  );
  for (const run of finished) printOutcome(path, run);
  for (const { label, reason } of skipped) printNotice(path, `${label} is left out: ${reason}`);
  showProgress(path, ALMOST_DONE);
  const series = 'reconstruction';
  const own: ReportImage = {
    key: series,
    label: SERIES[series].label,
    series,
    image: scan,
    window: null,
    result: null,
  };
  return { images: [own, ...finished.flatMap((run) => imagesOf(analysis, run))], skipped };
}
