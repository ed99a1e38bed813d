import type { Image } from '../../core/image/image.ts';
import { psnrDb } from '../../core/image/psnr.ts';
import { supportMask } from '../../core/measure/region-pixels.ts';
import { deconvolve } from '../../core/methods/deconvolve.ts';
import { emptyResult, isEmptyFrame } from '../../core/methods/empty-frame.ts';
import type { MethodOutput, Progress } from '../../core/methods/method.ts';
import type { PsfSource } from '../../core/psf/source.ts';
import type { PsnrTrace } from '../../core/study/outcome.ts';
import type { Recipe } from '../../core/study/records.ts';
import { isRegion } from '../../core/study/review.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

/** Each point of a PSNR curve costs a copy of the image, so they are this factor apart: dense only where it bends. */
const TRACE_GROWTH = 1.15;

interface Input {
  image: Image;
  recipe: Recipe;
  psf: PsfSource;
  isOfSeries: boolean;
  truth: Image | null;
}

export async function run(input: Input, control: JobControl): Promise<MethodOutput & { psnr: PsnrTrace | null }> {
  const { image, recipe, psf, truth } = input;
  if (input.isOfSeries && isEmptyFrame(image)) return { ...emptyResult(image), psnr: null };
  const countsIterations = 'iterations' in recipe.parameters && !recipe.sliceBySlice;
  const byIteration: PsnrTrace['byIteration'] = [];
  const onProgress = ({ done, total, current }: Progress): void => {
    control.progress(done, total, current && (() => current().data));
    const isDue = done === total || done >= TRACE_GROWTH * (byIteration.at(-1)?.iteration ?? 0.5);
    if (!truth || !current || !countsIterations || !isDue) return;
    const db = psnrDb(current(), truth);
    if (Number.isFinite(db)) byIteration.push({ iteration: done, db });
  };
  const regions = recipe.support.filter(isRegion);
  const support = regions.length > 0 ? supportMask(image, regions) : undefined;
  const output = deconvolve(image, recipe, { engine: await loadEngine(), psf, support, onProgress });
  const finalDb = truth ? psnrDb(output.image, truth) : NaN;
  return { ...output, psnr: Number.isFinite(finalDb) ? { finalDb, byIteration } : null };
}
