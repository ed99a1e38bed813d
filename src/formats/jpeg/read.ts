import jpeg from 'jpeg-js';
import { viewOf } from '../io/bytes.ts';
import { LimitError } from '../io/limits.ts';
import { greySamples } from '../scan/channels.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';

const MOST_MEGAPIXELS = 52;
const ORIENTATION_TAG = 0x0112;

/** EXIF's orientation, from 1 to 8. A camera that is held on its side says so here, and stores the pixels unturned. */
function orientationOf(exif: Uint8Array | undefined): number {
  try {
    // The library leaves one byte of padding before the TIFF header.
    const tiff = viewOf(exif?.subarray(1) ?? new Uint8Array());
    const isLittleEndian = tiff.getUint8(0) === 0x49;
    const directory = tiff.getUint32(4, isLittleEndian);
    for (let entry = 0; entry < tiff.getUint16(directory, isLittleEndian); entry++) {
      const at = directory + 2 + 12 * entry;
      if (tiff.getUint16(at, isLittleEndian) === ORIENTATION_TAG) return tiff.getUint16(at + 8, isLittleEndian);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return 1;
}

function decode(bytes: Uint8Array): jpeg.UintArrRet & { exifBuffer?: Uint8Array } {
  try {
    const limits = { maxResolutionInMP: MOST_MEGAPIXELS, maxMemoryUsageInMB: 24 * MOST_MEGAPIXELS };
    return jpeg.decode(bytes, { useTArray: true, formatAsRGBA: false, tolerantDecoding: false, ...limits });
  } catch (error) {
    if (!String(error).includes('limit exceeded')) throw error;
    throw new LimitError(`it is too large: a photograph takes up to ${MOST_MEGAPIXELS} megapixels. Scale it down.`);
  }
}

/** A photograph, the way up that its camera meant. */
export function readJpeg(bytes: Uint8Array, context: ReadContext): StoredScan {
  const { width, height, data, exifBuffer } = decode(bytes);
  const [row, column, samples] = rowMajor([height, width, 3].map((length) => ({ length })));
  const { values, axes } = greySamples(data, [row, column], samples, context);
  const orientation = orientationOf(exifBuffer);
  const turned = [
    { ...axes[0], isReversed: [3, 4, 6, 7].includes(orientation) },
    { ...axes[1], isReversed: [2, 3, 7, 8].includes(orientation) },
  ];
  return { values, axes: orientation >= 5 && orientation <= 8 ? turned.reverse() : turned };
}
