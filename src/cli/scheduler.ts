import { availableParallelism } from 'node:os';
import type { ResamplingPlan } from '../core/analysis/resampling.ts';
import type { RunInput, RunOutput } from '../core/analysis/run.ts';
import type { Raster } from '../core/image/resample.ts';
import { estimateMemoryBytes } from '../core/methods/memory.ts';
import { memoryBytes } from '../main/services/memory.ts';
import { run as runFrame } from '../workers/jobs/deconvolve.ts';
import { run as runResample } from '../workers/jobs/resample.ts';
import type { JobPool } from '../workers/pool.ts';

/** Frames that run side by side may take this share of the memory between them. */
const MEMORY_SHARE = 0.5;

type OnProgress = (done: number, total: number) => void;

interface Workers {
  readonly pool: JobPool;
  /** For each worker's engine. */
  readonly threads: number;
}

/**
 * Spreads frames over the cores. Whole frames side by side need no waiting between passes, so a batch gets a worker for
 * each frame in hand. A lone frame, or one too large to share the memory, runs here on all the cores.
 */
export class FrameScheduler {
  readonly cores: number;
  readonly #threads: number | undefined;
  readonly #files: number;
  #workers: Promise<Workers> | null = null;

  constructor(threads: number | undefined, files: number) {
    this.cores = threads ?? availableParallelism();
    this.#threads = threads;
    this.#files = files;
  }

  /** `frames` is how many frames the job's file holds. */
  async run(job: RunInput, frames: number, onProgress: OnProgress): Promise<RunOutput> {
    const workers = await this.#workersFor(job, frames);
    if (!workers) return runFrame({ ...job, threads: this.#threads }, { progress: onProgress });
    const { pool, threads } = workers;
    return pool.run('deconvolve', { ...job, threads }, { onProgress: ({ done, total }) => onProgress(done, total) });
  }

  async resample(plan: ResamplingPlan, nth: number): Promise<Raster> {
    const workers = await this.#workersFor(plan, plan.count);
    if (!workers) return runResample({ plan, nth, threads: this.#threads }, { progress: () => undefined });
    return workers.pool.run('resample', { plan, nth, threads: workers.threads });
  }

  /** Null if the job is to run here. */
  #workersFor({ image, request }: Pick<RunInput, 'image' | 'request'>, frames: number): Promise<Workers> | null {
    const wanted = Math.min(this.cores, this.#files * frames);
    if (wanted === 1 || wanted * estimateMemoryBytes(image, request) > MEMORY_SHARE * memoryBytes()) return null;
    this.#workers ??= import('../workers/pool.ts').then(({ JobPool }) => ({
      pool: new JobPool(wanted),
      threads: Math.floor(this.cores / wanted),
    }));
    return this.#workers;
  }

  async close(): Promise<void> {
    await (await this.#workers)?.pool.close();
  }
}

/** Works through `items` with at most `width` in hand. The first failure stops it, once those in hand have ended. */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      await work(items[index], index).then(
        (result) => (results[index] = result),
        (error: unknown) => failures.push(error),
      );
    }
  };
  await Promise.all(Array.from({ length: width }, lane));
  if (failures.length > 0) throw failures[0];
  return results;
}
