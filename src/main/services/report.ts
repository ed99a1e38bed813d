import { ironContextOf } from '../../core/analysis/iron.ts';
import { takesResamples } from '../../core/analysis/resampling.ts';
import { CancelledError, messageOf } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import type { Raster } from '../../core/image/resample.ts';
import { placementOf } from '../../core/overlay/placement.ts';
import type { IronRow } from '../../core/measure/iron/trend.ts';
import { type OnProgress, splitProgress, STARTED } from '../../core/progress.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { figurePanelsOf } from '../../core/study/figure-panels.ts';
import { sameLattice } from '../../core/study/geometry.ts';
import { needsSpacing, needsTrustCheck, recipeOf } from '../../core/study/recipe.ts';
import type { ResultRecord, ScanRecord, Study } from '../../core/study/records.ts';
import { reportOptionsOf, type ReportOptions } from '../../core/study/report-options.ts';
import { isProfileLine } from '../../core/study/review.ts';
import { SERIES } from '../../core/study/series.ts';
import { anatomyOf, comparedKeys, gridOfScan, resolveSource, type Source } from '../../core/study/sources.ts';
import { identityOf, scansByDate } from '../../core/study/subjects.ts';
import { checkFigureSize } from '../../report/figure/size.ts';
import type { ReportImage, ReportInput, ReportScan } from '../../report/input.ts';
import type { JobOutput } from '../../workers/jobs/table.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import { readStudy } from '../store/studies.ts';
import type { ServiceContext } from './context.ts';
import { scanOf } from './export.ts';
import { readImage } from './images.ts';
import { hasIronToMeasure, type IronMeasurements } from './iron.ts';
import type { Resamples } from './resamples.ts';
import { checkResult } from './runs.ts';

/** Each part's weight in the job's fraction, where one trust check has a weight of one. */
const WEIGHTS = { resampledResult: 8, iron: 8, drawing: 3 };

type ReportContext = ServiceContext & { readonly iron: IronMeasurements };

export interface FigureRequest {
  study: number;
  scans: readonly number[];
  options: FigureOptions;
}

interface Gathered {
  input: ReportInput;
  ironRows: readonly IronRow[];
  failures: string[];
  /** For the rest of the job. */
  drawing: RunOptions;
}

export interface ReportRequest {
  study: number;
  /** Every scan of the study if left out. */
  scans?: readonly number[];
  /** Those stored with the study if left out. */
  options?: ReportOptions;
  /** Without it, the results' widths have no uncertainty. */
  resamples?: Resamples;
}

/** Anatomy is shown under the other scans, unless there are none. */
function tracerScansOf(study: Study): ScanRecord[] {
  const scans = scansByDate(study);
  const tracers = scans.filter(({ role }) => role !== 'anatomy');
  return tracers.length > 0 ? tracers : scans;
}

function sourcesOf(study: Study, scan: ScanRecord): Source[] {
  return comparedKeys(scan).flatMap((key) => resolveSource(study, scan, scan.view.frame, key) ?? []);
}

function whyLeftOut({ address, method, grid }: Source, scan: ScanRecord): string | null {
  if (address) return sameLattice(grid, gridOfScan(scan)) ? null : 'its pixels are not those of this scan.';
  return method && needsSpacing(recipeOf(scan, method), scan) ? 'the scan has no spacing.' : 'it has not been run.';
}

function reportScanOf(
  db: Database,
  study: Study,
  scan: ScanRecord,
  resampled: ReadonlyMap<number, Raster[]>,
  anatomies: Map<number, Image>,
): ReportScan {
  const images: ReportImage[] = [];
  const skipped: ReportScan['skipped'][number][] = [];
  for (const source of sourcesOf(study, scan)) {
    const { key, label, series, address, result } = source;
    const reason = whyLeftOut(source, scan);
    if (reason) skipped.push({ label, reason });
    if (reason || !address) continue;
    const psf = result?.recipe.psf;
    const psfFileName = psf?.kind === 'measured' ? scanOf(study, psf.scan).origin.fileName : undefined;
    const image = readImage(db, study.id, address);
    images.push({
      key,
      label,
      series,
      image,
      window: (!source.isResidual && scan.view.sharedWindow) || (scan.view.windows[key] ?? null),
      result,
      psfFileName,
      resamples: resampled.get(result?.number ?? NaN),
    });
  }
  const other = anatomyOf(study, scan);
  const { overlay } = scan.review;
  if (!other || !overlay) return { record: scan, images, skipped };
  const image = anatomies.get(other.number) ?? readImage(db, study.id, { kind: 'frame', scan: other.number, frame: 0 });
  anatomies.set(other.number, image);
  const anatomy = {
    name: other.name,
    sourceSha256: other.sourceSha256,
    image,
    placement: placementOf(scan, other, overlay),
  };
  return { record: scan, images, skipped, anatomy };
}

