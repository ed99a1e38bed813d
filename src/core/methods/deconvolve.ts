import { formatValue } from '../display/numbers.ts';
import { InputError } from '../errors.ts';
import { formatShape, statisticsOf, type Image } from '../image/image.ts';
import { hasShapeOf, onScanGrid } from '../image/interpolate.ts';
import { withMaskOf } from '../image/left-out.ts';
import { checkHasTracer } from '../image/scale.ts';
import { resolveParameters } from '../parameters.ts';
import { checkFitsEngine, usesWorkingGrid } from './memory.ts';
import type { MethodOutput, RunContext } from './method.ts';
import type { Outcome } from './outcome.ts';
import { runReduced, withSupportAndSum } from './reduced-run.ts';
import { runSliceBySlice } from './slices.ts';
import { METHODS, type RunRequest } from './table.ts';
import { finerShape, firstShape, isLimitedByGrid } from './working-grid.ts';

function checkSupport(image: Image, support: Uint8Array): void {
  if (support.length !== image.data.length) {
    throw new InputError(`the support does not match the image. Give a mask of ${formatShape(image.shape)} pixels.`);
  }
  if (!image.data.some((value, index) => value > 0 && support[index])) {
    throw new InputError('the support holds no positive pixel. Draw it around the tracer, or remove it.');
  }
}

function workingGridFact({ shape, spacingMm }: Image): Outcome['facts'][number] {
  const steps = spacingMm?.map((step) => formatValue(step, 2));
  return {
    label: 'Working grid',
    value: formatShape(shape) + (steps ? ` pixels of ${steps.join(' × ')} mm` : ''),
  };
}

const LIMITED_BY_GRID =
  'A peak is under three pixels of the working grid wide, so its width may be too large. Crop the scan to get a finer grid.';

/** Runs on the grid that the scan's band needs, and again on a finer one for as long as the result is too sharp for it. */
function runWithRefining(scan: Image, request: RunRequest, context: RunContext): MethodOutput {
  const method = METHODS[request.method];
  const { parameters } = request;
  const runOn = (shape: readonly number[]): MethodOutput => {
    checkFitsEngine({ ...scan, shape }, request);
    return runReduced(scan, shape, { method, parameters }, context);
  };
  const mayReduce = !method.choosesItsGrid && usesWorkingGrid(scan, request);
  let output = runOn(mayReduce ? firstShape(scan, method, parameters, context.psf) : scan.shape);
  while (mayReduce) {
    const finer = finerShape(output.image, scan);
    if (!finer) break;
    output = runOn(finer);
  }

  const { image, facts, notices } = output;
  if (hasShapeOf(image, scan)) return output;
  return {
    ...output,
    image: withSupportAndSum(image, scan, method, context.support),
    facts: [...facts, workingGridFact(image)],
    notices: isLimitedByGrid(image, scan) ? [...notices, LIMITED_BY_GRID] : notices,
    workingShape: [...image.shape],
  };
}

function withImageOnScanGrid(output: MethodOutput, scan: Image): MethodOutput {
  return { ...output, image: onScanGrid(output.image, scan) };
}

/** Checks the image and the parameters, and runs a method. The result stays on its working grid, if it has one. */
export function deconvolveOnWorkingGrid(image: Image, given: RunRequest, context: RunContext): MethodOutput {
  const method = METHODS[given.method];
  const parameters = resolveParameters(method.fields, given.parameters);
  const request = { ...given, parameters };
  checkHasTracer(image.data);
  const support = method.takesSupport ? context.support : undefined;
  if (support) checkSupport(image, support);

  const runOnSlice = (slice: Image, sliceContext: RunContext): MethodOutput =>
    withImageOnScanGrid(runWithRefining(slice, { ...request, sliceBySlice: false }, sliceContext), slice);
  const output =
    request.sliceBySlice && image.shape.length === 3
      ? runSliceBySlice(image, { ...context, support }, runOnSlice)
      : runWithRefining(image, request, { ...context, support });
  if (!Number.isFinite(statisticsOf(output.image.data).sum)) {
    throw new InputError('the result is too large for single precision. Scale the image down, or sharpen it less.');
  }
  if (hasShapeOf(output.image, image)) withMaskOf(image.data, output.image.data);
  const usesDriveAxis = method.usesDriveAxis?.(parameters) || (output.psf && context.psf.kind === 'scanner');
  const assumption =
    image.isDriveAxisAssumed &&
    usesDriveAxis &&
    `The drive axis is assumed to be the ${image.axes[image.driveAxis]} axis. Set it if the drive field swept another way.`;
  const notices = [...output.notices, context.engine.notice, assumption].filter((notice) => typeof notice === 'string');
  return { ...output, notices: [...new Set(notices)] };
}

/** The same, with the result on the scan's own pixels. The input is never changed. */
export function deconvolve(image: Image, request: RunRequest, context: RunContext): MethodOutput {
  return withImageOnScanGrid(deconvolveOnWorkingGrid(image, request, context), image);
}
