/** Names a request, and the window that made it. A caller that is no window leaves both out. */
export interface Requester {
  readonly window?: string;
  readonly request?: string;
}

interface HeldRequest extends Requester {
  readonly study: number | null;
  readonly abort: AbortController;
}

interface WindowState {
  study: number | null;
  /** The requests that the window gave up before they arrived. */
  readonly abandoned: Set<string>;
}

/**
 * Knows who still wants each piece of work. A window holds the study that it shows, and each request that it waits for.
 * Electron never aborts a request's own signal, so the window says when it lets go of either.
 */
export class Holds {
  readonly #windows = new Map<string, WindowState>();
  readonly #requests = new Set<HeldRequest>();
  readonly #onRelease: (study: number) => void;

  /** `onRelease` hears of each study that nobody holds any more. */
  constructor(onRelease: (study: number) => void) {
    this.#onRelease = onRelease;
  }

  /** The window now shows this study, or none. */
  show(window: string, study: number | null): void {
    const state = this.#stateOf(window);
    const left = state.study;
    state.study = study;
    if (left !== null && ![...this.#windows.values()].some((other) => other.study === left)) this.release(left);
  }

  /** The window has been closed or reloaded. */
  close(window: string): void {
    this.#abort((held) => held.window === window);
    this.show(window, null);
    this.#windows.delete(window);
  }

  /** The window no longer waits for this request. */
  abandon(window: string, request: string): void {
    const hasArrived = this.#abort((held) => held.window === window && held.request === request);
    if (!hasArrived) this.#stateOf(window).abandoned.add(request);
  }

  /** Ends all work on a study, whoever shows it. */
  release(study: number): void {
    this.#abort((held) => held.study === study);
    this.#onRelease(study);
  }

  /** Gives `work` a signal that aborts once nobody waits for it. With a null study, only its window decides that. */
  async during<T>(requester: Requester, study: number | null, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const { window = '', request = '' } = requester;
    const held = { ...requester, study, abort: new AbortController() };
    if (this.#windows.get(window)?.abandoned.delete(request)) held.abort.abort();
    this.#requests.add(held);
    try {
      return await work(held.abort.signal);
    } finally {
      this.#requests.delete(held);
    }
  }

  #stateOf(window: string): WindowState {
    const state = this.#windows.get(window) ?? { study: null, abandoned: new Set() };
    this.#windows.set(window, state);
    return state;
  }

  /** Says whether any request matched. */
  #abort(matches: (held: HeldRequest) => boolean): boolean {
    const matching = [...this.#requests].filter(matches);
    for (const { abort } of matching) abort.abort();
    return matching.length > 0;
  }
}
