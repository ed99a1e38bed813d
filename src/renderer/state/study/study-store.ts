import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { Grid } from '../../../core/image/image.ts';
import type { ScanFields, ScanRecord, Settings, Study, StudyFields } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import type { View } from '../../../core/study/view.ts';
import { api, at } from '../../api/client.ts';
import { saveEdit } from '../../api/saving.ts';

/** The study on show. It changes here first, and on the disk a moment later. */
export const useStudyStore = create<{ study: Study | null }>(() => ({ study: null }));

export function activeScanOf(study: Study): ScanRecord {
  return study.scans.find(({ number }) => number === study.activeScan) ?? study.scans[0];
}

export interface Shown {
  study: Study;
  scan: ScanRecord;
}

/** For actions that can only be reached while a study is open. */
export function shown(): Shown {
  const { study } = useStudyStore.getState();
  if (!study) throw new Error('Open a study first.');
  return { study, scan: activeScanOf(study) };
}

type Selector<T> = (scan: ScanRecord, study: Study) => T;

let lastStudy: Study;

/** A component can be asked once more as its study closes, and then gets what it last had. */
function fromOpenStudy<T>(select: Selector<T>): (state: { study: Study | null }) => T {
  return ({ study }) => {
    lastStudy = study ?? lastStudy;
    return select(activeScanOf(lastStudy), lastStudy);
  };
}

export function useShown<T>(select: Selector<T>): T {
  return useStudyStore(fromOpenStudy(select));
}

/** For a selection that is built afresh each time. It stays the same list until one of its items changes. */
export function useShownList<T extends readonly unknown[]>(select: Selector<T>): T {
  return useStudyStore(useShallow(fromOpenStudy(select)));
}

export function useView<K extends keyof View>(key: K): View[K] {
  return useShown((scan) => scan.view[key]);
}

const grids = new WeakMap<object, Grid>();

export function useGrid(): Grid {
  return useShown((scan) => {
    if (!grids.has(scan.geometry)) grids.set(scan.geometry, gridOfScan(scan));
    return grids.get(scan.geometry) as Grid;
  });
}

export function editStudy(changes: Partial<StudyFields>): void {
  const { study } = shown();
  useStudyStore.setState({ study: { ...study, ...changes } });
  saveEdit(`study/${study.id}`, changes, (json) => api.studies[':study'].$patch({ ...at({ study: study.id }), json }));
}

export function editScan(changes: Partial<ScanFields>, number: number = shown().scan.number): void {
  const { study } = shown();
  const scans = study.scans.map((scan) => (scan.number === number ? { ...scan, ...changes } : scan));
  useStudyStore.setState({ study: { ...study, scans } });
  saveEdit(`scan/${study.id}/${number}`, changes, (json) =>
    api.studies[':study'].scans[':scan'].$patch({ ...at({ study: study.id, scan: number }), json }),
  );
}

export function editSettings(changes: Partial<Settings>): void {
  editScan({ settings: { ...shown().scan.settings, ...changes } });
}

export function setView(changes: Partial<View>): void {
  editScan({ view: { ...shown().scan.view, ...changes } });
}
