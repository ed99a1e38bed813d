import { totalmem } from 'node:os';
import { InputError } from '../../core/errors.ts';
import { formatShape } from '../../core/image/image.ts';
import { estimateMemoryBytes } from '../../core/methods/memory.ts';
import type { Recipe } from '../../core/study/records.ts';

/** The rest is left to the system and the window. Free memory is no guide, since caches count as used on some systems. */
const USABLE_SHARE = 0.75;

function usableBytes(): number {
  return USABLE_SHARE * Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

/** Refuses a run that cannot fit in memory, before any of it is taken. */
export function checkMemory(shape: readonly number[], recipe: Recipe, limitBytes: number = usableBytes()): void {
  const neededBytes = estimateMemoryBytes(shape, recipe);
  if (neededBytes <= limitBytes) return;
  const gb = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;
  const remedy = shape.length === 3 && !recipe.sliceBySlice ? 'Run it slice by slice' : 'Crop the scan';
  throw new InputError(
    `a run on ${formatShape(shape)} needs about ${gb(neededBytes)} of memory, and this computer can give ${gb(limitBytes)}. ${remedy}, or use a larger computer.`,
  );
}
