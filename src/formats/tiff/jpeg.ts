import { loadCodec } from '../dicom/compression/codecs.ts';
import { jpegSize } from '../dicom/compression/jpeg-markers.ts';
import { asBuffer, joinBytes } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/messages.ts';
import type { Page } from './pages.ts';
import { PHOTOMETRIC, photometricOf } from './photometric.ts';

/** Adobe's marker with no colour transform. Without it, a decoder takes three components for YCbCr. */
const STORED_AS_RGB = Buffer.from('\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00', 'latin1');
const MARKER_BYTES = 2;

/** The most rows, and the columns and samples, that a strip or a tile may have. */
export type BlockShape = readonly [rows: number, columns: number, samples: number];

export type JpegDecoder = (packed: Uint8Array, page: Page, shape: BlockShape) => Uint8Array;

/** Each strip or tile is a JPEG stream that lacks the tables which the page holds for them all. Colour comes out as RGB. */
export async function loadJpegDecoder(): Promise<JpegDecoder> {
  const decode = await loadCodec('jpeg');
  return (packed, page, [mostRows, ...width]) => {
    const stream = joinBytes([
      packed.subarray(0, MARKER_BYTES),
      ...(photometricOf(page) === PHOTOMETRIC.rgb ? [STORED_AS_RGB] : []),
      Uint8Array.from(page.JPEGTables ?? []).subarray(MARKER_BYTES, -MARKER_BYTES),
      packed.subarray(MARKER_BYTES),
    ]);
    const [rows, ...foundWidth] = jpegSize(stream);
    // A writer may fill a strip up to a whole row of JPEG's blocks.
    if (rows >= mostRows + 16 || String(foundWidth) !== String(width))
      throw damaged('a compressed strip or tile is not of the size that its header gives');
    if (!asBuffer(packed).includes('\xff\xd9', 0, 'latin1')) throw cutShort('the pixel data');
    return asBuffer(decode(stream));
  };
}
