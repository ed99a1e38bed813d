import { availableParallelism } from 'node:os';
import { type RunStep, type StepInput, type StepName, type StepOutput, stepsOnEngine } from '../core/analysis/steps.ts';
import type { Grid } from '../core/image/image.ts';
import { estimateMemoryBytes } from '../core/methods/memory.ts';
import type { RunRequest } from '../core/methods/table.ts';
import type { OnProgress } from '../core/progress.ts';
import { checkMemory, memoryBytes } from '../main/services/memory.ts';
import { loadEngine } from '../workers/engine.ts';
import type { JobPool } from '../workers/pool.ts';

/** Frames that run side by side may take this share of the memory between them. */
const MEMORY_SHARE = 0.5;

/** A fit or a trust check takes no more memory than this run. */
const LIGHTEST_RUN: RunRequest = { method: 'wiener', parameters: {}, workingGrid: 'auto' };

interface Load {
  readonly image: Grid;
  readonly request: RunRequest;
}

/** The steps that a scan has several of at once, each with what decides its memory. */
const LOADS: { readonly [N in StepName]?: (input: StepInput<N>) => Load } = {
  deconvolve: (input) => input,
  resample: ({ plan }) => plan,
  'fit-blind-psf': ({ image }) => ({ image, request: LIGHTEST_RUN }),
  'check-trust': ({ scan }) => ({ image: scan, request: LIGHTEST_RUN }),
};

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

  /** Runs the steps of a file that has `frames` frames or methods to spread. */
  stepsFor(frames: number): RunStep {
    return async <N extends StepName>(
      name: N,
      input: StepInput<N>,
      onProgress?: OnProgress,
    ): Promise<StepOutput<N>> => {
      const load = LOADS[name]?.(input);
      if (load && name === 'deconvolve') checkMemory(load.image, load.request);
      const workers = load && (await this.#workersFor(load, frames));
      if (workers) return workers.pool.runStep(name, input, { threads: workers.threads, onProgress });
      return stepsOnEngine(await loadEngine({ threads: this.#threads }))(name, input, onProgress);
    };
  }

  /** Null if the job is to run here. */
  #workersFor({ image, request }: Load, frames: number): Promise<Workers> | null {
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
