import { InputError } from '../errors.ts';
import type { Image } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress, sumProgress } from '../progress.ts';
import { isProfileLine } from '../study/annotations.ts';
import { imageKey } from '../study/image-ref.ts';
import { measuredImagesOf } from '../study/images.ts';
import type { ResultRecord, ScanRecord, Study } from '../study/records.ts';
import { isAnalysed, scanOf } from '../study/scans.ts';
import { scansInTimeOrder } from '../study/subjects.ts';
import type { AnalysisHost } from './choose-psf.ts';
import { completeResults, type Failure, missingWork, type MethodsToRun } from './complete-results.ts';
import { measureIron } from './iron.ts';
import { ironHostOf } from './iron-fits.ts';
import { ironInputsOf } from './iron-inputs.ts';
import { judgeImages, judgementInputsOf } from './judge.ts';
import type { Measurements } from './measure.ts';
import { objectJobsOf } from './object-inputs.ts';
import { fitObjectsOf } from './objects.ts';
import { takesResamples } from './resampling.ts';
import { type GridChoice, makeResamples, STUDY_GRID } from './results.ts';
import { type ImageProvider, type ScanInput, scanInputOf, type SlowFindings } from './scan-input.ts';
import type { RunStep } from './steps.ts';
import { readImage, type StudyStore, turnedLikeScan } from './store.ts';

export interface AnalysisRequest {
  /** The scans to measure. They are all the scans of tracer if this is left out. The iron is always the whole study's. */
  readonly scanIds?: readonly string[];
  /** Further scans whose images are only judged. A window names the one that it measures by itself while the user drags. */
  readonly judgedScanIds?: readonly string[];
  readonly methodsToRun?: MethodsToRun;
  readonly grid?: GridChoice;
  /** Whether the vials of the measured and the judged scans get their diameters, and the vessels their grades. */
  readonly fitsObjects?: boolean;
  /** Whether the results' widths get their uncertainty. A host that keeps resamples gives the function that finds them. */
  readonly resamples?: boolean | ((result: ResultRecord, onProgress: OnProgress) => Promise<Raster[]>);
  readonly onProgress?: OnProgress;
}

export interface ScanAnalysis {
  readonly scan: ScanRecord;
  readonly input: ScanInput;
  readonly measurements: Measurements;
}

export interface StudyAnalysis extends SlowFindings {
  /** The study with any results that the analysis had to make. */
  readonly study: Study;
  readonly scans: readonly ScanAnalysis[];
  /** The runs and checks that were refused or failed. */
  readonly failures: readonly Failure[];
}

/** Each part's weight in the progress, where one run or one trust check has a weight of one. */
const WEIGHTS = { resampledResult: 4, ironScan: 1, ironPsf: 4, judgement: 0.3, object: 3, measuredScan: 0.1 };

/** The scans that are analysed, in date order. A study that has none is shown by whatever scans it has. */
function analysedScansOf(study: Study): ScanRecord[] {
  const scans = scansInTimeOrder(study);
  return scans.some(isAnalysed) ? scans.filter(isAnalysed) : scans;
}

function resultsToResample(study: Study, scans: readonly ScanRecord[]): ResultRecord[] {
  return scans
    .filter(({ marks }) => marks.some(isProfileLine))
    .flatMap((scan) => measuredImagesOf(study, scan).filter(takesResamples))
    .flatMap(({ result }) => result ?? []);
}

async function gatherResamples(
  host: AnalysisHost,
  study: Study,
  results: readonly ResultRecord[],
  { resamples, grid = STUDY_GRID }: AnalysisRequest,
  onProgress: OnProgress,
): Promise<Map<string, Raster[]>> {
  const parts = sumProgress(
    onProgress,
    results.map(() => 1),
  );
  const found = new Map<string, Raster[]>();
  for (const [nth, result] of results.entries()) {
    const making =
      typeof resamples === 'function'
        ? resamples(result, parts[nth])
        : makeResamples(host, study, result, grid, parts[nth]);
    // Widths are still given without their uncertainty, and the tables say so.
    const rasters = await making.catch((error: unknown) => {
      if (error instanceof InputError) return [];
      throw error;
    });
    found.set(
      result.id,
      rasters.map((raster) => turnedLikeScan(raster, result, scanOf(study, result.scan))),
    );
    parts[nth](FINISHED);
  }
  return found;
}

/** Reads each image of one scan once. */
function providerOver(store: StudyStore, study: Study, resamples: ReadonlyMap<string, Raster[]>): ImageProvider {
  const images = new Map<string, Image>();
  return {
    read(address) {
      const key = JSON.stringify(address);
      const image = images.get(key) ?? readImage(store, study, address);
      images.set(key, image);
      return image;
    },
    resamplesOf: ({ result }) => (result ? resamples.get(result.id) : undefined),
  };
}

/**
 * Every number of a study. It makes the results that a number needs and that are missing, checks them, fits the iron, judges
 * the images against any truth, fits the vials and the vessels, and measures each scan. It is given no view, so no view can change a number.
 */
export async function analyseStudy(
  given: Study,
  store: StudyStore,
  runStep: RunStep,
  request: AnalysisRequest = {},
): Promise<StudyAnalysis> {
  const host = { store, runStep };
  const scans = request.scanIds?.map((id) => scanOf(given, id)) ?? analysedScansOf(given);
  const judged = [...scans, ...(request.judgedScanIds ?? []).map((id) => scanOf(given, id))];
  const work = missingWork(given, scans, request.methodsToRun);
  const resampledRuns = work.runs.filter(({ scan }) => scan.marks.some(isProfileLine));
  const ironScanCount = ironInputsOf(given).scans.length;
  const objectJobs = objectJobsOf(given, request.fitsObjects ? judged : []);
  const [onResults, onResamples, onIron, onJudging, onObjects, onMeasuring] = splitProgress(request.onProgress, [
    2 * work.runs.length + work.checks.length,
    request.resamples ? WEIGHTS.resampledResult * (resultsToResample(given, scans).length + resampledRuns.length) : 0,
    ironScanCount > 0 ? WEIGHTS.ironPsf + WEIGHTS.ironScan * ironScanCount : 0,
    WEIGHTS.judgement * judged.flatMap((scan) => judgementInputsOf(given, scan)).length,
    WEIGHTS.object * (objectJobs.diameters.length + objectJobs.vessels.length),
    WEIGHTS.measuredScan * Math.max(1, scans.length),
  ]);

  const { study, failures } = await completeResults(host, given, work, request.grid ?? STUDY_GRID, onResults);
  const toResample = request.resamples ? resultsToResample(study, scans) : [];
  const resamples = await gatherResamples(host, study, toResample, request, onResamples);
  const iron = await measureIron(ironHostOf(host, study), ironInputsOf(study), onIron);
  const judgements = await judgeImages(host, study, judged, onJudging);
  const objects = await fitObjectsOf(host, study, objectJobs, onObjects);

  const onMeasured = countSteps(onMeasuring, scans.length);
  const analysed: ScanAnalysis[] = [];
  for (const scan of scans) {
    const gathered = scanInputOf(study, scan, providerOver(store, study, resamples), { iron, judgements, objects });
    const skipped = gathered.skipped.map((image) => {
      const failure = failures.find(({ scanId, method }) => scanId === scan.id && method === imageKey(image.ref));
      return failure ? { ...image, reason: failure.reason } : image;
    });
    const input = { ...gathered, skipped };
    analysed.push({ scan, input, measurements: await runStep('measure', input) });
    onMeasured();
  }
  return { study, iron, judgements, objects, scans: analysed, failures };
}
