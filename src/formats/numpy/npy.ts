import { InputError } from '../../core/errors.ts';
import type { Scan } from '../../core/scan.ts';
import {
  asBuffer,
  hasSignature,
  joinBytes,
  type Numbers,
  numberType,
  type NumberType,
  readNumbers,
} from '../io/bytes.ts';
import { checkShape } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { magnitudes } from '../io/values.ts';
import { type Axis, columnMajor, rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import { withFrames } from '../scan/named-arrays.ts';
import type { ReadContext } from '../scan/reader.ts';

const MAGIC = '\x93NUMPY';
const KINDS = { b: 'uint', u: 'uint', i: 'int', f: 'float', c: 'float' } as const;
/** NumPy itself reads no header of more than 10,000 bytes. */
export const LONGEST_HEADER = 2 ** 14;

interface NpyHeader {
  readonly shape: number[];
  /** Null for text, objects, records and extended precision. */
  readonly type: NumberType | null;
  readonly bytesPerValue: number;
  readonly isComplex: boolean;
  readonly littleEndian: boolean;
  readonly fortranOrder: boolean;
  readonly dataOffset: number;
}

export function readNpyHeader(bytes: Uint8Array): NpyHeader {
  if (bytes.length < 12) throw cutShort('the NumPy header');
  if (!hasSignature(bytes, MAGIC) || bytes[6] < 1 || bytes[6] > 3) throw damaged('its NumPy version is unknown');
  const buffer = asBuffer(bytes);
  const start = bytes[6] === 1 ? 10 : 12;
  const dataOffset = start + buffer.readUIntLE(8, start - 8);
  if (Math.min(dataOffset, LONGEST_HEADER) > bytes.length) throw cutShort('the NumPy header');
  const text = buffer.toString('latin1', start, Math.min(dataOffset, LONGEST_HEADER)).replaceAll('"', "'");
  const shape = /'shape'\s*:\s*\(([-\d\s,L]*)\)/.exec(text)?.[1];
  const order = /'fortran_order'\s*:\s*(True|False)/.exec(text)?.[1];
  if (shape === undefined || !order) throw damaged('its NumPy header cannot be read');
  const [, byteOrder, kind, size] = /'descr'\s*:\s*'([<>|=]?)([buifc])(\d+)'/.exec(text) ?? [];
  return {
    shape: shape.match(/-?\d+/g)?.map(Number) ?? [],
    type: kind ? numberType(KINDS[kind as keyof typeof KINDS], Number(size) * (kind === 'c' ? 4 : 8)) : null,
    bytesPerValue: Number(size),
    isComplex: kind === 'c',
    littleEndian: byteOrder !== '>',
    fortranOrder: order === 'True',
    dataOffset,
  };
}

export function readNpyArray(bytes: Uint8Array, notices: string[]): { values: Numbers; axes: Axis[] } {
  const { shape, type, bytesPerValue, isComplex, littleEndian, fortranOrder, dataOffset } = readNpyHeader(bytes);
  if (!type) {
    throw new InputError('it holds no numeric matrix of a known type. Save the image with astype(numpy.float32).');
  }
  const count = checkShape(shape, bytesPerValue);
  const numbers = readNumbers(bytes.subarray(dataOffset), type, isComplex ? 2 * count : count, littleEndian);
  if (hasSignature(bytes, MAGIC, dataOffset + count * bytesPerValue)) {
    notices.push('Several arrays were saved one after another. Only the first was read.');
  }
  const axes = (fortranOrder ? columnMajor : rowMajor)(shape.map((length) => ({ length })));
  return { values: isComplex ? magnitudes(numbers, 'interleaved', notices) : numbers, axes: withFrames(axes, notices) };
}

export function readNpy(bytes: Uint8Array, { notices }: ReadContext): StoredScan {
  return readNpyArray(bytes, notices);
}

export function encodeNpy(shape: readonly number[], parts: readonly (Float32Array | Float64Array)[]): Uint8Array {
  const lengths = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '<f${parts[0].BYTES_PER_ELEMENT}', 'fortran_order': False, 'shape': (${lengths}), }`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const header = Buffer.from(`${MAGIC}\x01\0\0\0${fields.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  return joinBytes([header, ...parts]);
}

export function writeNpy({ frames }: Scan): Uint8Array {
  const { shape } = frames[0];
  const seriesShape = [frames.length, ...(shape.length === 2 ? [1] : []), ...shape];
  return encodeNpy(
    frames.length === 1 ? shape : seriesShape,
    frames.map(({ data }) => data),
  );
}
