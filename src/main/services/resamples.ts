import type { ResamplingPlan } from '../../core/analysis/resampling.ts';
import { pixelCount } from '../../core/image/image.ts';
import type { Raster } from '../../core/image/resample.ts';
import { runLabel } from '../../core/methods/table.ts';
import { type OnProgress, STARTED } from '../../core/progress.ts';
import { requestOf } from '../../core/study/recipe.ts';
import type { ResultRecord } from '../../core/study/records.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { readScanImage, readStoredResult } from '../store/pixels.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';
import type { ServiceContext } from './context.ts';
import type { JobQueue, RunTarget } from './queue.ts';
import type { RunPsfs } from './run-psfs.ts';
import { SharedResults } from './shared-results.ts';

const CACHE_BYTES = 512 * 2 ** 20;
const MAX_KEPT_PLANS = 8;

function targetOf(study: number, { scan, frame, recipe }: ResultRecord): RunTarget {
  return { study, scan, frame, method: recipe.method };
}

/** Runs a stored result's recipe again on resamples of its scan. They can always be made again, so none is stored. */
export class Resamples {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #psfs: RunPsfs;
  readonly #plans = new SharedResults<ResamplingPlan | null>(MAX_KEPT_PLANS);
  readonly #rasters = new SharedResults<Raster>(CACHE_BYTES);

  constructor(context: ServiceContext, queue: JobQueue, psfs: RunPsfs) {
    this.#context = context;
    this.#queue = queue;
    this.#psfs = psfs;
  }

  /**
   * One resample, and how many the result has. Null if it has no such one. Each is a job of its own and comes after all
   * others, so that no run waits for more than one. Its progress is that of all the result's resamples.
   */
  async nth(
    study: number,
    number: number,
    nth: number,
    signal: AbortSignal,
  ): Promise<{ raster: Raster; count: number } | null> {
    const result = readResult(this.#context.db, study, number);
    const plan = await this.#planFor(study, result, signal);
    if (!plan || nth >= plan.count) return null;
    const { count } = plan;
    const label = `Uncertainty of ${runLabel(result.recipe)}, ${nth + 1} of ${count}`;
    const target = targetOf(study, result);
    const work = (options: Required<RunOptions>): Promise<Raster> => {
      const onProgress: OnProgress = ({ done, total }) =>
        options.onProgress({ done: nth + done / total, total: count });
      return this.#context.pool.run('resample', { plan, nth }, { ...options, onProgress });
    };
    const make = (wanted: AbortSignal): Promise<Raster> => {
      const { job, finished } = this.#queue.submit({ kind: 'resample', label, target, priority: 'idle', wanted }, work);
      this.#queue.update(job, { done: nth, total: count });
      return finished;
    };
    const size = 4 * pixelCount(plan.image.shape);
    return { raster: await this.#rasters.get({ study, key: `${number}/${nth}`, size, make }, signal), count };
  }

  async all(study: number, number: number, { signal, onProgress }: Required<RunOptions>): Promise<Raster[]> {
    const rasters: Raster[] = [];
    for (let next; (next = await this.nth(study, number, rasters.length, signal));) {
      rasters.push(next.raster);
      onProgress({ done: rasters.length, total: next.count });
    }
    return rasters;
  }

  forget(study: number): void {
    this.#plans.forget(study);
    this.#rasters.forget(study);
  }

  #planFor(study: number, result: ResultRecord, signal: AbortSignal): Promise<ResamplingPlan | null> {
    const { db, pool } = this.#context;
    const { recipe, outcome } = result;
    const target = targetOf(study, result);
    const work = async (options: Required<RunOptions>): Promise<ResamplingPlan | null> => {
      const scan = { ...readScan(db, study, result.scan), geometry: result.geometry };
      const image = readScanImage(db, study, scan, result.frame);
      const { psf } = await this.#psfs.psfFor(target, scan, recipe, image, options.signal);
      const input = { image, request: requestOf(recipe), support: recipe.support, psf };
      const finished = { image: readStoredResult(db, study, scan, result), outcome };
      return pool.run('plan-resampling', { input, result: finished }, options);
    };
    const label = `Uncertainty of ${runLabel(recipe)}`;
    const make = (wanted: AbortSignal): Promise<ResamplingPlan | null> => {
      const { job, finished } = this.#queue.submit({ kind: 'resample', label, target, priority: 'idle', wanted }, work);
      this.#queue.update(job, STARTED);
      return finished;
    };
    return this.#plans.get({ study, key: String(result.number), size: 1, make }, signal);
  }
}
