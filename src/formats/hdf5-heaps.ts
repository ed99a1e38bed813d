import { asBuffer } from './bytes.ts';
import { damaged } from './messages.ts';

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
