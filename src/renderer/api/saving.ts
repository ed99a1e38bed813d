import { create } from 'zustand';
import { messageOf } from '../../core/errors.ts';
import { ApiError } from './client.ts';

/** Gathers the steps of a drag or a burst of typing into one write. */
const GATHER_MS = 120;
const RETRY_MS = 4000;

interface Edit {
  changes: object;
  send: (changes: never) => Promise<unknown>;
}

/** Whether any edit has yet to reach the disk, and why, if it has failed to; and how many files are yet to be saved. */
export const useSaving = create<{ pending: boolean; failure: string | null; filesInMaking: number }>(() => ({
  pending: false,
  failure: null,
  filesInMaking: 0,
}));

const edits = new Map<string, Edit>();
let timer: number | undefined;
let writing: Promise<void> = Promise.resolve();
let editCount = 0;

/** Rises with every edit, so that a reader can tell whether one overtook it. */
export function editsSoFar(): number {
  return editCount;
}

function schedule(delayMs: number): void {
  timer ??= window.setTimeout(() => void flushEdits(), delayMs);
}

/** Queues changes to one record, laid over those that are already waiting for it. */
export function saveEdit<T extends object>(record: string, changes: T, send: (changes: T) => Promise<unknown>): void {
  edits.set(record, { changes: { ...edits.get(record)?.changes, ...changes }, send });
  editCount += 1;
  if (!useSaving.getState().pending) useSaving.setState({ pending: true });
  schedule(GATHER_MS);
}

const isRejection = (error: unknown): boolean => error instanceof ApiError && [400, 413].includes(error.status);
let onRejection: (message: string) => void = () => undefined;

/** `listener` hears of each edit that the workstation will never take, and that has been dropped. */
export function listenForRejections(listener: typeof onRejection): void {
  onRejection = listener;
}

/** If the changes are rejected, each field is sent alone, so that only the one at fault is lost. */
async function write({ changes, send }: Edit): Promise<void> {
  try {
    await send(changes as never);
  } catch (error) {
    if (!isRejection(error)) throw error;
    const fields = Object.entries(changes);
    if (fields.length < 2) return onRejection(messageOf(error));
    for (const field of fields) await write({ changes: Object.fromEntries([field]), send });
  }
}

async function writeAll(): Promise<void> {
  let failure: string | null = null;
  for (const [record, edit] of [...edits]) {
    try {
      await write(edit);
    } catch (error) {
      // An edit stays queued until it is stored, unless its record has been deleted.
      if (!(error instanceof ApiError && error.status === 404)) {
        failure = messageOf(error);
        continue;
      }
    }
    if (edits.get(record) === edit) edits.delete(record);
  }
  useSaving.setState({ pending: edits.size > 0, failure });
  if (failure) schedule(RETRY_MS);
}

/** Settles once every edit so far has been tried. */
export function flushEdits(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  return (writing = writing.then(writeAll));
}

/** For whatever reads the records back from the disk, and would be wrong without the latest edits. */
export async function requireSaved(): Promise<void> {
  await flushEdits();
  const { failure } = useSaving.getState();
  if (failure) throw new Error(failure);
}
