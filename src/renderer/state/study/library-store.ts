import { create } from 'zustand';
import type { Study, StudySummary } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import { api, at, json } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { attempt, tell } from '../../controls/messages.ts';
import { closeStudy, openStudy } from './open-study.ts';
import { useStudyStore } from './study-store.ts';

export const SEARCH_INPUT_ID = 'study-search';

export const useLibrary = create<{ studies: readonly StudySummary[] }>(() => ({ studies: [] }));

let lastRefresh = 0;

export async function refreshLibrary(): Promise<void> {
  const refresh = ++lastRefresh;
  await flushEdits();
  const studies = await json(api.studies.$get());
  if (refresh === lastRefresh) useLibrary.setState({ studies });
}

function listedPartOf({ name, subject, date, tracer, scanner, tags, scans }: Study): Partial<StudySummary> {
  const { shape, spacingMm } = gridOfScan(scans[0]);
  return { name, subject, date, tracer, scanner, tags, shape, spacingMm, scans: scans.length };
}

/** Keeps the open study's row in step with its edits, without loading the whole list for each. */
export function followOpenStudy(): void {
  let listed = '';
  useStudyStore.subscribe(({ study }) => {
    const part = study && listedPartOf(study);
    if (!part || listed === JSON.stringify(part)) return;
    listed = JSON.stringify(part);
    useLibrary.setState(({ studies }) => ({
      studies: studies.map((row) => (row.id === study.id ? { ...row, ...part } : row)),
    }));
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
