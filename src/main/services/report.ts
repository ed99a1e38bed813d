import type { AnalysisRequest, StudyAnalysis } from '../../core/analysis/analyse-study.ts';
import { withAnalysis } from '../../core/edits/scans.ts';
import { experimentOf } from '../../core/experiment/experiment.ts';
import { scanGridOf, scanIdsIn } from '../../core/experiment/scan-grid.ts';
import { splitProgress, STARTED } from '../../core/progress.ts';
import type { FigureOptions } from '../../core/study/figure-options.ts';
import { figurePanelsOf } from '../../core/figure/panels.ts';
import type { Study } from '../../core/study/records.ts';
import { reportOptionsOf, type ReportOptions } from '../../core/study/report-options.ts';
import { scanOf } from '../../core/study/scans.ts';
import { SERIES } from '../../core/study/series.ts';
import { checkFigureSize } from '../../report/figure/size.ts';
import { reportInputOf } from '../../report/gather.ts';
import type { JobOutput } from '../../workers/jobs/table.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { Database } from '../store/database.ts';
import { pixelsIn } from '../store/pixels.ts';
import { readStudy } from '../store/studies.ts';
import { readView } from '../store/views.ts';
import { analyseStored, type AnalysisContext } from './analysis.ts';
import type { Resamples } from './resamples.ts';

/** The shares of a job's fraction that the analysis and the drawing stand for. */
const PROGRESS_WEIGHTS = [4, 1];

export interface ReportRequest {
  study: number;
  /** Every scan of the study if left out. */
  scans?: readonly string[];
  /** Those stored with the study if left out. */
  options?: ReportOptions;
  /** Without it, the results' widths have no uncertainty. */
  resamples?: Resamples;
}

export interface FigureRequest {
  study: number;
  scans: readonly string[];
  /** Another frame of a time series than the one that is measured. */
  frame?: number;
  options: FigureOptions;
}

/** A study as a PDF. */
export async function exportReport(
  context: AnalysisContext,
  { study: id, scans: scanIds, options, resamples: kept }: ReportRequest,
  job: Required<RunOptions>,
): Promise<JobOutput<'report'>> {
  const { db, pool } = context;
  job.onProgress(STARTED);
  const [onAnalysis, onDrawing] = splitProgress(job.onProgress, PROGRESS_WEIGHTS);
  const study = readStudy(db, id);
  const resamples: AnalysisRequest['resamples'] =
    kept && ((result, onProgress) => kept.all(id, result, { ...job, onProgress }));
  const analysis = await analyseStored(
    context,
    study,
    { scanIds, resamples, fitsObjects: true },
    { ...job, onProgress: onAnalysis },
  );
  const input = reportInputOf(analysis, pixelsIn(db), readView(db, id), options ?? reportOptionsOf(study.report));
  const { bytes, warnings } = await pool.run('report', input, { ...job, onProgress: onDrawing });
  const unchecked = analysis.failures
    .filter(({ step }) => step === 'check')
    .map(({ method, reason }) => `${SERIES[method].label} could not be checked: ${reason}`);
  return { bytes, warnings: [...unchecked, ...warnings] };
}

/** The stored study, with the figure's scans measured on the frame that the figure is of. */
function studyOfFigure(db: Database, { study: id, scans, frame }: FigureRequest): Study {
  const study = readStudy(db, id);
  if (frame === undefined) return study;
  return scans.reduce(
    (changed, scan) => withAnalysis(changed, scan, { frame: Math.min(frame, scanOf(study, scan).origin.frames - 1) }),
    study,
  );
}

/** Refuses a figure that is too large, from the records alone. */
export function checkFigureRequest(db: Database, request: FigureRequest): void {
  if (request.options.experiment) return;
  const study = studyOfFigure(db, request);
  const scans = request.scans.map((id) => scanOf(study, id));
  checkFigureSize(request.options, figurePanelsOf(study, readView(db, study.id), scans, request.options));
}

/** A figure of some scans. Its trend is that of the whole study. */
export async function exportFigure(
  context: AnalysisContext,
  request: FigureRequest,
  job: Required<RunOptions>,
): Promise<JobOutput<'figure'>> {
  const { db, pool } = context;
  const { options } = request;
  job.onProgress(STARTED);
  const [onAnalysis, onDrawing] = splitProgress(job.onProgress, PROGRESS_WEIGHTS);
  const study = studyOfFigure(db, request);
  const analyse = (scanIds: readonly string[]): Promise<StudyAnalysis> =>
    analyseStored(context, study, { scanIds, fitsObjects: true }, { ...job, onProgress: onAnalysis });
  // An experiment's readings say which of its scans are pictured. The second analysis finds them in the cache.
  const grid = options.experiment && scanGridOf(experimentOf((await analyse([])).iron.rows), options.experiment);
  const analysis = await analyse(grid ? scanIdsIn(grid) : request.scans);
  const input = reportInputOf(
    analysis,
    pixelsIn(db),
    readView(db, study.id),
    reportOptionsOf(study.report),
    options.panes,
  );
  return pool.run(
    'figure',
    { input: { ...input, ironRows: analysis.iron.rows }, options },
    { ...job, onProgress: onDrawing },
  );
}
