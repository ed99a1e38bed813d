import { evenGrid } from '../band/grids.ts';
import { MAX_BYTES } from '../engine/simd/heap.ts';
import { InputError } from '../errors.ts';
import { formatShape, pixelCount, type Grid } from '../image/image.ts';
import { planeGrid } from '../image/planes.ts';
import { sliceAxisOf } from './slices.ts';
import { METHODS, type RunRequest } from './table.ts';
import { mostWorkingPixels } from './working-grid.ts';

/** The input, its scaled copy, the result, a preview, and the optional steps' own arrays. */
const IMAGE_ARRAYS = 10;
/** The arrays of the scan's own size, beside a run on a slice or on a working grid. */
const SCAN_ARRAYS = 3;

/** What one run works on: the whole image, or one slice. */
function partOf(grid: Grid, { sliceBySlice }: RunRequest): readonly number[] {
  return sliceBySlice ? planeGrid(grid, sliceAxisOf(grid)).shape : grid.shape;
}

function engineBytes(shape: readonly number[], { method, parameters }: RunRequest): number {
  return 4 * METHODS[method].workingValues(shape, parameters).engine;
}

/** Whether WebAssembly could address a run on the scan's own pixels. */
export function fitsEngine(grid: Grid, request: RunRequest): boolean {
  return engineBytes(partOf(grid, request), request) <= MAX_BYTES;
}

/** Whether a run may leave the scan's own pixels: as it was asked, or else if its method needs to, or it is too large. */
export function usesWorkingGrid(grid: Grid, request: RunRequest): boolean {
  if (request.workingGrid) return request.workingGrid === 'auto';
  return METHODS[request.method].needsWorkingGrid?.(request.parameters) || !fitsEngine(grid, request);
}

/** An upper estimate of what a run needs besides the program itself. On a working grid, it is that of the usual largest. */
export function estimateMemoryBytes(grid: Grid, request: RunRequest): number {
  const part = partOf(grid, request);
  const worked = usesWorkingGrid(grid, request) ? evenGrid(part, mostWorkingPixels(part)) : part;
  const { engine, psf } = METHODS[request.method].workingValues(worked, request.parameters);
  const beside = pixelCount(worked) < pixelCount(grid.shape) ? SCAN_ARRAYS * pixelCount(grid.shape) : 0;
  return 4 * (engine + 2 * psf + IMAGE_ARRAYS * pixelCount(worked) + beside);
}

/** Refuses a run on this grid if it is past what WebAssembly can address, before any time goes into it. */
export function checkFitsEngine(grid: Grid, request: RunRequest): void {
  const shape = partOf(grid, request);
  const bytes = engineBytes(shape, request);
  if (bytes <= MAX_BYTES) return;
  const gb = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GB`;
  const smallerRun = shape.length === 3 ? 'Run it slice by slice, or crop it' : 'Crop it';
  const remedy = request.workingGrid === 'off' ? 'Allow a working grid, or crop it' : smallerRun;
  throw new InputError(
    `a run on ${formatShape(shape)} needs ${gb(bytes)} of working memory, and the engine can address ${gb(MAX_BYTES)}. ${remedy}.`,
  );
}
