import { pixelCount } from '../../core/image/image.ts';
import { type Numbers, viewOf } from '../io/bytes.ts';
import { inflate, inflateStart } from '../io/inflate.ts';
import { checkShape, formatBytes, LimitError, MAX_ARRAY_BYTES } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { magnitudes } from '../io/values.ts';
import type { NamedArray } from '../scan/named-arrays.ts';
import { CLASS, ELEMENT, ElementReader, HEADER_BYTES } from './elements.ts';
import { DEEPEST_NESTING, denseMatrix, fieldName, matlabAxes, MOST_ARRAYS } from './matrix.ts';

/** Enough for a matrix's flags, size and name. */
const MATRIX_HEADER_BYTES = 1024;
const LOGICAL_FLAG = 0x200;
const COMPLEX_FLAG = 0x800;

interface Matrix {
  readonly name: string;
  readonly classId: number;
  readonly shape: number[];
  readonly flags: number;
  /** Stands just after the name. */
  readonly contents: ElementReader;
}

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split('\0')[0];
const isContainer = ({ classId }: Matrix): boolean => classId === CLASS.cell || classId === CLASS.struct;
const isNumeric = ({ classId }: Matrix): boolean => classId >= CLASS.sparse && classId <= CLASS.uint64;

/** Null for an empty placeholder, and for function handles and objects, which have another layout. */
function openMatrix(data: Uint8Array, littleEndian: boolean): Matrix | null {
  if (data.length === 0) return null;
  const contents = new ElementReader(data, littleEndian);
  const flags = contents.nextNumbers()[0];
  const classId = flags & 0xff;
  if (classId > CLASS.uint64) return null;
  const shape = [...contents.nextNumbers().subarray(0, 64)];
  return { classId, shape, name: textOf(contents.next().data), flags, contents };
}

function readValues({ classId, shape, flags, contents }: Matrix, notices: string[]): Numbers {
  const count = checkShape(shape);
  const sparse = classId === CLASS.sparse && { rows: contents.nextNumbers(), starts: contents.nextNumbers() };
  // MATLAB labels the bytes of a logical sparse matrix as doubles. All of them are ones.
  const real = sparse && flags & LOGICAL_FLAG ? sparse.rows.map(() => 1) : contents.nextNumbers();
  const values = flags & COMPLEX_FLAG ? magnitudes(real, contents.nextNumbers(), notices) : real;
  if (sparse) return denseMatrix(shape, sparse.rows, sparse.starts, values);
  if (values.length !== count) throw damaged('a matrix has more or fewer values than its size says');
  return values;
}

function namedArray(name: string, { shape }: Matrix, open: () => Matrix): NamedArray {
  return {
    name,
    shape,
    load: (notices) => ({ values: readValues(open(), notices), axes: matlabAxes(shape, notices) }),
  };
}

/** Names the members of a struct or a cell array, by their place in the file. */
function memberNames({ classId, shape, contents }: Matrix, name: string): (index: number) => string {
  if (classId === CLASS.cell) return (index) => `${name}{${index + 1}}`;
  const width = contents.nextNumbers()[0];
  const names = contents.next().data;
  const fieldCount = Math.max(1, Math.floor(names.length / width));
  return (index) => {
    const start = (index % fieldCount) * width;
    const field = textOf(names.subarray(start, start + width));
    return fieldName(name, field, Math.floor(index / fieldCount), pixelCount(shape));
  };
}

function collect(matrix: Matrix, name: string, depth: number, found: NamedArray[]): void {
  if (isNumeric(matrix) && pixelCount(matrix.shape) > 1) found.push(namedArray(name, matrix, () => matrix));
  if (!isContainer(matrix) || depth >= DEEPEST_NESTING) return;
  const nameOf = memberNames(matrix, name);
  const { contents } = matrix;
  for (let index = 0; !contents.isDone && found.length < MOST_ARRAYS; index++) {
    const { type, data } = contents.next();
    if (type !== ELEMENT.matrix) throw damaged('a struct or cell array is inconsistent');
    const member = openMatrix(data, contents.littleEndian);
    if (member) collect(member, nameOf(index), depth + 1, found);
  }
}

/** A compressed variable whose header has been read, and whose values have not been unpacked yet. */
function peekCompressed(data: Uint8Array, littleEndian: boolean): { matrix: Matrix | null; byteCount: number } {
  const start = inflateStart(data, 'zlib', MATRIX_HEADER_BYTES);
  if (start.length < 8) throw cutShort('a variable');
  const byteCount = 8 + viewOf(start).getUint32(4, littleEndian);
  return { matrix: openMatrix(start.subarray(8, byteCount), littleEndian), byteCount };
}

function unpack(data: Uint8Array, header: Matrix, byteCount: number, room: number): Matrix {
  if (isNumeric(header) && header.classId !== CLASS.sparse) {
    const mostBytes = MATRIX_HEADER_BYTES + 16 * checkShape(header.shape);
    if (byteCount > mostBytes) throw damaged('a variable is far longer than its size allows');
  }
  if (byteCount > room) {
    throw new LimitError(
      `it is too large: it inflates past the limit of ${formatBytes(MAX_ARRAY_BYTES)}. Save the image in a file of its own.`,
    );
  }
  return (
    openMatrix(inflate(data, 'zlib', byteCount + 8).subarray(8, byteCount), header.contents.littleEndian) ?? header
  );
}

/** Every numeric array, also inside structs and cells. A top-level one is unpacked only once it has been chosen. */
export function listVersion5(bytes: Uint8Array): NamedArray[] {
  const littleEndian = bytes[126] === 'I'.charCodeAt(0);
  const variables = new ElementReader(bytes.subarray(HEADER_BYTES), littleEndian);
  const found: NamedArray[] = [];
  let room = MAX_ARRAY_BYTES + MATRIX_HEADER_BYTES;
  for (let seen = 0; !variables.isDone && seen < MOST_ARRAYS; seen++) {
    const { type, data } = variables.next();
    if (type !== ELEMENT.matrix && type !== ELEMENT.compressed)
      throw damaged('it holds an element that is no variable');
    const packed = type === ELEMENT.compressed ? peekCompressed(data, littleEndian) : null;
    const matrix = packed ? packed.matrix : openMatrix(data, littleEndian);
    // The variable without a name is MATLAB's own store for objects.
    if (!matrix?.name) continue;
    if (!packed) collect(matrix, matrix.name, 0, found);
    else if (isNumeric(matrix))
      found.push(namedArray(matrix.name, matrix, () => unpack(data, matrix, packed.byteCount, room)));
    else if (isContainer(matrix)) {
      collect(unpack(data, matrix, packed.byteCount, room), matrix.name, 0, found);
      room -= packed.byteCount;
    }
  }
  return found;
}
