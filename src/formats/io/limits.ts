import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import { damaged } from './messages.ts';

const MIB = 2 ** 20;

/** Over all frames: 8192 × 8192, or four volumes of 256³. */
const MAX_VALUES = 2 ** 26;
/** For DICOM and NIfTI: a CT of 512 × 512 × 480. As Float32, it is just under the most that the library stores in one piece. */
const MAX_CT_VALUES = 120 * MIB;
export const MAX_FRAMES = 100_000;
/** One array as its file stores it, before compression. */
export const MAX_ARRAY_BYTES = 384 * MIB;
/** A compressed stream that does not say beforehand how long it is. */
export const MAX_INFLATED_BYTES = 256 * MIB;
/** One file, and all the files of a folder together. */
const MAX_FILE_BYTES = 1024 * MIB;
/** Text is read as one string, and those end at 512 MiB. 4001 × 4001 values from NumPy's savetxt take 397 MiB. */
export const MAX_TEXT_BYTES = 480 * MIB;
export const MAX_LINES = 2 ** 20;
export const MAX_LINE_CHARACTERS = 2 ** 22;

export class LimitError extends InputError {}

export function formatBytes(bytes: number): string {
  return `${Math.ceil(bytes / MIB).toLocaleString('en-US')} MiB`;
}

export function mostValues(bytesPerValue: number): number {
  return Math.min(MAX_VALUES, Math.floor(MAX_ARRAY_BYTES / bytesPerValue));
}

/** Checks a size that a header claims, before anything is allocated for it, and gives the number of values. */
export function checkShape(
  shape: readonly number[],
  bytesPerValue = 4,
  most: number = mostValues(bytesPerValue),
): number {
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw damaged(`it gives its size as ${formatShape(shape.slice(0, 8))}`);
  }
  if (shape.includes(0)) throw new InputError('its image has no pixels. Check the export that made it.');
  const count = pixelCount(shape);
  if (count > most) {
    const size = formatShape(shape.filter((length) => length > 1).slice(0, 8));
    throw new LimitError(
      `it is too large: ${size} is over the limit of ${most.toLocaleString('en-US')} values. Crop it, or save fewer frames.`,
    );
  }
  return count;
}

/** `checkShape` for the formats that a CT comes in. */
export function checkVolumeShape(shape: readonly number[], bytesPerValue = 4): number {
  return checkShape(shape, bytesPerValue, bytesPerValue <= 4 ? MAX_CT_VALUES : undefined);
}

export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new LimitError(
    `it is too large: ${formatBytes(bytes)} is over the limit of ${formatBytes(MAX_FILE_BYTES)}. Split it into smaller parts.`,
  );
}
