import { totalmem } from 'node:os';
import { InputError } from '../../core/errors.ts';
import { formatShape, type Grid } from '../../core/image/image.ts';
import { estimateMemoryBytes, fitsEngine } from '../../core/methods/memory.ts';
import type { RunRequest } from '../../core/methods/table.ts';

/** The rest is left to the system and the window. Free memory is no guide, since caches count as used on some systems. */
const USABLE_SHARE = 0.75;

export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

/** Whether a run could be made on the scan's own pixels. */
export function fitsAtFullSize(grid: Grid, request: RunRequest): boolean {
  const fullSize = { ...request, workingGrid: 'off' } as const;
  return fitsEngine(grid, fullSize) && estimateMemoryBytes(grid, fullSize) <= USABLE_SHARE * memoryBytes();
}

/** Refuses a run that cannot fit in memory, before any of it is taken. */
export function checkMemory(grid: Grid, request: RunRequest, limitBytes: number = USABLE_SHARE * memoryBytes()): void {
  const { shape } = grid;
  const neededBytes = estimateMemoryBytes(grid, request);
  if (neededBytes <= limitBytes) return;
  const gb = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;
  const remedy = shape.length === 3 && !request.sliceBySlice ? 'Run it slice by slice' : 'Crop the scan';
  throw new InputError(
    `a run on ${formatShape(shape)} needs about ${gb(neededBytes)} of memory, and this computer can give ${gb(limitBytes)}. ${remedy}, or use a larger computer.`,
  );
}
