import { z } from 'zod';
import { InputError } from '../errors.ts';
import { formatShape, type Image, statisticsOf } from './image.ts';

/** A perfect match gets this instead of infinity, which JSON cannot hold. Float32 resolves about 145 dB. */
const CEILING_DB = 150;

/** Peak signal-to-noise ratio, with both images scaled to a peak of one. */
export function psnrDb(image: Image, truth: Image): number {
  if (String(image.shape) !== String(truth.shape)) {
    throw new InputError(
      `PSNR compares images on one grid, but these are ${formatShape(image.shape)} and ${formatShape(truth.shape)}.`,
    );
  }
  const [imageScale, truthScale] = [image, truth].map(({ data }) => {
    const { max } = statisticsOf(data);
    return max > 0 ? 1 / max : 0;
  });
  let squares = 0;
  for (let i = 0; i < image.data.length; i++) squares += (image.data[i] * imageScale - truth.data[i] * truthScale) ** 2;
  return Math.min(CEILING_DB, -10 * Math.log10(squares / image.data.length));
}

/** PSNR against a simulation's truth. */
export const psnrTraceSchema = z.object({
  finalDb: z.number(),
  byIteration: z.array(z.object({ iteration: z.number(), db: z.number() })),
});
export type PsnrTrace = z.infer<typeof psnrTraceSchema>;
