import { CancelledError } from '../../core/errors.ts';
import type { MethodId } from '../../core/methods/table.ts';
import type { RunOptions } from '../../workers/pool.ts';

/** What a deconvolution or its trust check works on. */
export interface RunTarget {
  study: number;
  scan: string;
  frame: number;
  method: MethodId;
}

/** A job as the window sees it. */
export interface JobView {
  id: number;
  kind: 'run' | 'check' | 'resample' | 'task';
  label: string;
  target: RunTarget | null;
  /** Held: finished, and waiting for the user to let go of the slider. */
  state: 'queued' | 'running' | 'held';
  done: number;
  total: number;
  /** How many previews there have been. */
  previews: number;
}

/** `lastId` tells a job that has ended from one that has not been announced yet. */
export interface QueueView {
  jobs: JobView[];
  lastId: number;
}

/**
 * In the order in which they are served. `now` never waits. `urgent` has one slot more than the rest, so that what
 * the user has just asked for does not stand behind a long batch.
 */
const PRIORITIES = ['now', 'urgent', 'batch', 'idle'] as const;
export type Priority = (typeof PRIORITIES)[number];

export interface Job {
  readonly view: JobView;
  readonly abort: AbortController;
  priority: Priority;
  preview: Float32Array | null;
}

interface Entry extends Job {
  /** Set while the job waits for a slot. */
  start: (() => void) | null;
  /** A cancelled job that is about to free the warm worker that this one wants. */
  after: Job | undefined;
}

/** Decides when jobs run, and knows how far each has got. */
export class JobQueue {
  readonly #entries = new Set<Entry>();
  readonly #slots: number;
  readonly #onChange: () => void;
  #lastId = 0;

  constructor(slots: number, onChange: () => void) {
    this.#slots = slots;
    this.#onChange = onChange;
  }

  /** The jobs that have not been cancelled. */
  get jobs(): Job[] {
    return [...this.#entries].filter(({ abort }) => !abort.signal.aborted);
  }

  get view(): QueueView {
    return { jobs: this.jobs.map(({ view }) => view), lastId: this.#lastId };
  }

  /** Runs `work` when its turn comes. Cancelling the job, or aborting `wanted`, rejects with `CancelledError`. */
  submit<T>(
    about: Pick<JobView, 'kind' | 'label' | 'target'> & { priority: Priority; after?: Job; wanted?: AbortSignal },
    work: (options: Required<RunOptions>, job: Job) => Promise<T>,
  ): { job: Job; finished: Promise<T> } {
    const { priority, after, wanted, ...named } = about;
    const view: JobView = { ...named, id: ++this.#lastId, state: 'queued', done: 0, total: 0, previews: 0 };
    const entry: Entry = { view, priority, after, abort: new AbortController(), preview: null, start: null };
    const { signal } = entry.abort;
    const turn = new Promise<void>((resolve, reject) => {
      entry.start = resolve;
      signal.addEventListener('abort', () => reject(new CancelledError()));
    });
    const onProgress: RunOptions['onProgress'] = ({ done, total, preview }) =>
      this.update(entry, { done, total }, preview);
    const cancel = (): void => this.cancel((other) => other === view);
    const finished = turn
      .then(() => work({ signal, onProgress }, entry))
      .finally(() => {
        wanted?.removeEventListener('abort', cancel);
        this.#entries.delete(entry);
        this.#advance();
      });
    this.#entries.add(entry);
    if (wanted?.aborted) cancel();
    wanted?.addEventListener('abort', cancel);
    this.#advance();
    return { job: entry, finished };
  }

  /** Runs work that starts at once, and that the window shows by its label. */
  runTask<T>(label: string, work: (options: Required<RunOptions>) => Promise<T>, wanted?: AbortSignal): Promise<T> {
    return this.submit({ kind: 'task', label, target: null, priority: 'now', wanted }, work).finished;
  }

  update(job: Job, changes: Partial<Pick<JobView, 'state' | 'done' | 'total'>>, preview?: Float32Array): void {
    Object.assign(job.view, changes);
    if (preview) {
      job.preview = preview;
      job.view.previews += 1;
    }
    if (changes.state) this.#advance();
    else this.#onChange();
  }

  cancel(matches: (view: JobView) => boolean): void {
    for (const { view, abort } of this.jobs) if (matches(view)) abort.abort();
    this.#onChange();
  }

  #advance(): void {
    const entries = [...this.#entries];
    let busy = entries.filter(({ view, priority }) => view.state === 'running' && priority !== 'now').length;
    for (const priority of PRIORITIES) {
      const limit = { now: Infinity, urgent: this.#slots + 1, batch: this.#slots, idle: this.#slots }[priority];
      for (const entry of entries) {
        if (entry.priority !== priority || !entry.start || entry.abort.signal.aborted || busy >= limit) continue;
        if (this.#entries.has(entry.after as Entry)) continue;
        entry.view.state = 'running';
        entry.start();
        entry.start = null;
        entry.after = undefined;
        if (priority !== 'now') busy += 1;
      }
    }
    this.#onChange();
  }
}
