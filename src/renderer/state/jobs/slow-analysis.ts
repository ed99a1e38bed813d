import { type IronInputs, ironInputsOf } from '../../../core/analysis/iron-inputs.ts';
import { type JudgementInput, judgementInputsOf } from '../../../core/analysis/judge.ts';
import { type ObjectJobs, objectJobsOf } from '../../../core/analysis/object-inputs.ts';
import type { SlowFindings } from '../../../core/analysis/scan-input.ts';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import { isSameData } from '../../../core/plain-data.ts';
import { api, json, whileWanted } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { NO_FINDINGS, useCache } from '../study/cache-store.ts';
import { shown, shownIn, useStudyStore } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { whileBusy } from './job-store.ts';

/** A burst of edits, such as typing a name, is analysed once. */
const PAUSE_MS = 200;

/** The very inputs that the workstation's analysis works from, so they differ whenever its findings could. */
interface SlowInputs {
  readonly study: number;
  readonly iron: IronInputs;
  readonly judged: readonly JudgementInput[];
  readonly objects: ObjectJobs;
}

/** They are null if there is nothing to find. */
function slowInputs(): SlowInputs | null {
  const open = shownIn(useStudyStore.getState());
  if (!open) return null;
  const iron = ironInputsOf(open.study);
  const judged = judgementInputsOf(open.study, open.scan);
  const objects = objectJobsOf(open.study, [open.scan]);
  const count = iron.scans.length + judged.length + objects.diameters.length + objects.vessels.length;
  return count > 0 ? { study: open.study.id, iron, judged, objects } : null;
}

/** The inputs of the latest analysis, which may still be under way, and what cancels it. */
const latest = { inputs: null as SlowInputs | null, abort: new AbortController() };

const isOutdated = (): boolean => !isSameData(slowInputs(), latest.inputs);

async function fetchFindings(signal: AbortSignal): Promise<SlowFindings> {
  const request = { study: shown().study.id, scan: shown().scan.id };
  await requireSaved();
  return (await whileWanted(signal, (name) => json(api.analysis.$post({ json: request }, name)))) as SlowFindings;
}

async function analyse(): Promise<void> {
  latest.inputs = slowInputs();
  latest.abort = new AbortController();
  const { signal } = latest.abort;
  try {
    const findings = latest.inputs ? await fetchFindings(signal) : NO_FINDINGS;
    if (!signal.aborted) useCache.setState({ findings, analysisFailure: null });
  } catch (error) {
    if (signal.aborted) return;
    const analysisFailure = error instanceof CancelledError ? 'The measurement was cancelled.' : messageOf(error);
    useCache.setState({ findings: NO_FINDINGS, analysisFailure });
  }
}

async function catchUp(): Promise<void> {
  useCache.setState({ isAnalysing: true, analysisFailure: null });
  // An edit may be undone after it has cancelled an analysis, which must then be made again.
  while (latest.abort.signal.aborted || isOutdated()) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (!useViewer.getState().isDragging) await analyse();
  }
  useCache.setState({ isAnalysing: false });
}

export function analyseAgain(): void {
  latest.abort.abort();
  if (!useCache.getState().isAnalysing) void whileBusy(catchUp());
}

/** A calibration of the library has changed, which matters only to a study that holds a copy of one. */
export function noteNewCalibration(): void {
  if (latest.inputs?.iron.calibrations.some(({ kind }) => kind === 'copy')) analyseAgain();
}

/** Has the workstation analyse the open study whenever an edit changes its iron, or what is fitted or judged in the scan on show. */
export function followSlowAnalysis(): void {
  const analyseIfOutdated = (): void => void (isOutdated() && analyseAgain());
  useStudyStore.subscribe(({ study, studyView }, before) => {
    if (study?.id !== before.study?.id) {
      useCache.setState({ findings: NO_FINDINGS, analysisFailure: null });
      if (latest.inputs) analyseAgain();
    }
    const hasChanged = study !== before.study || studyView.activeScan !== before.studyView.activeScan;
    if (hasChanged && !useViewer.getState().isDragging) analyseIfOutdated();
  });
  useViewer.subscribe(({ isDragging }, before) => before.isDragging && !isDragging && analyseIfOutdated());
}
