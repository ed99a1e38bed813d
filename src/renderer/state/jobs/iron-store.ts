import { create } from 'zustand';
import type { StudyIron } from '../../../core/analysis/iron.ts';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import type { Study } from '../../../core/study/records.ts';
import { isRegion } from '../../../core/study/review.ts';
import { identityOf } from '../../../core/study/subjects.ts';
import { api, json, whileWanted } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { whileBusy } from './job-store.ts';
import { useViewer } from '../viewer-store.ts';
import { useStudyStore } from '../study/study-store.ts';

/** A burst of edits, such as typing a name, is measured once. */
const PAUSE_MS = 200;
const NOTHING: StudyIron = { calibration: null, sources: {}, rows: [] };

/** The iron of the open study, which the workstation works out from the stored regions. */
export const useIron = create<{ iron: StudyIron; isMeasuring: boolean; failure: string | null }>(() => ({
  iron: NOTHING,
  isMeasuring: false,
  failure: null,
}));

/** All that the iron depends on. Empty if there is nothing to measure. */
function inputsOf(study: Study | null): string {
  const marked = study?.scans.filter(({ review }) => review.annotations.some(isRegion)) ?? [];
  if (!study || marked.length === 0) return '';
  const scans = marked.map((scan) => {
    const {
      annotations,
      measurement: { quantifyOn, ironPgPerCell },
    } = scan.review;
    const results = quantifyOn === 'reconstruction' ? [] : study.results.map(({ number }) => number);
    return [
      scan.number,
      scan.name,
      scan.role,
      scan.geometry,
      scan.settings.otherPsf?.kind === 'measured' && scan.settings.otherPsf,
      identityOf(study, scan),
      annotations.filter(isRegion),
      quantifyOn,
      ironPgPerCell,
      results,
    ];
  });
  return JSON.stringify([study.id, study.calibration?.id, scans]);
}

/** The inputs of the latest measurement, which may still be under way, and what cancels it. */
let latest = { inputs: '', abort: new AbortController() };

function isOutdated(): boolean {
  return inputsOf(useStudyStore.getState().study) !== latest.inputs;
}

function dropLatest(): void {
  latest.abort.abort();
  latest = { inputs: '', abort: new AbortController() };
}

async function measure(study: Study | null): Promise<void> {
  const inputs = inputsOf(study);
  const abort = new AbortController();
  latest = { inputs, abort };
  try {
    await requireSaved();
    const answer =
      study && inputs && whileWanted(abort.signal, (name) => json(api.iron.$post({ json: { study: study.id } }, name)));
    const iron = answer ? ((await answer) as StudyIron) : NOTHING;
    if (!abort.signal.aborted) useIron.setState({ iron, failure: null });
  } catch (error) {
    if (abort.signal.aborted) return;
    useIron.setState({
      iron: NOTHING,
      failure: error instanceof CancelledError ? 'Measuring the iron was cancelled.' : messageOf(error),
    });
  }
}

async function catchUp(): Promise<void> {
  useIron.setState({ isMeasuring: true, failure: null });
  // An edit may be undone after it has cancelled a measurement, which must then be made again.
  while (latest.abort.signal.aborted || isOutdated()) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (!useViewer.getState().isDragging) await measure(useStudyStore.getState().study);
  }
  useIron.setState({ isMeasuring: false });
}

function measureIfOutdated(): void {
  if (!isOutdated()) return;
  latest.abort.abort();
  if (!useIron.getState().isMeasuring) void whileBusy(catchUp());
}

export function measureIronAgain(): void {
  dropLatest();
  measureIfOutdated();
}

export function followIron(): void {
  useStudyStore.subscribe(({ study }, { study: before }) => {
    if (study?.id !== before?.id) {
      useIron.setState({ iron: NOTHING, failure: null });
      dropLatest();
    }
    if (!useViewer.getState().isDragging) measureIfOutdated();
  });
  useViewer.subscribe(({ isDragging }, before) => before.isDragging && !isDragging && measureIfOutdated());
}