/** All that a report or a figure shows. It waits for any trust check that is missing, and says if one fails. */
async function gather(context: ReportContext, request: ReportRequest, job: Required<RunOptions>): Promise<Gathered> {
  const { db } = context;
  const { resamples } = request;
  const scansOf = (study: Study): ScanRecord[] =>
    request.scans?.map((number) => scanOf(study, number)) ?? tracerScansOf(study);
  const failures = new Map<number, string>();
  const uncheckedIn = (study: Study): ResultRecord[] =>
    scansOf(study)
      .flatMap((scan) => sourcesOf(study, scan))
      .flatMap(({ result }) => (result && needsTrustCheck(result) && !failures.has(result.number) ? result : []));

  let study = readStudy(db, request.study);
  const toResample = scansOf(study)
    .filter(({ review }) => resamples && review.annotations.some(isProfileLine))
    .flatMap((scan) => sourcesOf(study, scan))
    .filter(takesResamples)
    .flatMap(({ result }) => result ?? []);
  job.onProgress(STARTED);
  const [onResamples, onChecks, onIron, onDrawing] = splitProgress(job.onProgress, [
    WEIGHTS.resampledResult * toResample.length,
    uncheckedIn(study).length,
    hasIronToMeasure(study) ? WEIGHTS.iron : 0,
    WEIGHTS.drawing,
  ]);
  const resampled = new Map<number, Raster[]>();
  for (const [nth, { number }] of toResample.entries()) {
    const onProgress: OnProgress = ({ done, total }) =>
      onResamples({ done: nth + done / total, total: toResample.length });
    // The report says which widths have no uncertainty, and a result may be replaced meanwhile.
    const images = await resamples?.all(study.id, number, { ...job, onProgress }).catch(() => null);
    if (job.signal.aborted) throw new CancelledError();
    if (images) resampled.set(number, images);
  }
  study = readStudy(db, request.study);
  for (let checked = 0; uncheckedIn(study).length > 0; checked++) {
    const [result, ...others] = uncheckedIn(study);
    const onProgress: OnProgress = ({ done, total }) =>
      onChecks({ done: checked + done / total, total: checked + 1 + others.length });
    try {
      await checkResult(context, study.id, result, { ...job, onProgress });
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      failures.set(result.number, `${SERIES[result.recipe.method].label} could not be checked: ${messageOf(error)}`);
    }
    study = readStudy(db, request.study);
  }
  const iron = await context.iron.measure(study, { ...job, onProgress: onIron });
  const reported = scansOf(study);
  const { name, scanner, tags, notes } = study;
  const { subject, date, tracer } = identityOf(study, reported[0]);
  const anatomies = new Map<number, Image>();
  const input = {
    options: request.options ?? reportOptionsOf(study.report),
    createdAt: new Date().toISOString(),
    study: { name, subject, date, tracer, scanner, tags, notes },
    scans: reported.map((scan) => ({
      ...reportScanOf(db, study, scan, resampled, anatomies),
      identity: identityOf(study, scan),
      iron: ironContextOf(iron, study, scan),
    })),
    ironRows: iron.rows.filter((row) => reported.some(({ number }) => number === row.scan)),
  };
  return { input, ironRows: iron.rows, failures: [...failures.values()], drawing: { ...job, onProgress: onDrawing } };
}

/** A study as a PDF. */
export async function exportReport(
  context: ReportContext,
  request: ReportRequest,
  job: Required<RunOptions>,
): Promise<JobOutput<'report'>> {
  const { input, failures, drawing } = await gather(context, request, job);
  const { bytes, warnings } = await context.pool.run('report', input, drawing);
  return { bytes, warnings: [...failures, ...warnings] };
}

/** Refuses a figure that is too large, from the records alone. */
export function checkFigureRequest(db: Database, request: FigureRequest): void {
  const study = readStudy(db, request.study);
  const scans = request.scans.map((number) => scanOf(study, number));
  checkFigureSize(request.options, figurePanelsOf(study, scans, request.options.panes));
}

/** A figure of some scans. Its trend is that of the whole study. */
export async function exportFigure(
  context: ReportContext,
  { study, scans, options }: FigureRequest,
  job: Required<RunOptions>,
): Promise<JobOutput<'figure'>> {
  const { input, ironRows, drawing } = await gather(context, { study, scans }, job);
  return context.pool.run('figure', { input: { ...input, ironRows }, options }, drawing);
}
