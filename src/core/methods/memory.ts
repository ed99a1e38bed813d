import { MAX_BYTES } from '../engine/simd/heap.ts';
import { InputError } from '../errors.ts';
import { formatShape, pixelCount, type Grid } from '../image/image.ts';
import { planeGrid } from '../image/planes.ts';
import { sliceAxisOf } from './slices.ts';
import { METHODS, type RunRequest } from './table.ts';

/** The input, its scaled copy, the result, a preview, and the optional steps' own arrays. */
const IMAGE_ARRAYS = 10;
/** What one run works on: the whole image, or one slice. */
function partOf(grid: Grid, { sliceBySlice }: RunRequest): readonly number[] {
  return sliceBySlice ? planeGrid(grid, sliceAxisOf(grid)).shape : grid.shape;
}

/** An upper estimate of what a run needs besides the program itself. */
export function estimateMemoryBytes(grid: Grid, request: RunRequest): number {
  const part = partOf(grid, request);
  const { engine, psf } = METHODS[request.method].workingValues(part, request.parameters);
  const stack = part.length < grid.shape.length ? 3 * pixelCount(grid.shape) : 0;
  return 4 * (engine + 2 * psf + IMAGE_ARRAYS * pixelCount(part) + stack);
}

/** Refuses a run that is past what WebAssembly can address, before any time goes into it. */
export function checkFitsEngine(grid: Grid, request: RunRequest): void {
  const part = partOf(grid, request);
  const bytes = 4 * METHODS[request.method].workingValues(part, request.parameters).engine;
  if (bytes <= MAX_BYTES) return;
  const gb = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  const remedy = part.length === 3 ? 'Run it slice by slice, or crop it' : 'Crop it';
  throw new InputError(
    `a run on ${formatShape(part)} needs ${gb(bytes)} of working memory, and the engine can address ${gb(MAX_BYTES)}. ${remedy}.`,
  );
}
