import { MAX_BYTES } from '../engine/simd/heap.ts';
import { InputError } from '../errors.ts';
import { formatShape, pixelCount } from '../image/image.ts';
import { METHODS, type RunRequest } from './table.ts';

/** The input, its scaled copy, the result, a preview, and the optional steps' own arrays. */
const IMAGE_ARRAYS = 10;
/** What one run works on: the whole image, or one slice. */
function partOf(shape: readonly number[], { sliceBySlice }: RunRequest): readonly number[] {
  return sliceBySlice ? shape.slice(-2) : shape;
}

/** An upper estimate of what a run needs besides the program itself. */
export function estimateMemoryBytes(shape: readonly number[], request: RunRequest): number {
  const part = partOf(shape, request);
  const { engine, psf } = METHODS[request.method].workingValues(part, request.parameters);
  const stack = part.length < shape.length ? 3 * pixelCount(shape) : 0;
  return 4 * (engine + 2 * psf + IMAGE_ARRAYS * pixelCount(part) + stack);
}

/** Refuses a run that is past what WebAssembly can address, before any time goes into it. */
export function checkFitsEngine(shape: readonly number[], request: RunRequest): void {
  const part = partOf(shape, request);
  const bytes = 4 * METHODS[request.method].workingValues(part, request.parameters).engine;
  if (bytes <= MAX_BYTES) return;
  const gb = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  const remedy = part.length === 3 ? 'Run it slice by slice, or crop it' : 'Crop it';
  throw new InputError(
    `a run on ${formatShape(part)} needs ${gb(bytes)} of working memory, and the engine can address ${gb(MAX_BYTES)}. ${remedy}.`,
  );
}
