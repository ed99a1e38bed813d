import { sum } from 'd3-array';
import { RESAMPLE_COUNT } from '../../core/analysis/resampling.ts';
import { CancelledError } from '../../core/errors.ts';
import { pixelCount, type Image } from '../../core/image/image.ts';
import { runLabel } from '../../core/methods/table.ts';
import { readScanImage } from '../store/pixels.ts';
import { readResult } from '../store/results.ts';
import { readScan } from '../store/scans.ts';
import type { ServiceContext } from './context.ts';
import type { JobQueue } from './queue.ts';
import type { RunPsfs } from './run-psfs.ts';

const CACHE_BYTES = 512 * 2 ** 20;

/** Runs a stored result's recipe again on resamples of its scan. They can always be made again, so none is stored. */
export class Resamples {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #psfs: RunPsfs;
  readonly #cache = new Map<string, { image: Promise<Image>; bytes: number }>();

  constructor(context: ServiceContext, queue: JobQueue, psfs: RunPsfs) {
    this.#context = context;
    this.#queue = queue;
    this.#psfs = psfs;
  }

  /** Each is a job of its own and comes after all others, so that no run waits for more than one. */
  image(study: number, number: number, nth: number): Promise<Image> {
    const key = `${study}/${number}/${nth}`;
    const known = this.#cache.get(key);
    if (known) return known.image;
    const { db, pool } = this.#context;
    const { recipe, frame, geometry, ...result } = readResult(db, study, number);
    const scan = { ...readScan(db, study, result.scan), geometry };
    const target = { study, scan: scan.number, frame, method: recipe.method };
    const label = `Uncertainty of ${runLabel(recipe)}, ${nth + 1} of ${RESAMPLE_COUNT}`;
    const { finished } = this.#queue.submit({ kind: 'task', label, target, priority: 'idle' }, async ({ signal }) => {
      const image = readScanImage(db, study, scan, frame);
      const { psf } = await this.#psfs.psfFor(target, scan, recipe, image);
      return (
        await pool.run(
          'deconvolve',
          { image, request: recipe, support: recipe.support, psf, resample: nth },
          { signal },
        )
      ).image;
    });
    finished.catch(() => this.#cache.delete(key));
    this.#cache.set(key, { image: finished, bytes: 4 * pixelCount(scan.origin.grid.shape) });
    for (const oldest of this.#cache.keys()) {
      if (sum(this.#cache.values(), ({ bytes }) => bytes) <= CACHE_BYTES) break;
      this.#cache.delete(oldest);
    }
    return finished;
  }

  async all(study: number, number: number, signal?: AbortSignal): Promise<Image[]> {
    const images: Image[] = [];
    for (let nth = 0; nth < RESAMPLE_COUNT; nth++) {
      if (signal?.aborted) throw new CancelledError();
      images.push(await this.image(study, number, nth));
    }
    return images;
  }
}
