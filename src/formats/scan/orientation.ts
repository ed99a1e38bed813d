import { viewOf } from '../io/bytes.ts';
import type { Axis } from './axes.ts';
import type { ReadContext } from './reader.ts';

const ORIENTATION_TAG = 0x0112;
const UPRIGHT = 1;

/** The orientation in a block of EXIF, from its TIFF header on. A camera that is held on its side says so here. */
export function exifOrientation(exif: Uint8Array | undefined): number {
  try {
    const tiff = viewOf(exif ?? new Uint8Array());
    const isLittleEndian = tiff.getUint8(0) === 0x49;
    const directory = tiff.getUint32(4, isLittleEndian);
    for (let entry = 0; entry < tiff.getUint16(directory, isLittleEndian); entry++) {
      const at = directory + 2 + 12 * entry;
      if (tiff.getUint16(at, isLittleEndian) === ORIENTATION_TAG) return tiff.getUint16(at + 8, isLittleEndian);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return UPRIGHT;
}

/**
 * Turns the last two axes of a photograph as its orientation, from 1 to 8, asks. A scan stays as it is stored, since
 * its drive axis and the places in it are given by its stored rows and columns.
 */
export function upright(
  axes: readonly Axis[],
  orientation: number | undefined,
  { asAnatomy, notices }: ReadContext,
): readonly Axis[] {
  if (orientation === undefined || orientation <= UPRIGHT || orientation > 8 || axes.length < 2) return axes;
  if (!asAnatomy) {
    notices.push('The file asks to be shown turned or mirrored. It was read as stored.');
    return axes;
  }
  const [row, column] = axes.slice(-2);
  const plane = [
    { ...row, isReversed: [3, 4, 6, 7].includes(orientation) },
    { ...column, isReversed: [2, 3, 7, 8].includes(orientation) },
  ];
  return [...axes.slice(0, -2), ...(orientation >= 5 ? plane.reverse() : plane)];
}
