import { constants, getPriority, setPriority } from 'node:os';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { CancelledError, InputError, messageOf } from '../core/errors.ts';
import { JOBS, type JobName } from './jobs/table.ts';
import type { JobControl, Reply, Task } from './protocol.ts';

/** Each report makes the window draw, which takes frames from whatever the user is dragging. */
const PROGRESS_EVERY_MS = 200;
const PREVIEW_EVERY_MS = 50;
/** Previews of a large image are spaced out, so that copying and drawing them does not slow the job. */
const PREVIEW_PIXELS_PER_MS = 2000;

// On Linux a priority is a thread's own, and its helpers inherit it. The window then comes before any job.
if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));

function controlFor({ port, cancelled }: Task): JobControl {
  let progressDueAt = 0;
  let previewDueAt = 0;
  return {
    progress(done, total, makePreview) {
      if (Atomics.load(cancelled, 0)) throw new CancelledError();
      const now = performance.now();
      const preview = now >= previewDueAt ? makePreview?.() : undefined;
      if (preview) previewDueAt = performance.now() + PREVIEW_EVERY_MS + preview.length / PREVIEW_PIXELS_PER_MS;
      else if (now < progressDueAt) return;
      progressDueAt = now + PROGRESS_EVERY_MS;
      port.postMessage({ done, total, preview });
    },
  };
}

function replyFor(error: unknown): Reply {
  if (error instanceof CancelledError) return { kind: 'cancelled' };
  if (error instanceof InputError) return { kind: 'refused', message: error.message };
  // A plain error, as whatever else was thrown may not cross between threads.
  const copy = new Error(messageOf(error));
  return { kind: 'crashed', error: Object.assign(copy, { stack: (error as Error | null)?.stack }) };
}

/** A reply whose buffers leave this thread, where any other's are copied. */
function moved(reply: Reply, buffers: ArrayBuffer[]): Reply {
  return move({ [transferableSymbol]: buffers, [valueSymbol]: reply }) as unknown as Reply;
}

export default async function runTask(task: Task): Promise<Reply> {
  try {
    const job = await JOBS[task.name as JobName]();
    const output = await job.run(task.input as never, controlFor(task));
    const reply: Reply = { kind: 'done', output };
    return 'buffersOf' in job ? moved(reply, job.buffersOf(output as never)) : reply;
  } catch (error) {
    return replyFor(error);
  } finally {
    task.port.close();
  }
}
