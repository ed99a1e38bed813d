import { cutShort } from './messages.ts';

/** The run-length code of TIFF's PackBits and of DICOM's RLE. It stops at `length` bytes. */
export function unpackBits(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let at = 0, filled = 0; filled < length;) {
    const code = packed[at++];
    if (code === 128) continue;
    const run = Math.min(code < 128 ? code + 1 : 257 - code, length - filled);
    if (!(at + (code < 128 ? run : 1) <= packed.length)) throw cutShort('the pixel data');
    if (code < 128) bytes.set(packed.subarray(at, (at += run)), filled);
    else bytes.fill(packed[at++], filled, filled + run);
    filled += run;
  }
  return bytes;
}
