import { range } from 'd3-array';
import { type Image, pixelCount } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import { type MethodId, METHODS, type RunRequest } from '../methods/table.ts';
import { type OnProgress, splitProgress, sumProgress } from '../progress.ts';
import { isProfileLine, isRegion } from '../study/annotations.ts';
import { methodsOf } from '../study/image-ref.ts';
import { measuredRefs } from '../study/images.ts';
import type { NewResult, ResultRecord, ScanRecord, Study } from '../study/records.ts';
import { isAnalysed, scanOf } from '../study/scans.ts';
import { type AnalysisHost, choosePsf, type FrameRun } from './choose-psf.ts';
import type { ResamplingPlan } from './resampling.ts';
import type { RunInput } from './run.ts';
import { readFrame } from './store.ts';

/** A run works on a copy twice as long on every axis. Up to this many of its pixels, it takes a few seconds at most. */
const MAX_QUICK_RUN_PIXELS = 8e6;

/** A study's runs all use a working grid where one helps. Only the commands can ask for anything else. */
export interface GridChoice {
  readonly workingGrid?: RunRequest['workingGrid'];
}
export const STUDY_GRID: GridChoice = { workingGrid: 'auto' };

/** Whether methods run by themselves on this scan. On a larger one they wait to be asked. */
export function runsByItself({ origin }: ScanRecord): boolean {
  return pixelCount(origin.grid.shape.map((length) => 2 * length)) <= MAX_QUICK_RUN_PIXELS;
}

/** The methods whose results decide some number of a scan. They are run whether or not a pane shows them. */
export function methodsThatDecideNumbers(scan: ScanRecord): MethodId[] {
  if (!isAnalysed(scan)) return [];
  if (scan.marks.some(isProfileLine)) return methodsOf(measuredRefs(scan));
  const isSummed = scan.marks.some((mark) => isRegion(mark) && mark.kind !== 'source');
  return isSummed ? methodsOf([scan.analysis.quantifyOn]) : [];
}

async function runInputOf(
  host: AnalysisHost,
  run: FrameRun,
  grid: GridChoice,
  onProgress?: OnProgress,
): Promise<{ input: RunInput; notices: string[] }> {
  const { scan, frame, recipe } = run;
  const image = readFrame(host.store, scan, frame);
  const { psf, notices } = await choosePsf(host, run, image, onProgress);
  return { input: { image, psf, request: { ...recipe, ...grid }, support: recipe.support }, notices };
}

/** A run that has not been stored yet. Its image may be on a working grid. */
export interface MadeResult {
  readonly result: NewResult;
  readonly image: Image;
}

/** Chooses the PSF, and runs a recipe on one frame. */
export async function makeResult(
  host: AnalysisHost,
  run: FrameRun,
  grid: GridChoice = STUDY_GRID,
  onProgress?: OnProgress,
): Promise<MadeResult> {
  const { scan, frame, recipe } = run;
  const isFitted = recipe.psf?.kind === 'blind' && METHODS[recipe.method].needsPsf(recipe.parameters);
  const [onFit, onRun] = splitProgress(onProgress, [isFitted ? 1 : 0, 1]);
  const { input, notices } = await runInputOf(host, run, grid, onFit);
  const truth = scan.origin.hasTruth ? readFrame(host.store, scan, 'truth') : null;
  const made = await host.runStep('deconvolve', { ...input, truth, isOfSeries: scan.origin.frames > 1 }, onRun);
  const outcome = { ...made.outcome, notices: [...made.outcome.notices, ...notices] };
  return {
    result: { scan: scan.id, frame, recipe, geometry: scan.geometry, outcome, psnr: made.psnr },
    image: made.image,
  };
}

/** The scan of a result, laid out as it was when the result was made. */
function scanAsRun(study: Pick<Study, 'scans'>, result: ResultRecord): ScanRecord {
  return { ...scanOf(study, result.scan), geometry: result.geometry };
}

/** Compares a stored result with its scan, stores the verdict, and gives the result with it. */
export async function checkResult(
  { store, runStep }: AnalysisHost,
  study: Pick<Study, 'scans'>,
  result: ResultRecord,
  onProgress?: OnProgress,
): Promise<ResultRecord> {
  const scan = scanAsRun(study, result);
  const input = { scan: readFrame(store, scan, result.frame), result: store.readMade(scan, result, 'result') };
  const { trust, residual } = await runStep('check-trust', input, onProgress);
  await store.addTrust(result.id, trust, residual.data);
  return { ...result, trust };
}

/** How to resample a stored result. It is null if that would take too many pixels. */
export async function resamplingPlanOf(
  host: AnalysisHost,
  study: Pick<Study, 'scans'>,
  result: ResultRecord,
  grid: GridChoice = STUDY_GRID,
): Promise<ResamplingPlan | null> {
  const scan = scanAsRun(study, result);
  const { input } = await runInputOf(host, { study, scan, frame: result.frame, recipe: result.recipe }, grid);
  const finished = { image: host.store.readMade(scan, result, 'result'), outcome: result.outcome };
  return host.runStep('plan-resampling', { input, result: finished });
}

/** All the resamples of a stored result. There are none if it is too large. */
export async function makeResamples(
  host: AnalysisHost,
  study: Pick<Study, 'scans'>,
  result: ResultRecord,
  grid: GridChoice,
  onProgress: OnProgress,
): Promise<Raster[]> {
  const plan = await resamplingPlanOf(host, study, result, grid);
  if (!plan) return [];
  const parts = sumProgress(onProgress, range(plan.count).fill(1));
  return Promise.all(parts.map((onPart, nth) => host.runStep('resample', { plan, nth }, onPart)));
}
