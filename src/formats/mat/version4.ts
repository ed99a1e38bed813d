import { asBuffer, bytesPerNumber, type Numbers, type NumberType, readNumbers } from '../io/bytes.ts';
import { checkShape } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { mat4Header } from '../io/signatures.ts';
import { magnitudes } from '../io/values.ts';
import type { StoredScan } from '../scan/layout.ts';
import { type NamedArray, readNamedArray } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';
import { matlabAxes, MOST_ARRAYS } from './matrix.ts';

/** By the tens digit of a matrix's type. Its last digit is 0 for numbers, 1 for text and 2 for a sparse matrix. */
const TYPES: readonly NumberType[] = ['float64', 'float32', 'int32', 'int16', 'uint16', 'uint8'];
const HEADER_BYTES = 20;

/** Version 4, which instruments still write: each matrix is five numbers, its name and its values. */
export function readMat4(bytes: Uint8Array, context: ReadContext): StoredScan {
  const arrays: NamedArray[] = [];
  for (let rest = bytes, seen = 0; rest.length > 0 && seen < MOST_ARRAYS; seen++) {
    const header = mat4Header(rest);
    if (!header) throw damaged('it holds an element that is no variable');
    const { kind, shape, isComplex, nameLength, littleEndian } = header;
    const type = TYPES[Math.floor(kind / 10)];
    const partBytes = shape[0] * shape[1] * bytesPerNumber(type);
    const data = rest.subarray(HEADER_BYTES + nameLength);
    const byteCount = partBytes * (isComplex ? 2 : 1);
    if (data.length < byteCount) throw cutShort('a variable');
    const part = (index: number): Numbers =>
      readNumbers(data.subarray(index * partBytes), type, checkShape(shape, bytesPerNumber(type)), littleEndian);
    const load: NamedArray['load'] = (notices) => ({
      values: isComplex ? magnitudes(part(0), part(1), notices) : part(0),
      axes: matlabAxes(shape, notices),
    });
    const name = asBuffer(rest).toString('latin1', HEADER_BYTES, HEADER_BYTES + nameLength - 1);
    if (kind % 10 === 0) arrays.push({ name, shape, load });
    rest = data.subarray(byteCount);
  }
  return readNamedArray(arrays, context);
}
