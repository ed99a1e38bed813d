import { METHOD_IDS, type MethodId } from '../../../core/methods/table.ts';
import { sameGeometry } from '../../../core/study/geometry.ts';
import { recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { comparedKeys, latestResult } from '../../../core/study/sources.ts';
import { attempt } from '../../controls/messages.ts';
import { activeScanOf, useStudyStore } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { jobFor, targetKey, useJobs, whileBusy } from './job-store.ts';
import { dropAutomaticRuns, isUpToDate, requestRun, runsByItself } from './run-methods.ts';

/** Passing through studies or frames, or dragging a support region, starts nothing on the way. */
const PAUSE_MS = 250;

function methodsOnShow(scan: ScanRecord): MethodId[] {
  return METHOD_IDS.filter((method) => comparedKeys(scan).includes(method));
}

function placeOf(study: Study | null): string {
  const scan = study && activeScanOf(study);
  return scan ? JSON.stringify([study.id, scan.number, scan.view.frame, scan.geometry, methodsOnShow(scan)]) : '';
}

function changesGeometry(earlier: Study | null, later: Study | null): boolean {
  if (!earlier || earlier.id !== later?.id || earlier.activeScan !== later.activeScan) return false;
  return !sameGeometry(activeScanOf(earlier).geometry, activeScanOf(later).geometry);
}

/** The methods whose recipe an edit changed. A method's own form starts its runs itself, as only it knows of drafts. */
function changedMethods(before: ScanRecord, after: ScanRecord): MethodId[] {
  if (before.settings === after.settings && before.review === after.review) return [];
  if (before.settings.parameters !== after.settings.parameters) return [];
  return METHOD_IDS.filter((method) => !sameRecipe(recipeOf(before, method), recipeOf(after, method)));
}

/** Fills empty panes when a scan or frame comes on show, and runs again what a new PSF or support has outdated. */
export function startAutomaticRuns(): void {
  let edits = 0;
  let isNewPlace = false;
  let isNewGeometry = false;
  const changed = new Set<MethodId>();

  const run = (): void => {
    const { study } = useStudyStore.getState();
    const scan = study && activeScanOf(study);
    const wanted: string[] = [];
    if (scan && runsByItself(scan)) {
      for (const method of methodsOnShow(scan)) {
        const { frame } = scan.view;
        const key = targetKey({ study: study.id, scan: scan.number, frame, method });
        wanted.push(key);
        const isMissing =
          isNewPlace && !latestResult(study, scan, frame, method) && !jobFor(useJobs.getState().jobs, key);
        // A run that was asked for before the geometry changed has the old settings, so it must be replaced.
        const isOutdated = isNewGeometry && !isUpToDate(method, frame);
        if (isMissing || isOutdated || changed.has(method))
          requestRun(method, { priority: 'batch', isAutomatic: !changed.has(method) });
      }
    }
    attempt(() => dropAutomaticRuns(wanted));
    isNewPlace = isNewGeometry = false;
    changed.clear();
  };

  const runAfterPause = (): void => {
    const edit = ++edits;
    const pause = new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    attempt(() => whileBusy(pause.then(() => edit === edits && run())));
  };

  useViewer.subscribe(({ isPlaying, isMerging }, before) => {
    if (isMerging) isNewPlace = false;
    if (isPlaying === before.isPlaying) return;
    isNewPlace = !isPlaying;
    if (isPlaying) attempt(() => dropAutomaticRuns([]));
    else runAfterPause();
  });

  useStudyStore.subscribe(({ study }, { study: earlier }) => {
    const hasMoved = placeOf(study) !== placeOf(earlier);
    const edited = !hasMoved && study && earlier ? changedMethods(activeScanOf(earlier), activeScanOf(study)) : [];
    if (!hasMoved && edited.length === 0) return;
    if (hasMoved) {
      changed.clear();
      const { isPlaying, isMerging } = useViewer.getState();
      isNewPlace = !isPlaying && !isMerging;
      isNewGeometry = changesGeometry(earlier, study);
    }
    for (const method of edited) changed.add(method);
    runAfterPause();
  });
}
