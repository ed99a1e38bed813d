import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A Gaussian blob on a floor that differs with the seed, so that no two seeds give the same file. */
export function blob(seed, shape) {
  const [rows, columns] = shape.slice(-2);
  return Float32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, index) => {
    const down = ((Math.floor(index / columns) % rows) - rows / 2) / (rows / 8);
    const across = ((index % columns) - columns / 2) / (columns / 10);
    return Math.exp(-(down ** 2 + across ** 2) / 2) + seed * 1e-5;
  });
}

/** Writes a blob as `blob-SEED.npy`, and gives the path. */
export function writeBlob(folder, seed, shape = [24, 40]) {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`.padEnd(117) + '\n';
  const path = join(folder, `blob-${seed}.npy`);
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1');
  writeFileSync(path, Buffer.concat([start, Buffer.from(blob(seed, shape).buffer)]));
  return path;
}

/** The values of a little-endian float32 NumPy file. */
export function valuesOfNpy(bytes) {
  return new Float32Array(new Uint8Array(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer);
}
