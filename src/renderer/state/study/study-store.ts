import { useRef } from 'react';
import { create } from 'zustand';
import type { Edit } from '../../../core/edits/changes.ts';
import type { Grid } from '../../../core/image/image.ts';
import { sharingParts } from '../../../core/plain-data.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { findScan, gridOfScan } from '../../../core/study/scans.ts';
import {
  activeScanOf,
  FIRST_STUDY_VIEW,
  type StudyView,
  transposeView,
  type View,
  viewOf,
} from '../../../core/study/view.ts';
import { api, at } from '../../api/client.ts';
import { saveValues } from '../../api/saving.ts';

/** One step of the history: an edit, and the scan that was on show when it was made. */
export interface Step {
  readonly edit: Edit;
  readonly scanId: string;
}

export interface StudyState {
  /** The study on show. It changes here first, and on the disk a moment later. */
  study: Study | null;
  /** What last changed it: an edit in this window, an undo or a redo, or loading it from the library. */
  cause: 'edit' | 'history' | 'library';
  /** This window's own view of it. */
  studyView: StudyView;
  past: readonly Step[];
  future: readonly Step[];
  /** The gesture that made the last step. More of the same gesture joins that step. */
  gesture: string | null;
}

export const NO_HISTORY = { past: [], future: [], gesture: null };

export const useStudyStore = create<StudyState>(() => ({
  study: null,
  cause: 'library',
  studyView: FIRST_STUDY_VIEW,
  ...NO_HISTORY,
}));

export interface Shown {
  study: Study;
  scan: ScanRecord;
  view: View;
}

export function shownIn({ study, studyView }: StudyState): Shown | null {
  if (!study) return null;
  const scan = activeScanOf(study, studyView);
  return { study, scan, view: viewOf(studyView, scan) };
}

/** For actions that can only be reached while a study is open. */
export function shown(): Shown {
  const open = shownIn(useStudyStore.getState());
  if (!open) throw new Error('Open a study first.');
  return open;
}

export type Selector<T> = (scan: ScanRecord, study: Study, view: View) => T;

/**
 * Selects from what is on show. The selection may be built afresh each time, since each part of it stays the same object
 * until its data changes. A component can be asked once more as its study closes, and then gets what it last had.
 */
export function useShown<T>(select: Selector<T>): T {
  const last = useRef<T>(undefined);
  return useStudyStore((state) => {
    const open = shownIn(state);
    if (open) last.current = sharingParts(last.current, select(open.scan, open.study, open.view));
    return last.current as T;
  });
}

export function useView<K extends keyof View>(key: K): View[K] {
  return useShown((_, __, view) => view[key]);
}

export function useGrid(): Grid {
  return useShown(gridOfScan);
}

function saveView(scan: string, view: View): void {
  saveValues(`view/${scan}`, { view }, (latest) =>
    api.studies.scans[':scan'].view.$put({ ...at({ scan }), json: latest.view }),
  );
}

export function setView(changes: Partial<View>, scan: ScanRecord = shown().scan): void {
  const { studyView } = useStudyStore.getState();
  const view = { ...viewOf(studyView, scan), ...changes };
  useStudyStore.setState({ studyView: { ...studyView, scans: { ...studyView.scans, [scan.id]: view } } });
  saveView(scan.id, view);
}

export function setStudyView(changes: Partial<Omit<StudyView, 'scans'>>): void {
  const { id } = shown().study;
  useStudyStore.setState(({ studyView }) => ({ studyView: { ...studyView, ...changes } }));
  saveValues(`study view/${id}`, changes, (json) => api.studies[':study'].view.$patch({ ...at({ study: id }), json }));
}

export function showScan(activeScan: string): void {
  if (useStudyStore.getState().studyView.activeScan !== activeScan) setStudyView({ activeScan });
}

/** The view of a study that has just changed. Each scan keeps its view, turned if it was transposed, or takes its stored one. */
export function viewFollowing(
  before: Study | null,
  after: Study,
  mine: StudyView,
  stored: StudyView = mine,
): StudyView {
  const views = after.scans.map((scan): [string, View] => {
    const earlier = before && findScan(before, scan.id);
    if (!earlier) return [scan.id, viewOf(stored, scan)];
    const view = viewOf(mine, earlier);
    if (earlier.geometry.transposed === scan.geometry.transposed) return [scan.id, view];
    const turned = transposeView(view);
    saveView(scan.id, turned);
    return [scan.id, turned];
  });
  return sharingParts(mine, { ...mine, scans: Object.fromEntries(views) });
}
