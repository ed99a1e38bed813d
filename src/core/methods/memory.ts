import { pixelCount } from '../image.ts';
import type { RunRequest } from './deconvolve.ts';
import { extendedShape } from './extend.ts';

/** How many single-precision arrays of the working grid's size a run holds at its peak, short-lived ones included. */
function workingArrays({ method, parameters }: RunRequest): number {
  if (method === 'wiener') return 6;
  if (method === 'lucy-richardson') return 10;
  if (method === 'auto') return 12;
  return 4 + (parameters.start === 'wiener' ? 5 : 0) + (parameters.taper === 'psf' ? 5 : 0);
}

/** The input, its scaled copy, the result, a preview, and the optional steps' own arrays. */
const IMAGE_ARRAYS = 10;

/** An upper estimate of what a run needs besides the program itself. */
export function estimateMemoryBytes(shape: readonly number[], request: RunRequest): number {
  const part = request.sliceBySlice ? shape.slice(-2) : shape;
  const working = request.parameters.edges === 'periodic' ? part : extendedShape(part);
  const stack = part.length < shape.length ? 3 * pixelCount(shape) : 0;
  return 4 * (workingArrays(request) * pixelCount(working) + IMAGE_ARRAYS * pixelCount(part) + stack);
}
