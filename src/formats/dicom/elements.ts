import { viewOf } from '../io/bytes.ts';
import { LimitError } from '../io/limits.ts';
import { cutShort, damaged } from '../io/messages.ts';

export const ITEM = 0xfffee000;
const ITEM_END = 0xfffee00d;
export const SEQUENCE_END = 0xfffee0dd;
const UNDEFINED_LENGTH = 0xffffffff;
const FIRST_PIXEL_TAG = 0x7fe00008;
const LONG_FORMS = new Set(['OB', 'OD', 'OF', 'OL', 'OV', 'OW', 'SQ', 'SV', 'UC', 'UN', 'UR', 'UT', 'UV']);
const DEEPEST_NESTING = 32;
const MOST_ELEMENTS = 2 ** 22;

export interface Encoding {
  readonly isExplicit: boolean;
  readonly littleEndian: boolean;
}

export const IMPLICIT: Encoding = { isExplicit: false, littleEndian: true };

export interface Element {
  readonly tag: number;
  /** Empty where the file does not say. */
  readonly vr: string;
  /** A view of the file. Only pixel data may be shorter than it claims. */
  readonly value: Uint8Array;
  /** How many bytes it claims. It means nothing if the element is delimited. */
  readonly length: number;
  /** It ends at a delimiter, as compressed pixel data does. */
  readonly isDelimited: boolean;
}

const isLetter = (byte: number): boolean => byte >= 65 && byte <= 90;

/** Whether the element at the start of `bytes` names its value representation. */
export const looksExplicit = (bytes: Uint8Array): boolean => isLetter(bytes[4]) && isLetter(bytes[5]);

/**
 * Steps through the elements of a data set, or the items of a sequence, and copies nothing. The reader in dcmjs
 * converts every element and inflates without a bound, so a header could not be checked before it is trusted.
 */
export class ElementReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #encoding: Encoding;
  #elementsRead = 0;
  #offset = 0;

  constructor(bytes: Uint8Array, encoding: Encoding) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#encoding = encoding;
  }

  get rest(): Uint8Array {
    return this.#bytes.subarray(this.#offset);
  }

  get isDone(): boolean {
    return this.#offset >= this.#bytes.length;
  }

  next(): Element {
    const { tag, vr, length } = this.#header(this.#encoding);
    const start = this.#offset;
    const isDelimited = length === UNDEFINED_LENGTH;
    const isPixels = tag >= FIRST_PIXEL_TAG && tag < ITEM;
    // Nothing after the pixel data is needed, and its fragments are walked only when they are decoded.
    if (isPixels && isDelimited) this.#offset = this.#bytes.length + 8;
    else if (isPixels) this.#offset += length;
    else this.#skip(tag, vr, length, this.#encoding, 0);
    const end = isDelimited ? this.#offset - 8 : this.#offset;
    return { tag, vr, value: this.#bytes.subarray(start, end), length, isDelimited };
  }

  #header({ isExplicit, littleEndian }: Encoding): { tag: number; vr: string; length: number } {
    const bytes = this.#bytes;
    const view = this.#view;
    const at = this.#offset;
    if (at + 8 > bytes.length) throw cutShort('the DICOM header');
    if (++this.#elementsRead > MOST_ELEMENTS) {
      throw new LimitError('it is too large: its header has more elements than the limit. Save fewer frames in it.');
    }
    const tag = view.getUint16(at, littleEndian) * 0x10000 + view.getUint16(at + 2, littleEndian);
    this.#offset += 8;
    // Some writers lapse into the implicit form inside an explicit file.
    if (!isExplicit || tag >= ITEM || !isLetter(bytes[at + 4]) || !isLetter(bytes[at + 5])) {
      return { tag, vr: '', length: view.getUint32(at + 4, littleEndian) };
    }
    const vr = String.fromCharCode(bytes[at + 4], bytes[at + 5]);
    if (!LONG_FORMS.has(vr)) return { tag, vr, length: view.getUint16(at + 6, littleEndian) };
    if (at + 12 > bytes.length) throw cutShort('the DICOM header');
    this.#offset += 4;
    return { tag, vr, length: view.getUint32(at + 8, littleEndian) };
  }

  #skip(tag: number, vr: string, length: number, outer: Encoding, depth: number): void {
    if (length !== UNDEFINED_LENGTH) {
      this.#offset += length;
      if (this.#offset > this.#bytes.length) throw cutShort('the DICOM header');
      return;
    }
    if (depth > DEEPEST_NESTING) throw damaged('its sequences nest without end');
    const encoding = vr === 'UN' ? IMPLICIT : outer;
    for (;;) {
      const inner = this.#header(encoding);
      if (inner.tag === (tag === ITEM ? ITEM_END : SEQUENCE_END)) return;
      this.#skip(inner.tag, inner.vr, inner.length, encoding, depth + 1);
    }
  }
}
