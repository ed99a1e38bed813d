import { InputError } from '../../core/errors.ts';
import { type Numbers, numberType, type NumberType, readNumbers, unpackSamples } from '../io/bytes.ts';
import { type Contents, loadPart } from '../io/contents.ts';
import { inflate } from '../io/inflate.ts';
import { checkShape } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { unpackBits } from '../io/packbits.ts';
import type { BlockShape, JpegDecoder } from './jpeg.ts';
import { unpackLzw } from './lzw.ts';
import type { Page } from './pages.ts';

const KINDS = { 1: 'uint', 2: 'int', 3: 'float', 4: 'uint', 6: 'float' } as const;
const COMPLEX = 6;
const JPEG = 7;
/** Packing at its worst multiplies a block's size by less than this, and adds fewer bytes than these. */
const MAX_PACKED_RATIO = 4;
const PACKING_BYTES = 4096;
const DIFFERENCES = 2;
const FLOAT_DIFFERENCES = 3;

/** `length` is what the image needs of a block, and `mostBytes` what a block padded to full size would hold. */
type Unpack = (packed: Uint8Array, length: number, mostBytes: number) => Uint8Array;

const deflate: Unpack = (packed, _, mostBytes) => inflate(packed, 'zlib', mostBytes);
const UNPACKERS: Readonly<Record<number, Unpack>> = {
  1: (packed) => packed,
  5: unpackLzw,
  8: deflate,
  32773: unpackBits,
  32946: deflate,
};

export interface PageLayout {
  readonly rows: number;
  readonly columns: number;
  /** A complex pixel counts as two. */
  readonly samples: number;
  /** Each sample has a plane of its own, and they are read in that order. */
  readonly isPlanar: boolean;
  readonly isComplex: boolean;
  readonly bits: number;
  readonly type: NumberType;
  /** It is there if a page is compressed with JPEG. */
  readonly decodeJpeg?: JpegDecoder;
}

export const isJpeg = (page: Page): boolean => page.Compression?.[0] === JPEG;

export function layoutOf(page: Page): PageLayout {
  const format = page.SampleFormat?.[0] ?? 1;
  const parts = format === COMPLEX ? 2 : 1;
  const bits = (page.BitsPerSample?.[0] ?? 1) / parts;
  const kind = KINDS[format as keyof typeof KINDS];
  const type = kind && (numberType(kind, bits) ?? (kind === 'uint' && bits >= 1 && bits < 16 ? 'uint16' : null));
  const samples = page.SamplesPerPixel?.[0] ?? 1;
  const isMixed = [1, 2, 3].some((i) => i < samples && (page.BitsPerSample?.[i] ?? bits * parts) !== bits * parts);
  if (!type || isMixed || (parts === 2 && samples > 1)) {
    throw new InputError(`its pixels, of ${bits} bits, are of a type that is not read. Save it as 32-bit floats.`);
  }
  return {
    rows: page.ImageLength?.[0] ?? NaN,
    columns: page.ImageWidth?.[0] ?? NaN,
    samples: samples * parts,
    isPlanar: samples > 1 && page.PlanarConfiguration?.[0] === 2,
    isComplex: parts === 2,
    bits,
    type,
  };
}

/** Floats are stored as differences of bytes, with each row's most significant bytes first. Gives big-endian values. */
function undoFloatDifferences(bytes: Uint8Array, rowLength: number, size: number, samples: number): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let start = 0; start < bytes.length; start += rowLength * size) {
    const row = new Uint8Array(bytes.subarray(start, start + rowLength * size));
    for (let i = samples; i < row.length; i++) row[i] += row[i - samples];
    for (let i = 0; i < row.length; i++) result[start + (i % rowLength) * size + Math.floor(i / rowLength)] = row[i];
  }
  return result;
}

/** The sums wrap around in the samples' own width, so floats too are summed as unsigned integers. */
function undoDifferences(bytes: Uint8Array, page: Page, bits: number, rowLength: number, samples: number): Uint8Array {
  const type = bits <= 32 && numberType('uint', bits);
  if (!type) throw new InputError(`its predictor is not read for ${bits} bits. Save it without a predictor.`);
  const sums = readNumbers(new Uint8Array(bytes), type, (bytes.length * 8) / bits, page.littleEndian);
  for (let start = 0; start < sums.length; start += rowLength) {
    for (let i = start + samples; i < start + rowLength; i++) sums[i] += sums[i - samples];
  }
  return new Uint8Array(sums.buffer, sums.byteOffset, sums.byteLength);
}

