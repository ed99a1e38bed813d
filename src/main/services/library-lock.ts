import { setTimeout as sleep } from 'node:timers/promises';
import { CancelledError } from '../../core/errors.ts';
import type { Database } from '../store/database.ts';
import { BUSY_TIMEOUT_MS, explainFailure, isBusy } from '../store/failures.ts';
import type { JobQueue } from './queue.ts';

const POLL_MS = 50;
/** Another program may take the lock just after it was seen to be free. Only that wait blocks the thread. */
const RACE_MS = 1000;

type Access = 'read' | 'write';
const PROBES: Record<Access, string> = { read: 'PRAGMA schema_version', write: 'BEGIN IMMEDIATE; ROLLBACK' };

/** Waits for another program's lock on the library without blocking the thread, as a job that the window shows. */
export class LibraryLock {
  readonly #db: Database;
  readonly #queue: JobQueue;
  /** One wait for all who need the same access, so that they go on in the order in which they came. */
  readonly #waits = new Map<Access, Promise<void>>();

  constructor(db: Database, queue: JobQueue) {
    this.#db = db;
    this.#queue = queue;
    db.pragma(`busy_timeout = ${RACE_MS}`);
  }

  isFree(access: Access): boolean {
    return this.#refusal(access) === null;
  }

  async untilFree(access: Access): Promise<void> {
    if (!this.#waits.has(access)) {
      if (this.isFree(access)) return;
      const label = 'Waiting for another program to release the library';
      const finished = this.#queue.runTask(label, ({ signal }) => this.#poll(access, signal));
      this.#waits.set(
        access,
        finished.finally(() => this.#waits.delete(access)),
      );
    }
    await this.#waits.get(access);
  }

  async #poll(access: Access, signal: AbortSignal): Promise<void> {
    for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
      await sleep(POLL_MS);
      if (!this.#db.open) throw new CancelledError();
      const refusal = this.#refusal(access);
      if (refusal === null) return;
      // Giving up is a failure to store, not a cancellation: the window then keeps the edit, and sends it again.
      if (signal.aborted || Date.now() > deadline) throw explainFailure(this.#db.name, refusal);
    }
  }

  /** SQLite's error if the library is held. Any other failure is left for the work itself to meet. */
  #refusal(access: Access): unknown {
    try {
      this.#db.exec(`PRAGMA busy_timeout = 0; ${PROBES[access]}`);
      return null;
    } catch (error) {
      return isBusy(error) ? error : null;
    } finally {
      this.#db.pragma(`busy_timeout = ${RACE_MS}`);
    }
  }
}
