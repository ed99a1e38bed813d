import { InputError } from '../../../core/errors.ts';
import {
  bytesPerNumber,
  createNumbers,
  hasSignature,
  joinBytes,
  type Numbers,
  readNumbers,
  viewOf,
} from '../../io/bytes.ts';
import { type Contents, load, loadPart, partOf } from '../../io/contents.ts';
import { checkFileSize } from '../../io/limits.ts';
import { cutShort, damaged, quoted } from '../../io/messages.ts';
import { unpackBits } from '../../io/packbits.ts';
import { checkItem } from '../dataset.ts';
import { SEQUENCE_END } from '../elements.ts';
import type { PixelLayout } from '../pixel-layout.ts';
import { type CodecName, loadCodec } from './codecs.ts';
import { decodeLosslessJpeg } from './jpeg-lossless.ts';
import { checkCodestream } from './jpeg-markers.ts';

/** By what follows 1.2.840.10008.1.2. in the transfer syntax. */
const CODECS: Readonly<Record<string, CodecName | 'rle' | 'lossless'>> = {
  '5': 'rle',
  '4.50': 'jpeg',
  '4.51': 'jpeg',
  '4.57': 'lossless',
  '4.70': 'lossless',
  '4.80': 'jpeg-ls',
  '4.81': 'jpeg-ls',
  '4.90': 'jpeg-2000',
  '4.91': 'jpeg-2000',
  '4.201': 'jpeg-2000',
  '4.202': 'jpeg-2000',
  '4.203': 'jpeg-2000',
};
const STREAM_STARTS = ['\xff\xd8\xff', '\xff\x4f\xff\x51', '\0\0\0\x0cjP'];
const LONGEST_START_BYTES = Math.max(...STREAM_STARTS.map(({ length }) => length));
const ITEM_HEADER_BYTES = 8;

/** The items of encapsulated pixel data, of which only the headers are read. */
function itemsOf(contents: Contents): Contents[] {
  const items: Contents[] = [];
  for (let at = 0; at < contents.length;) {
    const header = viewOf(loadPart(contents, at, at + ITEM_HEADER_BYTES));
    if (header.byteLength < ITEM_HEADER_BYTES) throw cutShort('the pixel data');
    const tag = header.getUint16(0, true) * 0x10000 + header.getUint16(2, true);
    if (tag === SEQUENCE_END) break;
    const start = at + ITEM_HEADER_BYTES;
    at = start + header.getUint32(4, true);
    if (at > contents.length) throw cutShort('the pixel data');
    checkItem(tag, items.length);
    items.push(partOf(contents, start, at));
  }
  return items;
}

function joinFragments(fragments: readonly Contents[]): Uint8Array {
  checkFileSize(fragments.reduce((sum, { length }) => sum + length, 0));
  return joinBytes(fragments.map((fragment) => load(fragment)));
}

/** A plane may be split over several fragments. The first item is a table of offsets, which is often empty. */
function planeFragments(contents: Contents, planeCount: number): Contents[][] {
  const fragments = itemsOf(contents).slice(1);
  if (fragments.length === planeCount) return fragments.map((fragment) => [fragment]);
  const planes: Contents[][] = [];
  for (const fragment of fragments) {
    const first = loadPart(fragment, 0, LONGEST_START_BYTES);
    const startsPlane = planeCount > 1 && STREAM_STARTS.some((start) => hasSignature(first, start));
    if (startsPlane || planes.length === 0) planes.push([]);
    planes[planes.length - 1].push(fragment);
  }
  if (planes.length < planeCount) throw cutShort('the pixel data');
  if (planes.length > planeCount) throw damaged('it holds more frames than its header says');
  return planes;
}

/** One run-length segment per byte of a pixel, the most significant first. */
function decodeRle(stream: Uint8Array, { rows, columns, type }: PixelLayout): Numbers {
  const count = rows * columns;
  const size = bytesPerNumber(type);
  if (stream.length < 64) throw cutShort('the pixel data');
  const header = viewOf(stream);
  if (header.getUint32(0, true) !== size) throw damaged('its run-length segments do not match its pixels');
  const offset = (segment: number): number => (segment < size ? header.getUint32(4 + 4 * segment, true) : Infinity);
  const bytes = new Uint8Array(count * size);
  for (let segment = 0; segment < size; segment++) {
    const unpacked = unpackBits(stream.subarray(offset(segment), offset(segment + 1)), count);
    for (let i = 0; i < count; i++) bytes[i * size + size - 1 - segment] = unpacked[i];
  }
  return readNumbers(bytes, type, count);
}

/** A function that decodes each plane of encapsulated pixel data. */
export async function openCompressed(
  contents: Contents,
  syntax: string,
  layout: PixelLayout,
): Promise<(index: number) => Numbers> {
  const codec = CODECS[/^1\.2\.840\.10008\.1\.2\.([\d.]+)$/.exec(syntax)?.[1] ?? ''];
  if (!codec || layout.bitsAllocated === 1) {
    throw new InputError(`its compression, ${quoted(syntax)}, is not read. Export it uncompressed.`);
  }
  const planes = planeFragments(contents, layout.planeCount);
  if (codec === 'rle') return (index) => decodeRle(joinFragments(planes[index]), layout);
  const decode = codec === 'lossless' ? decodeLosslessJpeg : await loadCodec(codec);
  return (index) => {
    const stream = joinFragments(planes[index]);
    checkCodestream(stream, layout);
    const decoded = decode(stream);
    // The header's sign wins over the codestream's, and storing in the header's type applies it.
    const values = createNumbers(layout.type, layout.rows * layout.columns);
    if (decoded.length !== values.length) throw damaged('a compressed frame is not of the size that its header gives');
    values.set(decoded);
    return values;
  };
}
