import { RESAMPLE_COUNT } from '../../core/analysis/resampling.ts';
import { pixelCount, type Image } from '../../core/image/image.ts';
import { runLabel } from '../../core/methods/table.ts';
import type { OnProgress } from '../../core/progress.ts';
import type { RunOptions } from '../../workers/pool.ts';
import { readScanImage } from '../store/pixels.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';
import type { ServiceContext } from './context.ts';
import type { JobQueue } from './queue.ts';
import type { RunPsfs } from './run-psfs.ts';
import { SharedResults } from './shared-results.ts';

const CACHE_BYTES = 512 * 2 ** 20;

/** Runs a stored result's recipe again on resamples of its scan. They can always be made again, so none is stored. */
export class Resamples {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #psfs: RunPsfs;
  readonly #images = new SharedResults<Image>(CACHE_BYTES);

  constructor(context: ServiceContext, queue: JobQueue, psfs: RunPsfs) {
    this.#context = context;
    this.#queue = queue;
    this.#psfs = psfs;
  }

  /**
   * Each is a job of its own and comes after all others, so that no run waits for more than one. Its progress is that
   * of all the result's resamples.
   */
  image(study: number, number: number, nth: number, signal: AbortSignal): Promise<Image> {
    const { db, pool } = this.#context;
    const { recipe, frame, geometry, ...result } = readResult(db, study, number);
    const scan = { ...readScan(db, study, result.scan), geometry };
    const target = { study, scan: scan.number, frame, method: recipe.method };
    const label = `Uncertainty of ${runLabel(recipe)}, ${nth + 1} of ${RESAMPLE_COUNT}`;
    const work = async (options: Required<RunOptions>): Promise<Image> => {
      const image = readScanImage(db, study, scan, frame);
      const { psf } = await this.#psfs.psfFor(target, scan, recipe, image, options.signal);
      const input = { image, request: recipe, support: recipe.support, psf, resample: nth };
      const onProgress: OnProgress = ({ done, total }) =>
        options.onProgress({ done: nth + done / total, total: RESAMPLE_COUNT });
      return (await pool.run('deconvolve', input, { ...options, onProgress })).image;
    };
    const make = (wanted: AbortSignal): Promise<Image> => {
      const { job, finished } = this.#queue.submit({ kind: 'resample', label, target, priority: 'idle', wanted }, work);
      this.#queue.update(job, { done: nth, total: RESAMPLE_COUNT });
      return finished;
    };
    const size = 4 * pixelCount(scan.origin.grid.shape);
    return this.#images.get({ study, key: `${number}/${nth}`, size, make }, signal);
  }

  async all(study: number, number: number, { signal, onProgress }: Required<RunOptions>): Promise<Image[]> {
    const images: Image[] = [];
    for (let nth = 0; nth < RESAMPLE_COUNT; nth++) {
      images.push(await this.image(study, number, nth, signal));
      onProgress({ done: images.length, total: RESAMPLE_COUNT });
    }
    return images;
  }

  forget(study: number): void {
    this.#images.forget(study);
  }
}
