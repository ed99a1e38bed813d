import { ironContextOf } from '../../core/analysis/iron.ts';
import { takesResamples } from '../../core/analysis/resampling.ts';
import { CancelledError, messageOf } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import { placementOf } from '../../core/overlay/placement.ts';
import type { IronRow } from '../../core/measure/iron/trend.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { sameLattice } from '../../core/study/geometry.ts';
import { needsSpacing, needsTrustCheck, recipeOf } from '../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../core/study/records.ts';
import { reportOptionsOf, type ReportOptions } from '../../core/study/report-options.ts';
import { isProfileLine } from '../../core/study/review.ts';
import { SERIES } from '../../core/study/series.ts';
import { anatomyOf, comparedKeys, gridOfScan, resolveSource, type Source } from '../../core/study/sources.ts';
import { identityOf, scansByDate } from '../../core/study/subjects.ts';
import type { ReportImage, ReportInput, ReportScan } from '../../report/input.ts';
import type { JobOutput } from '../../workers/jobs/table.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import { readStudy } from '../store/studies.ts';
import type { ServiceContext } from './context.ts';
import { scanOf } from './export.ts';
import { readImage } from './images.ts';
import { measureIron } from './iron.ts';
import type { Resamples } from './resamples.ts';
import { checkResult } from './runs.ts';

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
  resampled: ReadonlyMap<number, Image[]>,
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
  const [other, { overlay }] = [anatomyOf(study, scan), scan.review];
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
async function gather(
  context: ServiceContext,
  request: ReportRequest,
  runOptions: RunOptions = {},
): Promise<{ input: ReportInput; ironRows: readonly IronRow[]; failures: string[] }> {
  const { db } = context;
  const scansOf = (study: Study): ScanRecord[] =>
    request.scans?.map((number) => scanOf(study, number)) ?? tracerScansOf(study);
  const failures = new Map<number, string>();
  const uncheckedIn = (study: Study): Source['result'] | undefined =>
    scansOf(study)
      .flatMap((scan) => sourcesOf(study, scan))
      .find(({ result }) => result && needsTrustCheck(result) && !failures.has(result.number))?.result;

  let study = readStudy(db, request.study);
  const resampled = new Map<number, Image[]>();
  const measured = scansOf(study).filter(({ review }) => review.annotations.some(isProfileLine));
  for (const { result } of measured.flatMap((scan) => sourcesOf(study, scan)).filter(takesResamples)) {
    // The report says which widths have no uncertainty, and a result may be replaced meanwhile.
    const images =
      result && (await request.resamples?.all(study.id, result.number, runOptions.signal).catch(() => null));
    if (images) resampled.set(result.number, images);
  }
  study = readStudy(db, request.study);
  for (let result = uncheckedIn(study); result; result = uncheckedIn(study)) {
    try {
      await checkResult(context, study.id, result, runOptions);
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      failures.set(result.number, `${SERIES[result.recipe.method].label} could not be checked: ${messageOf(error)}`);
    }
    study = readStudy(db, request.study);
  }
  const iron = await measureIron(context, study, runOptions);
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
  return { input, ironRows: iron.rows, failures: [...failures.values()] };
}

/** A study as a PDF. */
export async function exportReport(
  context: ServiceContext,
  request: ReportRequest,
  runOptions: RunOptions = {},
): Promise<JobOutput<'report'>> {
  const { input, failures } = await gather(context, request, runOptions);
  const { bytes, warnings } = await context.pool.run('report', input, runOptions);
  return { bytes, warnings: [...failures, ...warnings] };
}

/** A figure of some scans. Its trend is that of the whole study. */
export async function exportFigure(
  context: ServiceContext,
  { study, scans, options }: { study: number; scans: readonly number[]; options: FigureOptions },
  runOptions: RunOptions = {},
): Promise<JobOutput<'figure'>> {
  const { input, ironRows } = await gather(context, { study, scans }, runOptions);
  return context.pool.run('figure', { input: { ...input, ironRows }, options }, runOptions);
}
