import { deflateSync } from 'node:zlib';
import { type Grid, pixelCount } from '../../core/image/image.ts';
import type { Scan } from '../../core/scan.ts';
import { joinBytes } from '../io/bytes.ts';
import { singleLine } from '../io/messages.ts';
import { exportCaption } from '../scan/details.ts';

const ASCII = 2;
const SHORT = 3;
const LONG = 4;
const RATIONAL = 5;
const HEADER_BYTES = 8;

/** `value` is the offset of the values where they do not fit four bytes. */
type Entry = readonly [tag: number, type: number, value: number, count?: number];

/** The hyperstack's axes and unit, as ImageJ writes them. It reads this text as Java properties, so in ASCII. */
function imageJDescription(
  { shape, spacingMm }: Grid,
  frameCount: number,
  caption: string,
  frameSeconds?: number,
): Buffer {
  const slices = pixelCount(shape.slice(0, -2));
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const entries = {
    ImageJ: '1.11a',
    images: slices * frameCount,
    slices: slices > 1 && slices,
    frames: frameCount > 1 && frameCount,
    hyperstack: slices > 1 && frameCount > 1,
    unit: spacingMm && 'mm',
    spacing: spacingMm?.length === 3 && spacingMm[0],
    finterval: frameCount > 1 && frameSeconds,
    note: singleLine(caption).replace(/[^ -[\]-~]/g, escape),
  };
  const text = Object.entries(entries).flatMap(([key, value]) => (value ? `${key}=${value}\n` : []));
  const { length } = text.join('');
  return Buffer.from(text.join('').padEnd(length + 4 - (length % 4), '\0'), 'latin1');
}

/** Pixels per millimetre, as the largest fraction of 32-bit numbers that has a power of ten in it. */
function resolution(stepMm = 1): [number, number] {
  const pixels = Math.min(1e9, 10 ** Math.floor(Math.log10(2 ** 31 / stepMm)));
  return [pixels, Math.max(1, Math.round(pixels * stepMm))];
}

function directory(entries: readonly Entry[], next: number): Buffer {
  const bytes = Buffer.alloc(6 + 12 * entries.length);
  bytes.writeUInt16LE(entries.length);
  entries.forEach(([tag, type, value, count = 1], i) => {
    bytes.writeUInt16LE(tag, 2 + 12 * i);
    bytes.writeUInt16LE(type, 4 + 12 * i);
    bytes.writeUInt32LE(count, 6 + 12 * i);
    bytes.writeUInt32LE(value, 10 + 12 * i);
  });
  bytes.writeUInt32LE(next, bytes.length - 4);
  return bytes;
}

/** An ImageJ hyperstack of Float32 planes. They lie one after another, as ImageJ requires; the directories follow. */
export function writeTiff({ frames, details }: Scan, description: string | undefined): Uint8Array {
  const { shape, spacingMm } = frames[0];
  const [rows, columns] = shape.slice(-2);
  const text = imageJDescription(frames[0], frames.length, exportCaption(details, description), details.frameSeconds);
  const resolutions = Uint32Array.of(...resolution(spacingMm?.at(-1)), ...resolution(spacingMm?.at(-2)));
  const textStart = HEADER_BYTES + resolutions.byteLength;
  const pixelStart = textStart + text.length;
  const planeBytes = rows * columns * 4;
  const planeCount = frames.length * pixelCount(shape.slice(0, -2));

  const firstDirectory = pixelStart + planeCount * planeBytes;
  let end = firstDirectory;
  const directories = Array.from({ length: planeCount }, (_, plane) => {
    const entries: Entry[] = [
      [256, LONG, columns],
      [257, LONG, rows],
      [258, SHORT, 32], // bits per sample
      [259, SHORT, 1], // no compression
      [262, SHORT, 1], // black is zero
      ...(plane === 0 ? [[270, ASCII, textStart, text.indexOf(0) + 1] as const] : []),
      [273, LONG, pixelStart + plane * planeBytes],
      [277, SHORT, 1], // samples per pixel
      [278, LONG, rows], // one strip
      [279, LONG, planeBytes],
      [282, RATIONAL, HEADER_BYTES],
      [283, RATIONAL, HEADER_BYTES + 8],
      [296, SHORT, 1], // the unit is in the description
      [339, SHORT, 3], // floats
    ];
    end += 6 + 12 * entries.length;
    return directory(entries, plane + 1 < planeCount ? end : 0);
  });
  const header = [Buffer.from('II*\0', 'latin1'), Uint32Array.of(firstDirectory)];
  return joinBytes([...header, resolutions, text, ...frames.map(({ data }) => data), ...directories]);
}

/** A colour picture with its resolution, compressed without loss. */
export function writeTiffPicture(rgb: Uint8Array, width: number, dpi: number): Uint8Array {
  const rows = rgb.length / 3 / width;
  const packed = deflateSync(rgb);
  const values = joinBytes([Uint32Array.of(dpi, 1), Uint16Array.of(8, 8, 8, 0)]);
  const pixelStart = HEADER_BYTES + values.length;
  const padding = new Uint8Array(packed.length % 2);
  const header = Buffer.from('II*\0\0\0\0\0', 'latin1');
  header.writeUInt32LE(pixelStart + packed.length + padding.length, 4);
  const entries: Entry[] = [
    [256, LONG, width],
    [257, LONG, rows],
    [258, SHORT, HEADER_BYTES + 8, 3], // bits per sample
    [259, SHORT, 8], // deflate
    [262, SHORT, 2], // red, green and blue
    [273, LONG, pixelStart],
    [277, SHORT, 3], // samples per pixel
    [278, LONG, rows], // one strip
    [279, LONG, packed.length],
    [282, RATIONAL, HEADER_BYTES],
    [283, RATIONAL, HEADER_BYTES],
    [296, SHORT, 2], // per inch
  ];
  return joinBytes([header, values, packed, padding, directory(entries, 0)]);
}
