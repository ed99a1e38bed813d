import { inTimeOrder } from '../../../core/moment.ts';
import type { AxisMeaning } from '../../../core/study/new-scan.ts';
import type { StudySummary } from '../../../core/study/records.ts';
import { nameKey } from '../../../core/subject-names.ts';
import type { Merge } from '../../../main/store/merge.ts';
import { api, json } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { useViewer } from '../viewer-store.ts';
import { recordStep } from './history.ts';
import { refreshLibrary } from './library.ts';
import { openStudy, refreshStudy } from './open-study.ts';
import { shown, showScan, useStudyStore } from './study-store.ts';

// These edits move or make pixels, so the workstation carries them out, and answers with the edit for the history.

/** Carries out merges as one step, and shows the last study that they make without filling its empty panes. */
export async function mergeStudies(merges: Merge[]): Promise<void> {
  const { into } = merges[merges.length - 1];
  useViewer.setState({ isMerging: true });
  try {
    await requireSaved();
    const { edit } = await json(api.edits.merges.$post({ json: merges }));
    const isOpen = useStudyStore.getState().study?.id === into;
    await Promise.all([isOpen ? refreshStudy() : openStudy(into), refreshLibrary()]);
    if (useStudyStore.getState().study?.id === into) recordStep(edit, shown().scan.id);
  } finally {
    useViewer.setState({ isMerging: false });
  }
}

/** Reads one axis of a volume as time, or as separate scans. */
export async function splitScan(scan: string, axis: number, meaning: AxisMeaning): Promise<void> {
  const { id } = shown().study;
  await requireSaved();
  const { edit, first } = await json(api.edits.splits.$post({ json: { study: id, scan, axis, meaning } }));
  await refreshStudy();
  if (useStudyStore.getState().study?.id !== id) return;
  recordStep(edit, scan);
  showScan(first);
}

/**
 * The subjects that have more than one of these studies, each with its studies in order of time. Studies that share only a
 * name or only an ID come together too, and the study that they make asks whether they are one subject.
 */
export function sharedSubjects(studies: readonly StudySummary[]): [string, StudySummary[]][] {
  const groups: StudySummary[][] = [];
  for (const study of inTimeOrder(studies).filter(({ subject }) => subject)) {
    const isAlike = ({ subject, patientId }: StudySummary): boolean =>
      nameKey(subject) === nameKey(study.subject) || (patientId !== '' && patientId === study.patientId);
    const group = groups.find((others) => others.some(isAlike));
    if (group) group.push(study);
    else groups.push([study]);
  }
  return groups.filter(({ length }) => length > 1).map((own) => [own[0].subject, own]);
}
