import type { Image } from '../../core/image/image.ts';
import { isEmptyFrame } from '../../core/methods/empty-frame.ts';
import { brightestSlice } from '../../core/methods/slices.ts';
import { fitPsf } from '../../core/psf/blind/estimate.ts';
import type { PsfModel } from '../../core/psf/model.ts';
import { loadEngine } from '../engine.ts';

export async function run(input: {
  image: Image;
  gradientTPerM: number[] | null;
  sliceBySlice: boolean;
}): Promise<PsfModel | null> {
  const { image, gradientTPerM, sliceBySlice } = input;
  if (isEmptyFrame(image)) return null;
  const engine = await loadEngine();
  return fitPsf(sliceBySlice ? brightestSlice(image) : image, { engine, gradientTPerM, onStep: () => undefined });
}
