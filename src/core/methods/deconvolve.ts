import { InputError } from '../errors.ts';
import { formatShape, statisticsOf, type Image } from '../image/image.ts';
import { checkHasTracer } from '../image/scale.ts';
import { resolveParameters, type Parameters } from '../parameters.ts';
import type { MethodId } from '../study/outcome.ts';
import { checkFitsEngine } from './memory.ts';
import type { MethodOutput, RunContext } from './method.ts';
import { runSliceBySlice } from './slices.ts';
import { METHODS } from './table.ts';

export interface RunRequest {
  readonly method: MethodId;
  /** Whatever is missing takes its default. */
  readonly parameters: Parameters;
  /** Treats a volume as a stack of 2-D images. */
  readonly sliceBySlice?: boolean;
}

function checkSupport(image: Image, support: Uint8Array): void {
  if (support.length !== image.data.length) {
    throw new InputError(`the support does not match the image. Give a mask of ${formatShape(image.shape)} pixels.`);
  }
  if (!image.data.some((value, index) => value > 0 && support[index])) {
    throw new InputError('the support holds no positive pixel. Draw it around the tracer, or remove it.');
  }
}

/** Checks the image and the parameters, and runs a method. The input is never changed. */
export function deconvolve(image: Image, request: RunRequest, context: RunContext): MethodOutput {
  const method = METHODS[request.method];
  const parameters = resolveParameters(method.fields, request.parameters);
  checkFitsEngine(image.shape, request);
  checkHasTracer(image.data);
  // Only POCS has a support.
  const support = request.method === 'pocs' ? context.support : undefined;
  if (support) checkSupport(image, support);

  const run = (part: Image, partContext: RunContext): MethodOutput => method.run(part, parameters, partContext);
  const bySlice = request.sliceBySlice && image.shape.length === 3;
  const output = bySlice ? runSliceBySlice(image, { ...context, support }, run) : run(image, { ...context, support });
  if (!Number.isFinite(statisticsOf(output.image.data).sum)) {
    throw new InputError('the result is too large for single precision. Scale the image down, or sharpen it less.');
  }
  const { notice } = context.engine;
  return { ...output, notices: [...new Set(notice ? [...output.notices, notice] : output.notices)] };
}
