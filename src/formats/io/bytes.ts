import { cutShort } from './messages.ts';

const ARRAYS = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type NumberType = keyof typeof ARRAYS;
export type Numbers =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export function bytesPerNumber(type: NumberType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

export function numberType(kind: 'int' | 'uint' | 'float', bits: number): NumberType | null {
  const name = `${kind}${bits}`;
  return name in ARRAYS ? (name as NumberType) : null;
}

function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

/** The first `count` numbers in `bytes`. It is a view, not a copy, wherever alignment and byte order allow. */
export function readNumbers(bytes: Uint8Array, type: NumberType, count: number, littleEndian = true): Numbers {
  const size = bytesPerNumber(type);
  if (bytes.length < count * size) throw cutShort('the pixel data');
  let own = bytes.subarray(0, count * size);
  if (size > 1 && (!littleEndian || own.byteOffset % size !== 0)) own = new Uint8Array(own);
  if (size > 1 && !littleEndian) asBuffer(own)[size === 2 ? 'swap16' : size === 4 ? 'swap32' : 'swap64']();
  const numbers = new ARRAYS[type](own.buffer as ArrayBuffer, own.byteOffset, count);
  const isBig = numbers instanceof BigInt64Array || numbers instanceof BigUint64Array;
  if (!isBig && type !== 'float16') return numbers;
  const converted = isBig ? new Float64Array(count) : new Float32Array(count);
  for (let i = 0; i < count; i++) converted[i] = isBig ? Number(numbers[i]) : halfToNumber(numbers[i]);
  return converted;
}

export function createNumbers(type: NumberType, count: number): Numbers {
  if (type === 'int64' || type === 'uint64') return new Float64Array(count);
  return new ARRAYS[type === 'float16' ? 'float32' : type](count);
}

/** Unsigned samples of up to 16 bits, packed from the high bit down. Each row starts on a byte. */
export function unpackSamples(bytes: Uint8Array, bits: number, rowLength: number, rowCount: number): Uint16Array {
  const rowBytes = Math.ceil((rowLength * bits) / 8);
  if (bytes.length < rowBytes * rowCount) throw cutShort('the pixel data');
  const samples = new Uint16Array(rowLength * rowCount);
  for (let row = 0, target = 0; row < rowCount; row++) {
    for (let i = 0; i < rowLength; i++) {
      const at = row * rowBytes + ((i * bits) >>> 3);
      const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
      samples[target++] = (window >> (24 - bits - ((i * bits) & 7))) & ((1 << bits) - 1);
    }
  }
  return samples;
}

/** The same memory, with Buffer's readers. */
export function asBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

export function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** For libraries that take a whole ArrayBuffer. It copies only if it has to. */
export function toArrayBuffer(bytes: Uint8Array): ArrayBuffer {
  const isWhole = bytes.buffer instanceof ArrayBuffer && bytes.byteLength === bytes.buffer.byteLength;
  return (isWhole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
}

/** Joins into memory of its own, which can be transferred to another thread, as Buffer.concat's pool cannot. */
export function joinBytes(parts: readonly ArrayBufferView[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.byteLength, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(asBuffer(part), offset);
    offset += part.byteLength;
  }
  return joined;
}

/** `signature` has one character per byte. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return [...signature].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}
