import { MAX_BYTES } from '../engine/simd/heap.ts';
import { InputError } from '../errors.ts';
import { formatShape, pixelCount } from '../image/image.ts';
import type { RunRequest } from './deconvolve.ts';
import { extendedShape } from './extend.ts';

/** The input, its scaled copy, the result, a preview, and the optional steps' own arrays. */
const IMAGE_ARRAYS = 10;
/** Auto works on a padded grid of its own, which has at most this many pixels before padding. */
const AUTO = { pixels: 2 ** 20, arrays: 16 };

/** What one run works on: the whole image, or one slice. */
function partOf(shape: readonly number[], { sliceBySlice }: RunRequest): readonly number[] {
  return sliceBySlice ? shape.slice(-2) : shape;
}

/** The single-precision values that a run holds at its peak, in the engine's memory and beside it. */
function workingValues(part: readonly number[], { method, parameters }: RunRequest): { engine: number; psf: number } {
  if (method === 'auto') {
    return { engine: AUTO.arrays * 2 ** part.length * Math.min(pixelCount(part), AUTO.pixels), psf: 0 };
  }
  const isPeriodic = method !== 'pocs' && parameters.edges === 'periodic';
  const grid = pixelCount(isPeriodic ? part : extendedShape(part));
  if (method === 'wiener') return { engine: 4 * grid, psf: grid };
  if (method === 'lucy-richardson') return { engine: 7 * grid, psf: grid };
  if (parameters.variant === 'robust') return { engine: 6 * grid + 8 * pixelCount(part), psf: 2 * grid };
  const psf = parameters.start === 'wiener' || parameters.taper === 'psf' ? grid : 0;
  return { engine: 3 * grid + 2 * psf + 2 * pixelCount(part), psf };
}

/** An upper estimate of what a run needs besides the program itself. */
export function estimateMemoryBytes(shape: readonly number[], request: RunRequest): number {
  const part = partOf(shape, request);
  const { engine, psf } = workingValues(part, request);
  const stack = part.length < shape.length ? 3 * pixelCount(shape) : 0;
  return 4 * (engine + 2 * psf + IMAGE_ARRAYS * pixelCount(part) + stack);
}

/** Refuses a run that is past what WebAssembly can address, before any time goes into it. */
export function checkFitsEngine(shape: readonly number[], request: RunRequest): void {
  const part = partOf(shape, request);
  const bytes = 4 * workingValues(part, request).engine;
  if (bytes <= MAX_BYTES) return;
  const gb = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  const remedy = part.length === 3 ? 'Run it slice by slice, or crop it' : 'Crop it';
  throw new InputError(
    `a run on ${formatShape(part)} needs ${gb(bytes)} of working memory, and the engine can address ${gb(MAX_BYTES)}. ${remedy}.`,
  );
}
