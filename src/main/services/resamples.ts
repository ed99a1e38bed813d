import type { ResamplingPlan } from '../../core/analysis/resampling.ts';
import { resamplingPlanOf } from '../../core/analysis/results.ts';
import { pixelCount } from '../../core/image/image.ts';
import type { Raster } from '../../core/image/resample.ts';
import { runLabel } from '../../core/methods/table.ts';
import { type OnProgress, type Progress, STARTED } from '../../core/progress.ts';
import type { ResultRecord } from '../../core/study/records.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { ServiceContext } from './context.ts';
import type { JobQueue, RunTarget } from './queue.ts';
import { scansForRun, targetOf } from './records-for-run.ts';
import type { RunHosts } from './run-hosts.ts';
import { SharedResults } from './shared-results.ts';

const CACHE_BYTES = 512 * 2 ** 20;
const MAX_KEPT_PLANS = 8;

/** Runs a stored result's recipe again on resamples of its scan. They are many times its size, so none is stored. */
export class Resamples {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #hosts: RunHosts;
  readonly #plans = new SharedResults<ResamplingPlan | null>(MAX_KEPT_PLANS);
  readonly #rasters = new SharedResults<Raster>(CACHE_BYTES);

  constructor(context: ServiceContext, queue: JobQueue, hosts: RunHosts) {
    this.#context = context;
    this.#queue = queue;
    this.#hosts = hosts;
  }

  /**
   * One resample, and how many the result has. Null if it has no such one. Each is a job of its own and comes after all
   * others, so that no run waits for more than one. Its progress is that of all the result's resamples.
   */
  async nth(
    study: number,
    result: ResultRecord,
    nth: number,
    signal: AbortSignal,
  ): Promise<{ raster: Raster; count: number } | null> {
    const plan = await this.#planFor(study, result, signal);
    if (!plan || nth >= plan.count) return null;
    const { count } = plan;
    const label = `Uncertainty of ${runLabel(result.recipe)}, ${nth + 1} of ${count}`;
    const work = (options: Required<RunOptions>): Promise<Raster> => {
      const onProgress: OnProgress = ({ done, total }) =>
        options.onProgress({ done: nth + done / total, total: count });
      return this.#context.pool.runStep('resample', { plan, nth }, { ...options, onProgress });
    };
    const make = this.#asIdleJob(label, targetOf(study, result), { done: nth, total: count }, work);
    const size = 4 * pixelCount(plan.image.shape);
    return { raster: await this.#rasters.get({ study, key: `${result.id}/${nth}`, size, make }, signal), count };
  }

  async all(study: number, result: ResultRecord, { signal, onProgress }: Required<RunOptions>): Promise<Raster[]> {
    const rasters: Raster[] = [];
    for (let next; (next = await this.nth(study, result, rasters.length, signal));) {
      rasters.push(next.raster);
      onProgress({ done: rasters.length, total: next.count });
    }
    return rasters;
  }

  forget(study: number): void {
    this.#plans.forget(study);
    this.#rasters.forget(study);
  }

  #asIdleJob<T>(
    label: string,
    target: RunTarget,
    start: Progress,
    work: (options: Required<RunOptions>) => Promise<T>,
  ): (wanted: AbortSignal) => Promise<T> {
    return (wanted) => {
      const { job, finished } = this.#queue.submit({ kind: 'resample', label, target, priority: 'idle', wanted }, work);
      this.#queue.update(job, start);
      return finished;
    };
  }

  #planFor(study: number, result: ResultRecord, signal: AbortSignal): Promise<ResamplingPlan | null> {
    const target = targetOf(study, result);
    const work = (options: Required<RunOptions>): Promise<ResamplingPlan | null> => {
      const records = scansForRun(this.#context.db, result.scan, result.recipe);
      return resamplingPlanOf(this.#hosts.hostFor(target, result.geometry, options), records, result);
    };
    const make = this.#asIdleJob(`Uncertainty of ${runLabel(result.recipe)}`, target, STARTED, work);
    return this.#plans.get({ study, key: result.id, size: 1, make }, signal);
  }
}
