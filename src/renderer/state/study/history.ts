import { CHANGED_ELSEWHERE, type Edit, fitsStudy, inverseOf, withChanges } from '../../../core/edits/changes.ts';
import { checkConsistent } from '../../../core/edits/references.ts';
import { InputError } from '../../../core/errors.ts';
import { findScan } from '../../../core/study/scans.ts';
import { api } from '../../api/client.ts';
import { isRejection, requireSaved } from '../../api/saving.ts';
import { commit, withStep } from './editing.ts';
import { refreshLibrary } from './library.ts';
import { refreshStudy } from './open-study.ts';
import { shown, showScan, useStudyStore } from './study-store.ts';

/** Whether an edit brings back or takes away scans or results, whose pixels only the library has. */
function needsLibrary(edit: Edit): boolean {
  const isOfWholeRecord = (path: readonly string[]): boolean =>
    path.length === 2 && ['scans', 'results'].includes(path[0]);
  return edit.length > 1 || edit[0].changes.some(({ path }) => isOfWholeRecord(path));
}

async function takeInLibrary(edit: Edit): Promise<void> {
  await requireSaved();
  await api.edits.$post({ json: { edit, isFromHistory: true } });
  await Promise.all([refreshStudy(), refreshLibrary()]);
}

function takeHere([{ changes }]: Edit): void {
  if (!fitsStudy(shown().study, changes)) throw new InputError(CHANGED_ELSEWHERE);
  const changed = withChanges(shown().study, changes);
  checkConsistent(changed);
  commit(
    () => changed,
    'history',
    () => ({}),
  );
}

/** Moves one step between the past and the future. A step that can never be taken is dropped, so that earlier ones can. */
async function move(from: 'past' | 'future', to: 'past' | 'future'): Promise<void> {
  const { study, [from]: steps } = useStudyStore.getState();
  const step = steps.at(-1);
  if (!step || !study) return;
  const edit = from === 'past' ? inverseOf(step.edit) : step.edit;
  const drop = (): void =>
    useStudyStore.setState((state) => ({ [from]: state[from].filter((other) => other !== step), gesture: null }));
  const showItsScan = (): void => void (findScan(shown().study, step.scanId) && showScan(step.scanId));
  try {
    // The scan comes on show first, so that its methods run again if the step changes their settings.
    showItsScan();
    if (needsLibrary(edit)) await takeInLibrary(edit);
    else takeHere(edit);
  } catch (error) {
    if (error instanceof InputError || isRejection(error)) drop();
    throw error;
  }
  if (useStudyStore.getState().study?.id !== study.id) return;
  drop();
  useStudyStore.setState((state) => ({ [to]: [...state[to], step] }));
  showItsScan();
}

/** Steps are taken one at a time, however fast the keys repeat. */
const moving = { last: Promise.resolve() };

function moveInTurn(from: 'past' | 'future', to: 'past' | 'future'): Promise<void> {
  const done = moving.last.then(() => move(from, to));
  moving.last = done.catch(() => undefined);
  return done;
}

export const undo = (): Promise<void> => moveInTurn('past', 'future');
export const redo = (): Promise<void> => moveInTurn('future', 'past');

/** Adds an edit that the workstation has made, such as a merge, to the history. */
export function recordStep(edit: Edit, scanId: string): void {
  useStudyStore.setState((state) => ({ ...withStep(state, { edit, scanId }), gesture: null }));
}
