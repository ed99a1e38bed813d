import type { MessagePort } from 'node:worker_threads';

export interface JobProgress {
  done: number;
  total: number;
  /** The estimate so far, now and then. */
  preview?: Float32Array;
}

/** A job's line to whoever started it. */
export interface JobControl {
  /** Throws `CancelledError` once the job has been cancelled. `preview` is called only when a picture is due. */
  progress(done: number, total: number, preview?: () => Float32Array): void;
}

export interface Task {
  name: string;
  input: unknown;
  port: MessagePort;
  /** Shared memory, as a busy worker reads no messages. Non-zero means stop. */
  cancelled: Int32Array;
}

/** An error's class does not survive the crossing between threads, so it travels as a tag. */
export type Reply =
  | { kind: 'done'; output: unknown }
  | { kind: 'cancelled' }
  | { kind: 'refused'; message: string }
  | { kind: 'crashed'; error: unknown };
