import { bytesPerNumber, type Numbers, type NumberType, readNumbers, viewOf } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/messages.ts';

export const HEADER_BYTES = 128;
export const ELEMENT = { int8: 1, int32: 5, uint32: 6, float32: 7, float64: 9, matrix: 14, compressed: 15, utf8: 16 };
export const CLASS = { cell: 1, struct: 2, char: 4, sparse: 5, double: 6, single: 7, uint64: 15 };

const NUMBER_TYPES: Readonly<Record<number, NumberType>> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};

export interface Element {
  readonly type: number;
  readonly data: Uint8Array;
}

/** Steps through the tagged data elements of a version 5 to 7 file, or of one matrix in it. */
export class ElementReader {
  readonly littleEndian: boolean;
  readonly #bytes: Uint8Array;
  #offset = 0;

  constructor(bytes: Uint8Array, littleEndian: boolean) {
    this.#bytes = bytes;
    this.littleEndian = littleEndian;
  }

  get isDone(): boolean {
    return this.#offset >= this.#bytes.length;
  }

  next(): Element {
    const start = this.#offset;
    if (start + 8 > this.#bytes.length) throw cutShort('a variable');
    const view = viewOf(this.#bytes);
    const tag = view.getUint32(start, this.littleEndian);
    // Up to four bytes of data fit inside the tag, with their count in its upper half.
    if (tag >>> 16 !== 0) {
      this.#offset += 8;
      return { type: tag & 0xffff, data: this.#bytes.subarray(start + 4, start + 4 + Math.min(4, tag >>> 16)) };
    }
    const length = view.getUint32(start + 4, this.littleEndian);
    if (start + 8 + length > this.#bytes.length) throw cutShort('a variable');
    this.#offset += 8 + (tag === ELEMENT.compressed ? length : Math.ceil(length / 8) * 8);
    return { type: tag, data: this.#bytes.subarray(start + 8, start + 8 + length) };
  }

  /** MATLAB stores numbers in the smallest type that holds them, whatever their class. */
  nextNumbers(): Numbers {
    const { type, data } = this.next();
    const stored = NUMBER_TYPES[type];
    if (!stored) throw damaged('a matrix holds something other than numbers');
    return readNumbers(data, stored, Math.floor(data.length / bytesPerNumber(stored)), this.littleEndian);
  }
}
