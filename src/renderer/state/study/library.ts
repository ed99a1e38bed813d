import { isSameData } from '../../../core/plain-data.ts';
import { summaryOf } from '../../../core/study/library.ts';
import type { StudySummary } from '../../../core/study/records.ts';
import { api, at, json } from '../../api/client.ts';
import { afterWrites, flushEdits } from '../../api/saving.ts';
import { attempt, tell } from '../../controls/messages.ts';
import { useWorkspace } from '../workspace.ts';
import { closeStudy, openStudy } from './open-study.ts';
import { useStudyStore } from './study-store.ts';

export const SEARCH_INPUT_ID = 'study-search';

export function refreshLibrary(): Promise<void> {
  return afterWrites(async () => useWorkspace.setState({ studies: await json(api.studies.$get()) }));
}

/** Kept standards that have changed are measured first, so this can take a while, and holds up no write. */
export async function refreshCalibrations(): Promise<void> {
  await flushEdits();
  useWorkspace.setState({ calibrations: await json(api.calibrations.$get()) });
}

/** Keeps the open study's row in step with its edits, without loading the whole list for each. */
export function followOpenStudy(): void {
  useStudyStore.subscribe(({ study }, before) => {
    if (!study || study === before.study) return;
    const summary = summaryOf(study, study.scans[0]);
    const { studies } = useWorkspace.getState();
    const position = studies.findIndex(({ id }) => id === study.id);
    if (position >= 0 && !isSameData(studies[position], summary))
      useWorkspace.setState({ studies: studies.with(position, summary) });
  });
}

async function setTrashed(id: number, trashed: boolean): Promise<void> {
  await api.studies[':study'].trashed.$put({ ...at({ study: id }), json: { trashed } });
  await refreshLibrary();
}

export async function restoreStudy(id: number): Promise<void> {
  await setTrashed(id, false);
  await openStudy(id);
}

export async function trashStudy({ id, name }: StudySummary): Promise<void> {
  await setTrashed(id, true);
  if (useStudyStore.getState().study?.id === id) closeStudy();
  tell('note', `“${name}” is in the trash.`, { label: 'Undo', run: () => attempt(() => restoreStudy(id)) });
}

export async function deleteStudies(ids: readonly number[]): Promise<void> {
  try {
    for (const study of ids) await api.studies[':study'].$delete(at({ study }));
  } finally {
    await refreshLibrary();
  }
}
