import { withChanges } from '../../../core/edits/changes.ts';
import { sharingParts } from '../../../core/plain-data.ts';
import type { Study } from '../../../core/study/records.ts';
import type { StudyView } from '../../../core/study/view.ts';
import { api, ApiError, at, json, WINDOW_ID } from '../../api/client.ts';
import { afterWrites, unsavedChanges } from '../../api/saving.ts';
import { attempt } from '../../controls/messages.ts';
import { setPreferences } from '../workspace.ts';
import { forgetPixels } from './pixels.ts';
import { NO_HISTORY, showScan, useStudyStore, viewFollowing } from './study-store.ts';

/** The id of the study that was last asked for. */
let wanted: number | null = null;

/** Tells the workstation what is on show. It cancels the jobs of the study that was left, and takes up this one's checks. */
export function holdOpenStudy(): Promise<void> {
  return afterWrites(async () => {
    const study = useStudyStore.getState().study?.id ?? null;
    await api.holds[':window'].$put({ param: { window: WINDOW_ID }, json: { study } });
    if (study !== null) await api.jobs.checks.$post({ json: { study } });
  });
}

/** A study as it is stored, with this window's edits that have not reached the disk laid over it. */
export async function fetchStudy(id: number): Promise<{ study: Study; view: StudyView }> {
  const { study, view } = (await json(api.studies[':study'].$get(at({ study: id })))) as {
    study: Study;
    view: StudyView;
  };
  return { study: withChanges(study, unsavedChanges(id)), view };
}

/** Shows a study, unless another has been asked for meanwhile. Says whether it did. */
export async function openStudy(id: number, scan?: string): Promise<boolean> {
  wanted = id;
  const isOpened = await afterWrites(async () => {
    if (wanted !== id) return false;
    const { study, view } = await fetchStudy(id);
    if (wanted !== id) return false;
    forgetPixels();
    useStudyStore.setState({ study, cause: 'library', studyView: viewFollowing(null, study, view), ...NO_HISTORY });
    if (scan !== undefined) showScan(scan);
    setPreferences({ openStudy: id });
    return true;
  });
  if (isOpened) await holdOpenStudy();
  return isOpened;
}

export function closeStudy(): void {
  if (wanted === useStudyStore.getState().study?.id) wanted = null;
  useStudyStore.setState({ study: null, ...NO_HISTORY });
  forgetPixels();
  setPreferences({ openStudy: null });
  attempt(holdOpenStudy);
}

/** Loads the open study's new results, and whatever another window has edited. This window's view stays as it is. */
export function refreshStudy(): Promise<void> {
  return afterWrites(async () => {
    const id = useStudyStore.getState().study?.id;
    if (id === undefined) return;
    const stored = await fetchStudy(id).catch((error: unknown) => {
      if (error instanceof ApiError && error.status === 404) return null;
      throw error;
    });
    const { study: mine, studyView } = useStudyStore.getState();
    if (mine?.id !== id) return;
    if (!stored || stored.study.trashedAt) return closeStudy();
    const study = sharingParts(mine, stored.study);
    useStudyStore.setState({ study, cause: 'library', studyView: viewFollowing(mine, study, studyView, stored.view) });
  });
}
