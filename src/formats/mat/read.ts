import { readHdf5 } from '../hdf5/read.ts';
import type { StoredScan } from '../scan/layout.ts';
import { readNamedArray } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';
import { listVersion5 } from './version5.ts';
import { listVersion73 } from './version73.ts';

export async function readMat(bytes: Uint8Array, context: ReadContext): Promise<StoredScan> {
  const isHdf5 = bytes[124] === 2 || bytes[125] === 2;
  if (!isHdf5) return readNamedArray(listVersion5(bytes), context);
  return readHdf5(bytes, (file) => readNamedArray(listVersion73(file), context));
}
