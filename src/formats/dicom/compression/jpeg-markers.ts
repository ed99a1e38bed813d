import { InputError } from '../../../core/errors.ts';
import { asBuffer, hasSignature } from '../../io/bytes.ts';
import { cutShort, damaged } from '../../io/messages.ts';

export const MARKER = { lossless: 0xc3, huffman: 0xc4, scan: 0xda, restartInterval: 0xdd, jpegLs: 0xf7 };
export const LOSSY_FRAMES = [0xc0, 0xc1, 0xc2];
const FRAMES = [...LOSSY_FRAMES, MARKER.lossless, MARKER.jpegLs];
/** OpenJPEG sets aside several kilobytes for each tile as soon as it reads their number. */
const MOST_TILES = 4096;

export interface Segment {
  readonly marker: number;
  readonly contents: Buffer;
}

/** The segments of a JPEG or JPEG-LS stream up to its first scan, and the coded data that follows. */
export function readSegments(stream: Uint8Array): { segments: Segment[]; coded: Uint8Array } {
  const bytes = asBuffer(stream);
  const segments: Segment[] = [];
  let at = 2;
  while (segments.at(-1)?.marker !== MARKER.scan) {
    while (bytes[at] === 0xff && bytes[at + 1] === 0xff) at++;
    if (at + 4 > bytes.length) throw cutShort('the pixel data');
    if (bytes[at] !== 0xff || segments.length > 1000) throw damaged('a JPEG frame has a broken header');
    const end = at + 2 + bytes.readUInt16BE(at + 2);
    segments.push({ marker: bytes[at + 1], contents: bytes.subarray(at + 4, end) });
    at = end;
  }
  return { segments, coded: bytes.subarray(at) };
}

/** The rows, columns and components that a JPEG stream claims. */
export function jpegSize(stream: Uint8Array): number[] {
  const frames = readSegments(stream).segments.filter(({ marker }) => FRAMES.includes(marker));
  if (frames.length !== 1 || frames[0].contents.length < 6) throw damaged('a JPEG frame has a broken header');
  const [{ marker, contents }] = frames;
  if (LOSSY_FRAMES.includes(marker) && contents[0] !== 8) {
    throw new InputError('it is compressed with lossy 12-bit JPEG, which is not read. Export it uncompressed.');
  }
  return [contents.readUInt16BE(1), contents.readUInt16BE(3), contents[5]];
}

function jpeg2000Size(stream: Buffer): number[] {
  const at = stream.indexOf('\xff\x4f\xff\x51', 0, 'latin1');
  if (at < 0 || at + 42 > stream.length) throw damaged('a JPEG 2000 frame has a broken header');
  const [right, bottom, left, top, tileWidth, tileHeight] = [8, 12, 16, 20, 24, 28].map((offset) =>
    stream.readUInt32BE(at + offset),
  );
  if (!(Math.ceil(right / tileWidth) * Math.ceil(bottom / tileHeight) <= MOST_TILES)) {
    throw new InputError(`a JPEG 2000 frame has over ${MOST_TILES} tiles, which is the limit. Export it uncompressed.`);
  }
  return [bottom - top, right - left, stream.readUInt16BE(at + 40)];
}

/** Decoders allocate whatever the codestream claims, and fill in a missing end without a word. */
export function checkCodestream(stream: Uint8Array, { rows, columns }: { rows: number; columns: number }): void {
  const bytes = asBuffer(stream);
  const size = hasSignature(bytes, '\xff\xd8') ? jpegSize(bytes) : jpeg2000Size(bytes);
  if (String(size) !== String([rows, columns, 1])) {
    throw damaged('a compressed frame is not of the size that its header gives');
  }
  if (bytes.lastIndexOf('\xff\xd9', undefined, 'latin1') < 0) throw cutShort('the pixel data');
}
