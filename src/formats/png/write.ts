import { crc32 } from 'node:zlib';
import { encode } from 'fast-png';
import { joinBytes } from '../io/bytes.ts';

/** The signature and the header chunk. */
const HEADER_BYTES = 33;
const METRES_PER_INCH = 0.0254;

export function withoutAlpha(rgba: Uint8Array | Uint8ClampedArray): Uint8Array {
  const rgb = new Uint8Array((3 * rgba.length) / 4);
  for (let i = 0, at = 0; i < rgba.length; i++) if (i % 4 < 3) rgb[at++] = rgba[i];
  return rgb;
}

/** A colour picture, with its resolution if that is given. */
export function writePng(rgb: Uint8Array, width: number, dpi?: number): Uint8Array {
  const png = encode({ data: rgb, width, height: rgb.length / 3 / width, channels: 3, depth: 8 });
  if (dpi === undefined) return png;
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write('pHYs', 4);
  for (const at of [8, 12]) chunk.writeUInt32BE(Math.round(dpi / METRES_PER_INCH), at);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return joinBytes([png.subarray(0, HEADER_BYTES), chunk, png.subarray(HEADER_BYTES)]);
}
