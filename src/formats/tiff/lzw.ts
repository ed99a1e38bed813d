import { cutShort, damaged } from '../io/messages.ts';

const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const TABLE_SIZE = 4096;

/** Every string in the table has been written before, so an entry is just a place and a length in the output. */
const starts = new Uint32Array(TABLE_SIZE);
const lengths = new Uint16Array(TABLE_SIZE);

/** TIFF's LZW. It stops at `length` bytes, where geotiff's decoder would go on for as long as the data says. */
export function unpackLzw(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let at = 0;
  let bits = 0;
  let bitCount = 0;
  let width = 9;
  let free = FIRST_FREE;
  let filled = 0;
  let lastLength = 0;
  while (filled < length) {
    for (; bitCount < width; bitCount += 8) {
      if (at >= packed.length) throw cutShort('the pixel data');
      bits = (bits << 8) | packed[at++];
    }
    bitCount -= width;
    const code = (bits >>> bitCount) & ((1 << width) - 1);
    if (code === END) throw cutShort('the pixel data');
    if (code === CLEAR) {
      [width, free, lastLength] = [9, FIRST_FREE, 0];
      continue;
    }
    if (lastLength > 0 && free < TABLE_SIZE) {
      starts[free] = filled - lastLength;
      lengths[free++] = lastLength + 1;
    }
    if (code >= free) throw damaged('its compressed data cannot be unpacked');
    lastLength = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) bytes[filled] = code;
    else for (let i = 0, from = starts[code]; i < lastLength; i++) bytes[filled + i] = bytes[from + i];
    filled += lastLength;
    if (free + 2 > 1 << width && width < 12) width++;
  }
  return bytes;
}
