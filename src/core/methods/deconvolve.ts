import { InputError } from '../errors.ts';
import { formatShape, statisticsOf, type Image } from '../image/image.ts';
import { withMaskOf } from '../image/left-out.ts';
import { checkHasTracer } from '../image/scale.ts';
import { resolveParameters } from '../parameters.ts';
import { checkFitsEngine } from './memory.ts';
import type { MethodOutput, RunContext } from './method.ts';
import { runSliceBySlice } from './slices.ts';
import { METHODS, type RunRequest } from './table.ts';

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
  checkFitsEngine(image, request);
  checkHasTracer(image.data);
  const support = method.takesSupport ? context.support : undefined;
  if (support) checkSupport(image, support);

  const run = (part: Image, partContext: RunContext): MethodOutput => method.run(part, parameters, partContext);
  const bySlice = request.sliceBySlice && image.shape.length === 3;
  const output = bySlice ? runSliceBySlice(image, { ...context, support }, run) : run(image, { ...context, support });
  if (!Number.isFinite(statisticsOf(output.image.data).sum)) {
    throw new InputError('the result is too large for single precision. Scale the image down, or sharpen it less.');
  }
  withMaskOf(image.data, output.image.data);
  const usesDriveAxis = method.usesDriveAxis?.(parameters) || (output.psf && context.psf.kind === 'scanner');
  const assumption =
    image.isDriveAxisAssumed &&
    usesDriveAxis &&
    `The drive axis is assumed to be the ${image.axes[image.driveAxis]} axis. Set it if the drive field swept another way.`;
  const notices = [...output.notices, context.engine.notice, assumption].filter((notice) => typeof notice === 'string');
  return { ...output, notices: [...new Set(notices)] };
}
