import { zipSync } from 'fflate';
import { InputError } from '../../core/errors.ts';
import type { Scan } from '../../core/scan.ts';
import { inflateStart } from '../io/inflate.ts';
import { checkShape } from '../io/limits.ts';
import { listZip, unpack, type ZipEntry } from '../io/zip.ts';
import type { StoredScan } from '../scan/layout.ts';
import { readNamedArray, SPACING_VARIABLE, type NamedArray } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';
import { encodeNpy, LONGEST_HEADER, readNpyArray, readNpyHeader, writeNpy } from './npy.ts';

function namedArray(entry: ZipEntry): NamedArray[] {
  const { name, isDeflated, data } = entry;
  const { shape, type, bytesPerValue } = readNpyHeader(isDeflated ? inflateStart(data, 'raw', LONGEST_HEADER) : data);
  if (!type) return [];
  const load: NamedArray['load'] = (notices) => {
    const mostBytes = LONGEST_HEADER + checkShape(shape, bytesPerValue) * bytesPerValue;
    return readNpyArray(unpack(entry, mostBytes), notices);
  };
  return [{ name: name.slice(0, -'.npy'.length), shape, load }];
}

export function readNpz(bytes: Uint8Array, context: ReadContext): StoredScan {
  const entries = listZip(bytes);
  const arrays = entries.filter(({ name }) => name.endsWith('.npy') && !name.startsWith('__MACOSX/'));
  if (arrays.length > 0) return readNamedArray(arrays.flatMap(namedArray), context);
  if (entries.some(({ name }) => name === 'xl/workbook.bin' || name === 'content.xml')) {
    throw new InputError('it is a spreadsheet of a kind that is not read. Save it as .xlsx or CSV.');
  }
  throw new InputError('it is a ZIP archive with no NumPy arrays. Unpack it, and open the folder.');
}

export function writeNpz(scan: Scan): Uint8Array {
  const { spacingMm } = scan.frames[0];
  const spacing = spacingMm && encodeNpy([spacingMm.length], [Float64Array.from(spacingMm)]);
  return zipSync(
    { 'image.npy': writeNpy(scan), ...(spacing && { [`${SPACING_VARIABLE}.npy`]: spacing }) },
    { level: 1 },
  );
}
