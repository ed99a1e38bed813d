import { fileURLToPath } from 'node:url';
import { MessageChannel } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { StepInput, StepName, StepOutput } from '../core/analysis/steps.ts';
import { CancelledError, InputError, messageOf } from '../core/errors.ts';
import type { StepOptions } from './jobs/step.ts';
import type { JobInput, JobName, JobOutput } from './jobs/table.ts';
import type { JobProgress, Reply, Task } from './protocol.ts';
import { Turns } from './turns.ts';

/** A job that has not noticed its cancellation by then loses its thread. */
const CANCEL_GRACE_MS = 120;
const IDLE_MS = 120_000;
const HEAP_MB = 2048;

export interface RunOptions {
  onProgress?: (progress: JobProgress) => void;
  signal?: AbortSignal;
}

function entryPath(): string {
  const here = import.meta.url;
  return fileURLToPath(here.replace(/[^/]+$/, here.endsWith('.ts') ? 'entry.ts' : 'worker.cjs'));
}

function crash(cause: unknown): Error {
  return /memory|allocation/i.test(messageOf(cause))
    ? new InputError('the job ran out of memory. Close other programs, or work on a smaller image or slice by slice.')
    : new Error(`the job stopped (${messageOf(cause)}). Nothing was stored; try it again.`, { cause });
}

/** Worker threads that run jobs. A worker that dies fails its own job, and is replaced. */
export class JobPool {
  readonly #workers: Piscina<Task, Reply>;
  /** Piscina does not replace a thread that a cancellation has ended, so a job in its own queue could wait for ever. */
  readonly #turns: Turns;
  #isClosed = false;

  constructor(threads: number, filename: string = entryPath(), heapMb: number = HEAP_MB) {
    this.#turns = new Turns(threads);
    this.#workers = new Piscina({
      filename,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: IDLE_MS,
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: heapMb },
    });
    // A worker that fails between jobs has no job to fail, and an unheard error would end the process.
    this.#workers.on('error', () => undefined);
  }

  async run<N extends JobName>(name: N, input: JobInput<N>, options: RunOptions = {}): Promise<JobOutput<N>> {
    if (options.signal?.aborted) throw new CancelledError();
    return this.#turns.during(options.signal, () => this.#runNow(name, input, options));
  }

  async #runNow<N extends JobName>(name: N, input: JobInput<N>, options: RunOptions): Promise<JobOutput<N>> {
    const { onProgress, signal } = options;
    if (signal?.aborted || this.#isClosed) throw new CancelledError();
    const { port1, port2 } = new MessageChannel();
    if (onProgress) port1.on('message', onProgress);
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const kill = new AbortController();
    let killTimer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(cancelled, 0, 1);
      killTimer = setTimeout(() => kill.abort(), CANCEL_GRACE_MS);
    };
    signal?.addEventListener('abort', cancel, { once: true });

    const reply = await this.#workers
      .run({ name, input, port: port2, cancelled }, { transferList: [port2] as never, signal: kill.signal })
      .catch((error: unknown): Reply => ({ kind: 'crashed', error }));
    clearTimeout(killTimer);
    signal?.removeEventListener('abort', cancel);
    port1.removeAllListeners('message').close();

    if (reply.kind === 'cancelled' || signal?.aborted) throw new CancelledError();
    if (reply.kind === 'done') return reply.output as JobOutput<N>;
    throw reply.kind === 'refused' ? new InputError(reply.message) : crash(reply.error);
  }

  /** Runs one slow step of the analysis. */
  runStep<N extends StepName>(
    name: N,
    input: StepInput<N>,
    options: RunOptions & StepOptions = {},
  ): Promise<StepOutput<N>> {
    const { threads, hasPreviews } = options;
    return this.run('step', { name, input, threads, hasPreviews }, options) as Promise<StepOutput<N>>;
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#workers.destroy();
  }
}
