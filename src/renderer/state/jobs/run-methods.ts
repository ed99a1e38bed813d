import { messageOf } from '../../../core/errors.ts';
import { METHOD_IDS, type MethodId } from '../../../core/methods/table.ts';
import { methodsOf } from '../../../core/study/image-ref.ts';
import { latestResult, measuredRefs } from '../../../core/study/images.ts';
import { needsSpacing, recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import { shownRefs } from '../../../core/study/view.ts';
import type { RunTarget } from '../../../main/services/queue.ts';
import { api } from '../../api/client.ts';
import { flushEdits, unsavedChanges } from '../../api/saving.ts';
import { type Shown, shown, useStudyStore } from '../study/study-store.ts';
import { cancelJobs, setFailure, targetKey, useJobs, whileBusy } from './job-store.ts';

/** Requests keep their order, so the last position of a slider is the run that counts. */
let sending: Promise<void> = Promise.resolve();
const newestDraft = new Map<string, object>();
const automaticRuns = new Set<string>();

interface RunOptions {
  draft?: boolean;
  priority?: 'urgent' | 'batch';
  frames?: number[];
  /** Nobody asked for it: it only fills an empty pane. */
  isAutomatic?: boolean;
}

export function requestRun(
  method: MethodId,
  { draft = false, priority = 'urgent', frames, isAutomatic }: RunOptions = {},
): void {
  const { study, scan, view } = shown();
  const recipe = recipeOf(scan, method);
  if (needsSpacing(recipe, scan)) return;
  const json = { study: study.id, scan: scan.id, frames: frames ?? [view.frame], recipe, draft, priority };
  const key = targetKey({ ...json, frame: frames?.length === 1 ? frames[0] : view.frame, method });
  if (isAutomatic) automaticRuns.add(key);
  else automaticRuns.delete(key);
  newestDraft.set(key, json);
  setFailure(key, null);
  sending = whileBusy(
    sending
      .then(async () => {
        if (draft && newestDraft.get(key) !== json) return;
        // A run reads the scan as it is stored. A slider's drafts change nothing else, and do not wait for their own settings.
        if (!draft || unsavedChanges(study.id).some(({ path }) => !path.includes('settings'))) await flushEdits();
        if (useStudyStore.getState().study?.id !== study.id) return;
        const started = await (await api.jobs.runs.$post({ json })).json();
        useJobs.setState({ lastAskedId: Math.max(...started.map(({ id }) => id)) });
      })
      .catch((error: unknown) => setFailure(key, messageOf(error)))
      .finally(() => newestDraft.get(key) === json && newestDraft.delete(key)),
  );
}

export function isAutomaticRun(key: string): boolean {
  return automaticRuns.has(key);
}

/** Stops filling the panes of what is no longer on show, so that what is does not wait behind it. */
export async function dropAutomaticRuns(kept: readonly string[]): Promise<void> {
  const dropped = [...automaticRuns].filter((key) => !kept.includes(key));
  for (const key of dropped) automaticRuns.delete(key);
  await cancelJobs(({ kind, target }) => kind === 'run' && target !== null && dropped.includes(targetKey(target)));
}

export function isUpToDate(method: MethodId, frame: number): boolean {
  const { study, scan } = shown();
  const result = latestResult(study, scan, frame, method);
  return result !== null && sameRecipe(result.recipe, recipeOf(scan, method));
}

/** The methods that the panes show, on the frame on show, and these methods on the frame that is measured. */
export function targetsOf({ study, scan, view }: Shown, measured: readonly MethodId[]): RunTarget[] {
  const inPanes = methodsOf(shownRefs(scan, view));
  return METHOD_IDS.flatMap((method) => {
    const frames = [
      ...(inPanes.includes(method) ? [view.frame] : []),
      ...(measured.includes(method) ? [scan.analysis.frame] : []),
    ];
    return [...new Set(frames)].map((frame) => ({ study: study.id, scan: scan.id, frame, method }));
  });
}

export function runAllMethods(): void {
  for (const { method, frame } of targetsOf(shown(), methodsOf(measuredRefs(shown().scan))))
    requestRun(method, { priority: 'batch', frames: [frame] });
}

/** Runs a method with its present settings on every frame that lacks that result. */
export function runOnEveryFrame(method: MethodId): void {
  const frames = Array.from({ length: shown().scan.origin.frames }, (_, frame) => frame);
  const missing = frames.filter((frame) => !isUpToDate(method, frame));
  if (missing.length > 0) requestRun(method, { priority: 'batch', frames: missing });
}
