import { create } from 'zustand';
import type { StudyIron } from '../../../core/analysis/iron.ts';
import { CancelledError, messageOf } from '../../../core/errors.ts';
import type { Study } from '../../../core/study/records.ts';
import { isRegion } from '../../../core/study/review.ts';
import { identityOf } from '../../../core/study/subjects.ts';
import { api, json } from '../../api/client.ts';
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

let measured = '';

async function catchUp(): Promise<void> {
  useIron.setState({ isMeasuring: true, failure: null });
  while (inputsOf(useStudyStore.getState().study) !== measured) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const { study } = useStudyStore.getState();
    if (useViewer.getState().isDragging) continue;
    const inputs = (measured = inputsOf(study));
    try {
      await requireSaved();
      const iron =
        study && inputs ? ((await json(api.iron.$post({ json: { study: study.id } }))) as StudyIron) : NOTHING;
      if (study?.id === useStudyStore.getState().study?.id) useIron.setState({ iron, failure: null });
    } catch (error) {
      useIron.setState({
        iron: NOTHING,
        failure: error instanceof CancelledError ? 'Measuring the iron was cancelled.' : messageOf(error),
      });
    }
  }
  useIron.setState({ isMeasuring: false });
}

function measureIfOutdated(): void {
  if (!useIron.getState().isMeasuring && inputsOf(useStudyStore.getState().study) !== measured)
    void whileBusy(catchUp());
}

export function measureIronAgain(): void {
  measured = '';
  measureIfOutdated();
}

export function followIron(): void {
  useStudyStore.subscribe(({ study }, { study: before }) => {
    if (study?.id !== before?.id) {
      useIron.setState({ iron: NOTHING, failure: null });
      measured = '';
    }
    if (!useViewer.getState().isDragging) measureIfOutdated();
  });
  useViewer.subscribe(({ isDragging }, before) => before.isDragging && !isDragging && measureIfOutdated());
}
