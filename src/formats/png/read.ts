import { decode } from 'fast-png';
import { InputError } from '../../core/errors.ts';
import { asBuffer, hasSignature, joinBytes, unpackSamples } from '../io/bytes.ts';
import { inflate } from '../io/inflate.ts';
import { checkShape } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { greyFromPalette, greySamples } from '../scan/channels.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import { exifOrientation, upright } from '../scan/orientation.ts';
import type { ReadContext } from '../scan/reader.ts';

const SIGNATURE_BYTES = 8;
const MOST_CHUNKS = 2 ** 18;
const PALETTE = 3;
const SAMPLES_BY_COLOUR_TYPE: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

interface Chunk {
  readonly type: string;
  /** With its length, type and checksum. */
  readonly whole: Buffer;
}

const contentsOf = ({ whole }: Chunk): Buffer => whole.subarray(8, -4);

function listChunks(png: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE_BYTES; chunks.at(-1)?.type !== 'IEND';) {
    const end = at + 12 + (at + 4 <= png.length ? png.readUInt32BE(at) : 0);
    if (end > png.length) throw cutShort('the picture');
    if (chunks.length > MOST_CHUNKS) throw damaged('its list of chunks does not end');
    chunks.push({ type: png.toString('latin1', at + 4, at + 8), whole: png.subarray(at, end) });
    at = end;
  }
  return chunks;
}

/** The library unpacks whatever it is given, so the header's size is checked first, and the data against it. */
function checkPicture(chunks: readonly Chunk[]): void {
  const header = contentsOf(chunks[0]);
  const samples = SAMPLES_BY_COLOUR_TYPE[header[9]];
  const headerCount = chunks.filter(({ type }) => type === 'IHDR').length;
  if (chunks[0].type !== 'IHDR' || headerCount > 1 || header.length !== 13 || !samples || header[8] > 16) {
    throw damaged('its PNG header cannot be read');
  }
  const width = header.readUInt32BE(0);
  const height = header.readUInt32BE(4);
  const depth = header[8];
  checkShape([height, width], samples * 2);
  const isInterlaced = header[12] !== 0;
  if (isInterlaced && depth < 8) {
    throw new InputError(`it is an interlaced picture of ${depth} bits, which is not read. Save it with 8 or 16 bits.`);
  }
  const pixelBytes = height * Math.ceil((width * samples * depth) / 8);
  // Each line starts with a byte that names its filter. Interlacing makes fewer than two lines of a row, plus seven.
  const packed = joinBytes(chunks.filter(({ type }) => type === 'IDAT').map(contentsOf));
  const { length } = inflate(packed, 'zlib', pixelBytes + 2 * height + 7);
  if (length < pixelBytes + height) throw cutShort('the pixel data');
}

/** A PNG's resolution is that of a screen or a printer, so it never gives a spacing. */
export function readPng(bytes: Uint8Array, context: ReadContext): StoredScan {
  const { notices } = context;
  const chunks = listChunks(asBuffer(bytes));
  checkPicture(chunks);
  if (chunks.some(({ type }) => type === 'acTL')) notices.push('It is an animation. Only its first picture was read.');
  const needed = chunks.filter(({ type }) => ['IHDR', 'PLTE', 'IDAT', 'IEND'].includes(type));
  const { width, height, depth, channels, data, palette } = decode(
    joinBytes([bytes.subarray(0, SIGNATURE_BYTES), ...needed.map(({ whole }) => whole)]),
    { checkCrc: true },
  );
  const stored = depth < 8 ? unpackSamples(asBuffer(data), depth, width, height) : (data as Uint8Array | Uint16Array);
  const values = contentsOf(chunks[0])[9] === PALETTE ? greyFromPalette(stored, palette ?? [], context) : stored;
  const [row, column, samples] = rowMajor([height, width, channels].map((length) => ({ length })));
  const exif = chunks
    .filter(({ type }) => type === 'eXIf')
    .map(contentsOf)
    .at(0);
  // Some writers keep the signature that EXIF has in a JPEG file.
  const orientation = exifOrientation(exif && hasSignature(exif, 'Exif') ? exif.subarray(6) : exif);
  return greySamples(values, upright([row, column], orientation, context), samples, context);
}
