import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import { damaged } from './messages.ts';

const MIB = 2 ** 20;

/** Over all frames: 8192 × 8192, or four volumes of 256³. */
const MAX_VALUES = 2 ** 26;
/** For DICOM and NIfTI: a CT of 512 × 512 × 480. As Float32, it is just under the most that the library stores in one piece. */
const MAX_CT_VALUES = 120 * MIB;
/** Anatomy up to this size is read plane by plane, and reduced until it fits the limit above. */
const MAX_ANATOMY_SIDE = 1024;
export const MAX_FRAMES = 100_000;
/** One array as its file stores it, before compression. */
export const MAX_ARRAY_BYTES = 384 * MIB;
/** A compressed stream that does not say beforehand how long it is. */
export const MAX_INFLATED_BYTES = 256 * MIB;
/** What is read from a file in one piece. */
const MAX_FILE_BYTES = 1024 * MIB;
/** Text is read as one string, and those end at 512 MiB. 4001 × 4001 values from NumPy's savetxt take 397 MiB. */
export const MAX_TEXT_BYTES = 480 * MIB;
export const MAX_LINES = 2 ** 20;
export const MAX_LINE_CHARACTERS = 2 ** 22;

/** The limits on a volume that is read plane by plane, in values over all its frames. */
export interface VolumeLimits {
  /** The most that a scan keeps. */
  readonly keptValues: number;
  /** The most that is read of anatomy. */
  readonly anatomyValues: number;
}

export const VOLUME_LIMITS: VolumeLimits = { keptValues: MAX_CT_VALUES, anatomyValues: MAX_ANATOMY_SIDE ** 3 };

export class LimitError extends InputError {}

export function formatBytes(bytes: number): string {
  return `${Math.ceil(bytes / MIB).toLocaleString('en-US')} MiB`;
}

export function mostValues(bytesPerValue: number): number {
  return Math.min(MAX_VALUES, Math.floor(MAX_ARRAY_BYTES / bytesPerValue));
}

/** Gives the number of values in a size that a header claims, unless that is no size at all. */
export function countValues(shape: readonly number[]): number {
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw damaged(`it gives its size as ${formatShape(shape.slice(0, 8))}`);
  }
  if (shape.includes(0)) throw new InputError('its image has no pixels. Check the export that made it.');
  return pixelCount(shape);
}

/** A size as a message gives it, without its axes of length one. */
export function sizeText(shape: readonly number[]): string {
  const long = shape.filter((length) => length > 1);
  return formatShape(long.slice(0, 8)) + (long.length > 8 ? ' × …' : '');
}

const CROP = 'Crop it, or save fewer frames.';

function tooLarge(size: string, most: number, remedy: string): LimitError {
  return new LimitError(
    `it is too large: ${size} is over the limit of ${most.toLocaleString('en-US')} values. ${remedy}`,
  );
}

/**
 * Checks a size that a header claims, before anything is allocated for it, and gives the number of values. Where that is
 * not the size of the image, `part` says what it is the size of.
 */
export function checkShape(shape: readonly number[], bytesPerValue = 4, part?: string): number {
  const count = countValues(shape);
  const most = mostValues(bytesPerValue);
  if (count > most) throw tooLarge(part ? `${part}, ${sizeText(shape)},` : sizeText(shape), most, CROP);
  return count;
}

/** `checkShape` for a volume that is to be written as DICOM or NIfTI. */
export function checkVolumeShape(shape: readonly number[]): number {
  const count = countValues(shape);
  if (count > MAX_CT_VALUES) throw tooLarge(sizeText(shape), MAX_CT_VALUES, CROP);
  return count;
}

export interface PlanesCheck {
  readonly asAnatomy?: boolean;
  readonly limits: VolumeLimits;
  /** A lower limit that the format sets for tracer scans. */
  readonly tracerValues?: number;
  /** What the message calls the size, if that needs more than its numbers. */
  readonly size?: string;
}

/** `checkShape` for a volume that is read plane by plane, of which anatomy may be larger. Rows and columns come last. */
export function checkPlanes(
  shape: readonly number[],
  { asAnatomy, limits, tracerValues = Infinity, size = sizeText(shape) }: PlanesCheck,
): void {
  const count = countValues(shape);
  // A plane is held whole while it is reduced.
  const mostAnatomy = pixelCount(shape.slice(-2)) <= MAX_VALUES ? limits.anatomyValues : limits.keptValues;
  const most = asAnatomy ? mostAnatomy : Math.min(limits.keptValues, tracerValues);
  if (count <= most) return;
  const asAnatomyRemedy = `${CROP} If it is a CT or other anatomy, import it under Overlay or with "zerophase studies import --anatomy", which reduces it to fit.`;
  throw tooLarge(size, most, count <= mostAnatomy ? asAnatomyRemedy : CROP);
}

export function checkFileSize(bytes: number, mostBytes: number = MAX_FILE_BYTES): void {
  if (bytes <= mostBytes) return;
  throw new LimitError(
    `it is too large: ${formatBytes(bytes)} is over the limit of ${formatBytes(mostBytes)}. Split it into smaller parts.`,
  );
}
