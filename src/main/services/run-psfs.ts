import { InputError } from '../../core/errors.ts';
import type { Image } from '../../core/image/image.ts';
import { isEmptyFrame } from '../../core/methods/empty-frame.ts';
import type { PsfModel } from '../../core/psf/model.ts';
import type { PsfSource } from '../../core/psf/source.ts';
import type { Recipe, ScanRecord } from '../../core/study/records.ts';
import type { ServiceContext } from './context.ts';
import { readPsf } from './images.ts';
import type { RunTarget } from './queue.ts';

const MOST_REMEMBERED = 256;
const NO_FIT = 'No PSF could be fitted to this scan';

/** Finds the PSF for each run. A fit is made once for each frame, so that a slider does not wait for it again. */
export class RunPsfs {
  readonly #context: ServiceContext;
  readonly #fits = new Map<string, Promise<PsfModel | null>>();

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  async psfFor(
    target: RunTarget,
    scan: ScanRecord,
    { psf, sliceBySlice }: Recipe,
    image: Image,
  ): Promise<{ psf: PsfSource; notices: string[] }> {
    const { db, pool } = this.#context;
    if (psf?.kind !== 'blind') return { psf: readPsf(db, target.study, psf ?? scan.settings.scanner), notices: [] };
    const { gradientTPerM } = psf;
    const key = JSON.stringify([target.study, target.scan, target.frame, scan.geometry, gradientTPerM, sliceBySlice]);
    if (this.#fits.size >= MOST_REMEMBERED) this.#fits.clear();
    const fit = this.#fits.get(key) ?? pool.run('fit-psf', { image, gradientTPerM, sliceBySlice }, {});
    this.#fits.set(key, fit);
    fit.catch(() => this.#fits.delete(key));
    const model = await fit;
    if (model) return { psf: { kind: 'fitted', model }, notices: [] };
    if (!image.spacingMm && !isEmptyFrame(image))
      throw new InputError(`${NO_FIT}. Give its pixel spacing under Study, or choose a scan of a point source.`);
    return { psf: { kind: 'scanner', gradientTPerM, diameterNm: null }, notices: [`${NO_FIT}, so one was assumed.`] };
  }
}
