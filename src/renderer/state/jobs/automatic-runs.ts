import { methodsThatDecideNumbers, runsByItself } from '../../../core/analysis/results.ts';
import { isSameData } from '../../../core/plain-data.ts';
import { sameGeometry } from '../../../core/study/geometry.ts';
import { methodsOf } from '../../../core/study/image-ref.ts';
import { latestResult, measuredRefs } from '../../../core/study/images.ts';
import { recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import type { RunTarget } from '../../../main/services/queue.ts';
import { attempt } from '../../controls/messages.ts';
import { type Shown, shownIn, type StudyState, useStudyStore } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { jobFor, targetKey, useJobs, whileBusy } from './job-store.ts';
import { dropAutomaticRuns, isUpToDate, requestRun, targetsOf } from './run-methods.ts';

/** Passing through studies or frames, or dragging a support region, starts nothing on the way. */
const PAUSE_MS = 250;

/** The results that must be there: those that the panes show, and those that decide a number whether or not one does. */
function wantedTargets(open: Shown | null): RunTarget[] {
  return open ? targetsOf(open, methodsThatDecideNumbers(open.scan)) : [];
}

/** The runs that an edit of this window has outdated. A method's own form starts the one on show, as only it knows of drafts. */
function outdatedTargets(before: Shown, after: Shown, cause: StudyState['cause']): RunTarget[] {
  const { study, scan, view } = after;
  const isSame = before.scan.settings === scan.settings && before.scan.marks === scan.marks;
  if (isSame || cause === 'library') return [];
  const isFromForm = cause === 'edit' && before.scan.settings.parameters !== scan.settings.parameters;
  const deciding = methodsThatDecideNumbers(scan);
  const measured = methodsOf(measuredRefs(scan)).filter(
    (method) => deciding.includes(method) || latestResult(study, scan, scan.analysis.frame, method),
  );
  return targetsOf(after, measured)
    .filter(({ method }) => !sameRecipe(recipeOf(before.scan, method), recipeOf(scan, method)))
    .filter(({ frame }) => !isFromForm || frame !== view.frame);
}

/** Makes the missing results when a scan or frame comes on show, and runs again what an edit has outdated. */
export function startAutomaticRuns(): void {
  let pauses = 0;
  let isNewPlace = false;
  let isNewGeometry = false;
  const outdated = new Map<string, RunTarget>();

  const run = (): void => {
    const open = shownIn(useStudyStore.getState());
    const wanted = open && runsByItself(open.scan) ? [...wantedTargets(open), ...outdated.values()] : [];
    for (const [key, { method, frame }] of new Map(wanted.map((target) => [targetKey(target), target]))) {
      const isMissing =
        open &&
        isNewPlace &&
        !latestResult(open.study, open.scan, frame, method) &&
        !jobFor(useJobs.getState().jobs, key);
      // A run that was asked for before the geometry changed has the old settings, so it must be replaced.
      const isOfOldGeometry = isNewGeometry && !isUpToDate(method, frame);
      if (isMissing || isOfOldGeometry || outdated.has(key))
        requestRun(method, { priority: 'batch', frames: [frame], isAutomatic: !outdated.has(key) });
    }
    attempt(() => dropAutomaticRuns(wanted.map(targetKey)));
    isNewPlace = false;
    isNewGeometry = false;
    outdated.clear();
  };

  const runAfterPause = (): void => {
    const own = ++pauses;
    const pause = new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    attempt(() => whileBusy(pause.then(() => own === pauses && run())));
  };

  useViewer.subscribe(({ isPlaying, isMerging }, before) => {
    if (isMerging) isNewPlace = false;
    if (isPlaying === before.isPlaying) return;
    isNewPlace = !isPlaying;
    if (isPlaying) attempt(() => dropAutomaticRuns([]));
    else runAfterPause();
  });

  useStudyStore.subscribe((state, earlier) => {
    const now = shownIn(state);
    const before = shownIn(earlier);
    const isSameScan = now !== null && now.scan.id === before?.scan.id;
    const hasNewGeometry = isSameScan && !sameGeometry(before.scan.geometry, now.scan.geometry);
    const hasMoved = !isSameScan || hasNewGeometry || !isSameData(wantedTargets(now), wantedTargets(before));
    const edited = isSameScan && !hasNewGeometry ? outdatedTargets(before, now, state.cause) : [];
    if (now === before || (!hasMoved && edited.length === 0)) return;
    if (!isSameScan) outdated.clear();
    if (hasMoved) {
      const { isPlaying, isMerging } = useViewer.getState();
      isNewPlace = !isPlaying && !isMerging;
      isNewGeometry = isSameScan && (isNewGeometry || hasNewGeometry);
    }
    for (const target of edited) outdated.set(targetKey(target), target);
    runAfterPause();
  });
}
