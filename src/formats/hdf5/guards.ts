import { pixelCount } from '../../core/image/image.ts';
import { asBuffer } from '../io/bytes.ts';
import { checkShape, LimitError } from '../io/limits.ts';
import { damaged } from '../io/messages.ts';

const SIGNATURE = Buffer.from('GCOL\x01\0\0\0', 'latin1');
const HEADER_BYTES = 16;

/** The HDF5 library loops for ever on a heap of strings in which an object has no length. */
export function checkGlobalHeaps(bytes: Uint8Array): void {
  const file = asBuffer(bytes);
  const lengthAt = (at: number): number => Number(file.readBigUInt64LE(at + 8));
  for (
    let at = file.indexOf(SIGNATURE);
    at >= 0 && at + HEADER_BYTES <= file.length;
    at = file.indexOf(SIGNATURE, at)
  ) {
    const end = at + lengthAt(at);
    at += HEADER_BYTES;
    // The library itself refuses a heap that runs past the end of the file.
    if (end > file.length) continue;
    while (at + HEADER_BYTES <= end) {
      const isFreeSpace = file.readUInt16LE(at) === 0;
      const step = isFreeSpace ? lengthAt(at) : HEADER_BYTES + Math.ceil(lengthAt(at) / 8) * 8;
      if (step === 0 || at + step > end) throw damaged('its HDF5 structure is broken');
      at += step;
    }
  }
}

const PAGE_BYTES = 2 ** 16;
const SPARE_BYTES = 2 ** 26;
const MOST_CHUNKS = 2 ** 17;
/** What the library keeps about each chunk while it reads, with a margin. */
const BYTES_PER_CHUNK = 2 ** 14;

/** The memory that reading a chunked array needs besides its values: a few copies of a chunk, as filters unpack it. */
export function roomForChunks(shape: readonly number[], chunk: readonly number[], bytesPerValue: number): number {
  const chunkBytes = checkShape(chunk, bytesPerValue, 'a chunk of it') * bytesPerValue;
  const chunkCount = pixelCount(shape.map((length, axis) => Math.ceil(length / chunk[axis])));
  if (chunkCount > MOST_CHUNKS) {
    throw new LimitError(`it is stored in more chunks than the limit of ${MOST_CHUNKS}. Save it in larger chunks.`);
  }
  return 5 * chunkBytes + chunkCount * BYTES_PER_CHUNK;
}

/**
 * Runs one call into the library, which may take only `roomBytes` more memory and a little to spare. It inflates a
 * chunk for as long as the stream goes on, and offers no limit but a failed allocation. h5wasm hides its memory
 * object, so the method is replaced on the prototype; `call` is synchronous, so nothing else sees that.
 */
export function withinMemory<T>(call: () => T, roomBytes = 0): T {
  const { prototype } = WebAssembly.Memory;
  const { grow } = prototype;
  let room = roomBytes + SPARE_BYTES;
  let wasRefused = false;
  prototype.grow = function (this: WebAssembly.Memory, pages: number): number {
    wasRefused = pages * PAGE_BYTES > room;
    if (wasRefused) throw new RangeError('There is no room left.');
    room -= pages * PAGE_BYTES;
    return grow.call(this, pages);
  };
  try {
    return call();
  } catch (error) {
    throw wasRefused ? damaged('it inflates past the size limit that its own header sets') : error;
  } finally {
    prototype.grow = grow;
  }
}
