import { create } from 'zustand';
import { type Change, joinChanges } from '../../core/edits/changes.ts';
import { messageOf } from '../../core/errors.ts';
import { api, ApiError } from './client.ts';

/** Gathers the steps of a drag or a burst of typing into one write. */
const GATHER_MS = 120;
const RETRY_MS = 4000;
/** A write that has had no answer after this long is reported. */
const STALL_MS = 5000;
const STALLED = 'ZeroPhase is busy. If it is working for many tabs, close some of them.';

interface Saving {
  /** Whether anything has yet to reach the disk, and why, if it has failed to. */
  pending: boolean;
  failure: string | null;
  /** How many files that the user asked for are yet to be saved. */
  filesInMaking: number;
  /** The last edit that the workstation will never take, and that has been dropped. */
  rejection: { message: string } | null;
}

export const useSaving = create<Saving>(() => ({ pending: false, failure: null, filesInMaking: 0, rejection: null }));

interface QueuedEdit {
  readonly study: number;
  readonly changes: readonly Change[];
  /** More of the same gesture joins it. */
  readonly gesture: string | null;
}

/** A view or the preferences, of which only the latest values matter. */
interface QueuedValues {
  readonly values: object;
  readonly send: (values: never) => Promise<unknown>;
}

const queue = {
  edits: [] as QueuedEdit[],
  values: new Map<string, QueuedValues>(),
  timer: undefined as number | undefined,
  stallTimer: undefined as number | undefined,
  /** Writes, and the reads that must not cross them, take their turns here. */
  turn: Promise.resolve() as Promise<unknown>,
};

function schedule(delayMs: number): void {
  queue.timer ??= window.setTimeout(() => void flushEdits(), delayMs);
}

/** Says so if what is waiting has not been tried soon. */
function watchForStall(): void {
  queue.stallTimer ??= window.setTimeout(
    () => useSaving.setState(({ failure }) => ({ failure: failure ?? STALLED })),
    STALL_MS,
  );
}

function noteQueued(): void {
  if (!useSaving.getState().pending) useSaving.setState({ pending: true });
  watchForStall();
  schedule(GATHER_MS);
}

/** Queues one edit of a study. */
export function saveEdit(study: number, changes: readonly Change[], gesture: string | null): void {
  const last = queue.edits.at(-1);
  const joined = gesture !== null && last?.gesture === gesture && last.study === study ? queue.edits.pop() : undefined;
  queue.edits.push({ study, changes: joinChanges(joined?.changes ?? [], changes), gesture });
  noteQueued();
}

/** Queues values for one record, laid over those that are already waiting for it. */
export function saveValues<T extends object>(record: string, values: T, send: (values: T) => Promise<unknown>): void {
  queue.values.set(record, { values: { ...queue.values.get(record)?.values, ...values }, send });
  noteQueued();
}

/** The changes to a study that have not been stored yet. */
export function unsavedChanges(study: number): Change[] {
  return queue.edits.filter((edit) => edit.study === study).flatMap(({ changes }) => changes);
}

/** Whether the workstation has refused a request for good. Any other failure may pass. */
export function isRejection(error: unknown): boolean {
  return error instanceof ApiError && [400, 404, 413].includes(error.status);
}

/** Sends the queued edits of one study together. If they are refused each is sent alone, so that only the one at fault is lost. */
async function writeEdits(edits: readonly QueuedEdit[], written: Set<QueuedEdit>): Promise<void> {
  try {
    await api.edits.$post({
      json: { edit: [{ study: edits[0].study, changes: edits.flatMap(({ changes }) => changes) }] },
    });
  } catch (error) {
    if (!isRejection(error)) throw error;
    if (edits.length === 1) useSaving.setState({ rejection: { message: messageOf(error) } });
    else for (const edit of edits) await writeEdits([edit], written);
  }
  for (const edit of edits) written.add(edit);
}

async function writeAll(): Promise<void> {
  let failure: string | null = null;
  const edits = queue.edits.splice(0);
  const written = new Set<QueuedEdit>();
  for (const study of new Set(edits.map((edit) => edit.study))) {
    const own = edits.filter((edit) => edit.study === study);
    await writeEdits(own, written).catch((error: unknown) => (failure = messageOf(error)));
  }
  queue.edits.unshift(...edits.filter((edit) => !written.has(edit)));
  for (const [record, queued] of [...queue.values]) {
    try {
      await queued.send(queued.values as never);
    } catch (error) {
      if (!isRejection(error)) {
        failure = messageOf(error);
        continue;
      }
      useSaving.setState({ rejection: { message: messageOf(error) } });
    }
    if (queue.values.get(record) === queued) queue.values.delete(record);
  }
  const pending = queue.edits.length + queue.values.size > 0;
  useSaving.setState({ pending, failure });
  clearTimeout(queue.stallTimer);
  queue.stallTimer = undefined;
  if (pending) watchForStall();
  if (failure) schedule(RETRY_MS);
}

/** Tries every write so far, and then does `read` while no write is under way. */
export function afterWrites<T>(read: () => Promise<T>): Promise<T> {
  clearTimeout(queue.timer);
  queue.timer = undefined;
  const done = queue.turn.then(writeAll).then(read);
  queue.turn = done.catch(() => undefined);
  return done;
}

/** Settles once every write so far has been tried. */
export function flushEdits(): Promise<void> {
  return afterWrites(async () => undefined);
}

/** For whatever reads the records back from the disk, and would be wrong without the latest edits. */
export async function requireSaved(): Promise<void> {
  await flushEdits();
  const { failure } = useSaving.getState();
  if (failure) throw new Error(failure);
}
