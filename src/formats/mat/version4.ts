import { asBuffer, bytesPerNumber, readNumbers, type Numbers, type NumberType } from '../io/bytes.ts';
import { checkShape } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { mat4Header } from '../io/signatures.ts';
import { magnitudes } from '../io/values.ts';
import type { StoredScan } from '../scan/layout.ts';
import { readNamedArray, type NamedArray } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';
import { matlabAxes, MOST_ARRAYS } from './matrix.ts';

/** By the tens digit of a matrix's type. Its last digit is 0 for numbers, 1 for text and 2 for a sparse matrix. */
const TYPES: readonly NumberType[] = ['float64', 'float32', 'int32', 'int16', 'uint16', 'uint8'];
const HEADER_BYTES = 20;

/** Stored as columns of rows, of columns and of values, counted from one. A last entry gives the size. */
function sparseMatrix(name: string, entries: Numbers, [count, parts]: readonly number[]): NamedArray {
  const shape = [entries[count - 1], entries[2 * count - 1]];
  const load: NamedArray['load'] = (notices) => {
    const dense = new Float64Array(checkShape(shape, 8));
    const stored = entries.subarray(2 * count, 3 * count);
    const values = parts > 3 ? magnitudes(stored, entries.subarray(3 * count), notices) : stored;
    for (let i = 0; i < count - 1; i++) {
      const row = entries[i] - 1;
      const column = entries[count + i] - 1;
      if (!(row >= 0 && row < shape[0] && column >= 0 && column < shape[1]))
        throw damaged('a sparse matrix is inconsistent');
      dense[column * shape[0] + row] = values[i];
    }
    return { values: dense, axes: matlabAxes(shape, notices) };
  };
  return { name, shape, load };
}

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
    if (kind % 10 === 2) arrays.push(sparseMatrix(name, part(0), shape));
    rest = data.subarray(byteCount);
  }
  return readNamedArray(arrays, context);
}
