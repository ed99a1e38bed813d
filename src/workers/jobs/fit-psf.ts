import type { Image } from '../../core/image/image.ts';
import { isEmptyFrame } from '../../core/methods/empty-frame.ts';
import { brightestSlice } from '../../core/methods/slices.ts';
import { fitPsf } from '../../core/psf/blind/estimate.ts';
import type { PsfModel } from '../../core/psf/model.ts';
import { loadEngine } from '../engine.ts';
import type { JobControl } from '../protocol.ts';

/** The fit takes a number of steps that is not known beforehand, so its fraction slows as it passes this many. */
const USUAL_STEP_COUNT = 250;

export async function run(
  input: {
    image: Image;
    gradientTPerM: number[] | null;
    sliceBySlice: boolean;
  },
  control: JobControl,
): Promise<PsfModel | null> {
  const { image, gradientTPerM, sliceBySlice } = input;
  if (isEmptyFrame(image)) return null;
  const engine = await loadEngine();
  let steps = 0;
  const onStep = (): void => control.progress(Math.tanh(++steps / USUAL_STEP_COUNT), 1);
  return fitPsf(sliceBySlice ? brightestSlice(image) : image, { engine, gradientTPerM, onStep });
}
