import jpeg from 'jpeg-js';
import { decodeOnce } from '../dicom/compression/codecs.ts';
import { LOSSY_FRAMES, readSegments } from '../dicom/compression/jpeg-markers.ts';
import { asBuffer, hasSignature, type Numbers } from '../io/bytes.ts';
import { LimitError } from '../io/limits.ts';
import { cutShort } from '../io/messages.ts';
import { greySamples } from '../scan/channels.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import { exifOrientation, upright } from '../scan/orientation.ts';
import type { ReadContext } from '../scan/reader.ts';

const MOST_MEGAPIXELS = 52;
const EXIF_MARKER = 0xe1;
const EXIF_SIGNATURE = 'Exif\0';

interface Picture {
  readonly width: number;
  readonly height: number;
  /** One sample of grey for each pixel, or three of colour. */
  readonly data: Numbers;
  /** What follows EXIF's signature. */
  readonly exifBuffer?: Uint8Array;
}

function tooLarge(size?: string): LimitError {
  const problem = size ? `${size} is over the limit of` : 'a photograph takes up to';
  return new LimitError(`it is too large: ${problem} ${MOST_MEGAPIXELS} megapixels. Scale it down.`);
}

/** What a JPEG says before its first scan, and its coded data. Null for a header that is not laid out as it should be. */
function readHeader(bytes: Uint8Array): (Omit<Picture, 'data'> & { coded: Uint8Array }) | null {
  try {
    const { segments, coded } = readSegments(bytes);
    const frames = segments.filter(({ marker }) => LOSSY_FRAMES.includes(marker));
    if (frames.length !== 1) return null;
    const exif = segments.findLast(
      ({ marker, contents }) => marker === EXIF_MARKER && hasSignature(contents, EXIF_SIGNATURE),
    );
    return {
      height: frames[0].contents.readUInt16BE(1),
      width: frames[0].contents.readUInt16BE(3),
      exifBuffer: exif?.contents.subarray(EXIF_SIGNATURE.length),
      coded,
    };
  } catch {
    return null;
  }
}

/** jpeg-js takes many times the memory of libjpeg-turbo, but it reads CMYK, and some faulty files that the other refuses. */
function decodeUnusual(bytes: Uint8Array): Picture {
  try {
    const limits = { maxResolutionInMP: MOST_MEGAPIXELS, maxMemoryUsageInMB: 24 * MOST_MEGAPIXELS };
    return jpeg.decode(bytes, { useTArray: true, formatAsRGBA: false, tolerantDecoding: false, ...limits });
  } catch (error) {
    if (!String(error).includes('limit exceeded')) throw error;
    throw tooLarge();
  }
}

async function decode(bytes: Uint8Array): Promise<Picture> {
  const header = readHeader(bytes);
  if (!header) return decodeUnusual(bytes);
  const { height, width, coded } = header;
  if (height * width > MOST_MEGAPIXELS * 1e6) throw tooLarge(`${height} × ${width}`);
  if (!asBuffer(coded).includes('\xff\xd9', 0, 'latin1')) throw cutShort('the JPEG file');
  const data = await decodeOnce('jpeg', bytes).catch(() => null);
  return data ? { ...header, data } : decodeUnusual(bytes);
}

/** A photograph, the way up that its camera meant. */
export async function readJpeg(bytes: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const { width, height, data, exifBuffer } = await decode(bytes);
  const [row, column, samples] = rowMajor(
    [height, width, data.length / (height * width)].map((length) => ({ length })),
  );
  // One byte of padding comes before the TIFF header.
  const orientation = exifOrientation(exifBuffer?.subarray(1));
  return greySamples(data, upright([row, column], orientation, context), samples, context);
}