function blockValues(bytes: Uint8Array, page: Page, layout: PageLayout, rowLength: number, rows: number): Numbers {
  const { bits, type } = layout;
  const count = rowLength * rows;
  const samples = layout.isPlanar ? 1 : layout.samples;
  const predictor = (page.Compression?.[0] ?? 1) === 1 ? 1 : (page.Predictor?.[0] ?? 1);
  if (predictor === DIFFERENCES)
    return readNumbers(undoDifferences(bytes, page, bits, rowLength, samples), type, count);
  if (predictor === FLOAT_DIFFERENCES && type.startsWith('float')) {
    return readNumbers(undoFloatDifferences(bytes, rowLength, bits / 8, samples), type, count, false);
  }
  if (predictor !== 1) throw new InputError(`its predictor, ${predictor}, is not read. Save it without a predictor.`);
  return bits % 8 ? unpackSamples(bytes, bits, rowLength, rows) : readNumbers(bytes, type, count, page.littleEndian);
}

function unpackerOf(page: Page, { decodeJpeg, bits }: PageLayout, block: BlockShape): Unpack {
  const compression = page.Compression?.[0] ?? 1;
  if (compression === JPEG && decodeJpeg && bits === 8 && block[2] < 4)
    return (packed) => decodeJpeg(packed, page, block);
  if (UNPACKERS[compression] && page.FillOrder?.[0] !== 2) return UNPACKERS[compression];
  const names: Record<number, string> = {
    6: 'old-style JPEG',
    7: 'JPEG of CMYK or of 12 bits',
    34925: 'LZMA',
    50000: 'Zstandard',
  };
  const name = names[compression] ?? `number ${compression}`;
  throw new InputError(`its compression, ${name}, is not read. Save it with none, LZW, ZIP or PackBits.`);
}

/** Decodes a page's strips or tiles into `target`, in the page's own order of samples. */
export function readPage(file: Contents, page: Page, layout: PageLayout, target: Numbers): void {
  const { rows, columns, bits, isPlanar } = layout;
  const [planes, samples] = isPlanar ? [layout.samples, 1] : [1, layout.samples];
  const width = page.TileWidth?.[0] ?? columns;
  const height = page.TileLength?.[0] ?? Math.min(page.RowsPerStrip?.[0] || rows, rows);
  const unpack = unpackerOf(page, layout, [height, width, samples]);
  const across = Math.ceil(columns / width);
  const down = Math.ceil(rows / height);
  checkShape([height, width, samples], Math.ceil(bits / 8), 'a strip or tile of it');
  if (width * height > Math.max(2 ** 20, 4 * rows * columns)) throw damaged('its tiles are far larger than its image');
  const offsets = page.TileOffsets ?? page.StripOffsets;
  const byteCounts = page.TileByteCounts ?? page.StripByteCounts;
  if (!offsets || offsets.length < planes * across * down) throw damaged('it lists only some of its strips or tiles');

  const rowBytes = Math.ceil((width * samples * bits) / 8);
  for (let block = 0; block < planes * across * down; block++) {
    const plane = Math.floor(block / (across * down));
    const top = (Math.floor(block / across) % down) * height;
    const left = (block % across) * width;
    const rowCount = Math.min(height, rows - top);
    const packedBytes = Math.min(byteCounts?.[block] ?? Infinity, MAX_PACKED_RATIO * height * rowBytes + PACKING_BYTES);
    const packed = loadPart(file, offsets[block], offsets[block] + packedBytes);
    const bytes = unpack(packed, rowCount * rowBytes, height * rowBytes);
    if (bytes.length < rowCount * rowBytes) throw cutShort('the pixel data');
    const values = blockValues(bytes.subarray(0, rowCount * rowBytes), page, layout, width * samples, rowCount);
    const used = Math.min(width, columns - left) * samples;
    for (let row = 0; row < rowCount; row++) {
      const start = row * width * samples;
      target.set(values.subarray(start, start + used), ((plane * rows + top + row) * columns + left) * samples);
    }
  }
}
