import { sum } from 'd3-array';
import { CancelledError } from '../../core/errors.ts';

interface Wanted<T> {
  readonly study: number;
  /** All that decides the result, within its study. */
  readonly key: string;
  /** In the unit of the capacity. */
  readonly size: number;
  readonly make: (signal: AbortSignal) => Promise<T>;
}

interface Entry<T> {
  readonly study: number;
  readonly size: number;
  readonly result: Promise<T>;
  readonly abort: AbortController;
  waiters: number;
  isMade: boolean;
}

/** Makes each result once for all who wait for it, cancels it when the last of them stops, and keeps the latest. */
export class SharedResults<T> {
  readonly #entries = new Map<string, Entry<T>>();
  readonly #capacity: number;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Rejects with `CancelledError` as soon as `signal` aborts, even if others still wait. */
  async get(wanted: Wanted<T>, signal: AbortSignal): Promise<T> {
    if (signal.aborted) throw new CancelledError();
    const key = `${wanted.study}/${wanted.key}`;
    const known = this.#entries.get(key);
    const entry = known && !known.abort.signal.aborted ? known : this.#start(key, wanted);
    const listening = new AbortController();
    entry.waiters += 1;
    try {
      return await new Promise<T>((resolve, reject) => {
        signal.addEventListener('abort', () => reject(new CancelledError()), { signal: listening.signal });
        entry.result.then(resolve, reject);
      });
    } finally {
      listening.abort();
      entry.waiters -= 1;
      // A run that replaces a cancelled one, as under a slider, starts to wait within this turn of the event loop.
      setImmediate(() => entry.waiters === 0 && !entry.isMade && entry.abort.abort());
    }
  }

  forget(study: number): void {
    for (const [key, entry] of this.#entries) if (entry.study === study) this.#entries.delete(key);
  }

  #start(key: string, { study, size, make }: Wanted<T>): Entry<T> {
    const abort = new AbortController();
    const entry: Entry<T> = { study, size, abort, result: make(abort.signal), waiters: 0, isMade: false };
    entry.result.then(
      () => (entry.isMade = true),
      () => this.#entries.get(key) === entry && this.#entries.delete(key),
    );
    this.#entries.set(key, entry);
    for (const oldest of this.#entries.keys()) {
      if (sum(this.#entries.values(), (each) => each.size) <= this.#capacity) break;
      this.#entries.delete(oldest);
    }
    return entry;
  }
}
