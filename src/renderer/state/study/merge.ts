import { group } from 'd3-array';
import type { StudySummary } from '../../../core/study/records.ts';
import { byDate } from '../../../core/study/subjects.ts';
import { api, at } from '../../api/client.ts';
import { requireSaved } from '../../api/saving.ts';
import { useViewer } from '../viewer-store.ts';
import { refreshLibrary } from './library-store.ts';
import { openStudy } from './open-study.ts';

/** Moves other studies' scans into one, and opens it without filling its empty panes. */
export async function mergeInto(study: number, others: number[], name?: string): Promise<void> {
  useViewer.setState({ isMerging: true });
  try {
    await requireSaved();
    await api.studies[':study'].merge.$post({ ...at({ study }), json: { others, name } });
    await Promise.all([openStudy(study), refreshLibrary()]);
  } finally {
    useViewer.setState({ isMerging: false });
  }
}

/** The subjects that have more than one of these studies, each with its studies in date order. */
export function sharedSubjects(studies: readonly StudySummary[]): [string, StudySummary[]][] {
  return [...group(studies.toSorted(byDate), ({ subject }) => subject)].filter(
    ([subject, own]) => subject && own.length > 1,
  );
}
