import { messageOf } from '../../../core/errors.ts';
import { pixelCount } from '../../../core/image/image.ts';
import { METHOD_IDS, type MethodId } from '../../../core/methods/table.ts';
import { needsSpacing, recipeOf, sameRecipe } from '../../../core/study/recipe.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { comparedKeys, latestResult } from '../../../core/study/sources.ts';
import { api } from '../../api/client.ts';
import { flushEdits } from '../../api/saving.ts';
import { shown, useStudyStore } from '../study/study-store.ts';
import { cancelJobs, setFailure, targetKey, useJobs, whileBusy } from './job-store.ts';

/** A run works on a copy twice as long on every axis. Up to this many of its pixels, it takes a few seconds at most. */
const QUICK_UP_TO_PIXELS = 8e6;

/** Whether methods run by themselves on this scan. On a larger one they wait to be asked. */
export function runsByItself({ origin }: ScanRecord): boolean {
  return pixelCount(origin.grid.shape.map((length) => 2 * length)) <= QUICK_UP_TO_PIXELS;
}

/** Requests keep their order, so the last position of a slider is the run that counts. */
let sending: Promise<void> = Promise.resolve();
const newestDraft = new Map<string, object>();
const automaticRuns = new Set<string>();
let storedGeometry: object | null = null;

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
  const { study, scan } = shown();
  const recipe = recipeOf(scan, method);
  if (needsSpacing(recipe, scan)) return;
  const json = { study: study.id, scan: scan.number, frames: frames ?? [scan.view.frame], recipe, draft, priority };
  const key = targetKey({ ...json, frame: scan.view.frame, method });
  if (isAutomatic) automaticRuns.add(key);
  else automaticRuns.delete(key);
  newestDraft.set(key, json);
  setFailure(key, null);
  sending = whileBusy(
    sending
      .then(async () => {
        if (draft && newestDraft.get(key) !== json) return;
        // A run reads the scan as it is stored.
        if (storedGeometry !== scan.geometry) await flushEdits();
        storedGeometry = scan.geometry;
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

export function runAllMethods(): void {
  const onShow = comparedKeys(shown().scan);
  for (const method of METHOD_IDS) if (onShow.includes(method)) requestRun(method, { priority: 'batch' });
}

/** Runs a method with its present settings on every frame that lacks that result. */
export function runOnEveryFrame(method: MethodId): void {
  const frames = Array.from({ length: shown().scan.origin.frames }, (_, frame) => frame);
  const missing = frames.filter((frame) => !isUpToDate(method, frame));
  if (missing.length > 0) requestRun(method, { priority: 'batch', frames: missing });
}
