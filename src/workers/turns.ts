import { CancelledError } from '../core/errors.ts';

/** Lets a limited number of jobs run at once, in the order in which they came. */
export class Turns {
  #freeCount: number;
  readonly #waiting = new Set<() => void>();

  constructor(count: number) {
    this.#freeCount = count;
  }

  /** A job that is cancelled while it waits never runs. */
  async during<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    if (this.#freeCount > 0) this.#freeCount--;
    else await this.#wait(signal);
    try {
      return await work();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#freeCount++;
    }
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const cancel = (): void => {
        this.#waiting.delete(start);
        reject(new CancelledError());
      };
      const start = (): void => {
        this.#waiting.delete(start);
        signal?.removeEventListener('abort', cancel);
        resolve();
      };
      this.#waiting.add(start);
      signal?.addEventListener('abort', cancel, { once: true });
    });
  }
}
