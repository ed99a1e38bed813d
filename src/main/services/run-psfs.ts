import { InputError } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import { isEmptyFrame } from '../../core/methods/empty-frame.ts';
import { STARTED } from '../../core/progress.ts';
import type { PsfModel } from '../../core/psf/model.ts';
import type { PsfSource } from '../../core/psf/source.ts';
import type { Recipe, ScanRecord } from '../../core/study/records.ts';
import type { RunOptions } from '../../workers/pool.ts';
import type { ServiceContext } from './context.ts';
import { readPsf } from './images.ts';
import type { JobQueue, RunTarget } from './queue.ts';
import { SharedResults } from './shared-results.ts';

const MOST_REMEMBERED = 256;
const NO_FIT = 'No PSF could be fitted to this scan';

/** Finds the PSF for each run. A fit is made once for each frame, so that a slider does not wait for it again. */
export class RunPsfs {
  readonly #context: ServiceContext;
  readonly #queue: JobQueue;
  readonly #fits = new SharedResults<PsfModel | null>(MOST_REMEMBERED);

  constructor(context: ServiceContext, queue: JobQueue) {
    this.#context = context;
    this.#queue = queue;
  }

  forget(study: number): void {
    this.#fits.forget(study);
  }

  async psfFor(
    target: RunTarget,
    scan: ScanRecord,
    { psf, sliceBySlice }: Recipe,
    image: Image,
    signal: AbortSignal,
  ): Promise<{ psf: PsfSource; notices: string[] }> {
    const { db, pool } = this.#context;
    if (psf?.kind !== 'blind') return { psf: readPsf(db, target.study, psf ?? scan.settings.scanner), notices: [] };
    const { gradientTPerM } = psf;
    const key = JSON.stringify([target.scan, target.frame, scan.geometry, gradientTPerM, sliceBySlice]);
    const fit = (options: Required<RunOptions>): Promise<PsfModel | null> => {
      options.onProgress(STARTED);
      return pool.run('fit-psf', { image, gradientTPerM, sliceBySlice }, options);
    };
    const make = (wanted: AbortSignal): Promise<PsfModel | null> => this.#queue.runTask('Fitting the PSF', fit, wanted);
    const model = await this.#fits.get({ study: target.study, key, size: 1, make }, signal);
    if (model) return { psf: { kind: 'fitted', model }, notices: [] };
    if (!image.spacingMm && !isEmptyFrame(image))
      throw new InputError(`${NO_FIT}. Give its pixel spacing under Study, or choose a scan of a point source.`);
    return { psf: { kind: 'scanner', gradientTPerM, diameterNm: null }, notices: [`${NO_FIT}, so one was assumed.`] };
  }
}
