import { asBuffer, bytesPerNumber, hasSignature, type NumberType, readNumbers } from '../io/bytes.ts';
import { type Contents, load, loadPart, partOf } from '../io/contents.ts';
import { inflate } from '../io/inflate.ts';
import { LimitError, MAX_FRAMES } from '../io/limits.ts';
import { CutShortError, damaged } from '../io/messages.ts';
import { type Element, ElementReader, type Encoding, IMPLICIT, ITEM, looksExplicit } from './elements.ts';
import { type TagName, TAGS } from './tags.ts';

export const SYNTAX = {
  implicit: '1.2.840.10008.1.2',
  explicit: '1.2.840.10008.1.2.1',
  deflated: '1.2.840.10008.1.2.1.99',
  bigEndian: '1.2.840.10008.1.2.2',
};

const WANTED = new Set<number>(Object.values(TAGS).map(([tag]) => tag));
const BINARY: Readonly<Record<string, NumberType>> = {
  US: 'uint16',
  OW: 'uint16',
  SS: 'int16',
  UL: 'uint32',
  SL: 'int32',
  FL: 'float32',
  FD: 'float64',
};
const LONGEST_TEXT = 2 ** 21;
/** Most headers end within this. A longer one is read again, in steps that grow by the ratio below. */
const FIRST_READ_BYTES = 2 ** 14;
const READ_GROWTH_RATIO = 8;

/** The elements of TAGS in a file or in one item of a sequence. Values are decoded when they are asked for. */
export class Dataset {
  readonly encoding: Encoding;
  readonly #elements = new Map<number, Element>();
  readonly #sequences = new Map<TagName, Dataset[]>();

  constructor(elements: Iterable<Element>, encoding: Encoding) {
    this.encoding = encoding;
    for (const element of elements) {
      if (WANTED.has(element.tag)) this.#elements.set(element.tag, element);
      // Only padding and signatures follow the pixels.
      if (element.tag >= TAGS.FloatPixelData[0] && element.tag <= TAGS.PixelData[0]) break;
    }
  }

  element(name: TagName): Element | undefined {
    return this.#elements.get(TAGS[name][0]);
  }

  /** For codes, dates and UIDs, which are ASCII. It is empty if the element is missing. */
  code(name: TagName): string {
    const value = this.element(name)?.value.subarray(0, LONGEST_TEXT);
    return value ? asBuffer(value).toString('latin1').replaceAll('\0', '').trim() : '';
  }

  /** Empty if the element is missing or blank. What is not a number is NaN. */
  numbers(name: TagName): number[] {
    const element = this.element(name);
    if (!element) return [];
    const isUnknown = element.vr === '' || element.vr === 'UN';
    const type = BINARY[isUnknown ? TAGS[name][1] : element.vr];
    if (!type) {
      const text = this.code(name);
      // Writers that follow their locale put a decimal comma here.
      return text ? text.split('\\').map((part) => Number(part.trim().replace(',', '.') || NaN)) : [];
    }
    const count = Math.floor(Math.min(element.value.length, LONGEST_TEXT) / bytesPerNumber(type));
    return [...readNumbers(element.value, type, count, isUnknown || this.encoding.littleEndian)];
  }

  number(name: TagName): number | undefined {
    return this.numbers(name).at(0);
  }

  items(name: TagName): Dataset[] {
    const element = this.element(name);
    if (!element) return [];
    const encoding = element.vr === 'UN' ? IMPLICIT : this.encoding;
    const items =
      this.#sequences.get(name) ??
      itemValues(element, encoding).map((item) => new Dataset(elementsIn(item, encoding), encoding));
    this.#sequences.set(name, items);
    return items;
  }
}

function* elementsIn(bytes: Uint8Array, encoding: Encoding): Generator<Element> {
  for (const reader = new ElementReader(bytes, encoding); !reader.isDone;) yield reader.next();
}

/** Refuses what follows `count` items of a sequence, or fragments of pixel data, unless it can be one more. */
export function checkItem(tag: number, count: number): void {
  if (tag !== ITEM) throw damaged('a DICOM sequence holds something other than items');
  if (count > MAX_FRAMES) {
    throw new LimitError(`it is too large: it has over ${MAX_FRAMES} frames or fragments. Save fewer frames in it.`);
  }
}

/** The contents of a sequence's items. */
function itemValues({ value }: Element, encoding: Encoding): Uint8Array[] {
  const values: Uint8Array[] = [];
  for (const item of elementsIn(value, encoding)) {
    checkItem(item.tag, values.length);
    values.push(item.value);
  }
  return values;
}

export interface PixelData extends Pick<Element, 'vr' | 'isDelimited'> {
  /** It may be shorter than it claims. If it is delimited, it runs to the end of the file. */
  readonly contents: Contents;
}

export interface DicomFile {
  readonly dataset: Dataset;
  readonly syntax: string;
  readonly pixels?: PixelData;
  /** After inflating. */
  readonly byteCount: number;
}

/** Parses as much of a file as `start` holds. */
function parseStart(start: Uint8Array, contents: Contents): DicomFile {
  const metaEncoding = { isExplicit: true, littleEndian: true };
  const reader = new ElementReader(start.subarray(hasSignature(start, 'DICM', 128) ? 132 : 0), metaEncoding);
  const meta: Element[] = [];
  while (hasSignature(reader.rest, '\x02\0') && meta.length < 100) meta.push(reader.next());
  const syntax = new Dataset(meta, metaEncoding).code('TransferSyntaxUID');
  const stored = partOf(contents, start.length - reader.rest.length);
  const inflated = syntax === SYNTAX.deflated && reader.rest.length > 1 ? inflate(load(stored), 'raw') : undefined;
  const header = inflated ?? reader.rest;
  const body = inflated ?? stored;
  // Files are often labelled with the wrong one of the two little-endian syntaxes, so the first element decides.
  const encoding = { isExplicit: looksExplicit(header), littleEndian: syntax !== SYNTAX.bigEndian };
  const dataset = new Dataset(elementsIn(header, encoding), encoding);
  const file = { dataset, syntax, byteCount: body.length };
  const element =
    dataset.element('PixelData') ?? dataset.element('FloatPixelData') ?? dataset.element('DoubleFloatPixelData');
  if (!element) return file;
  const { vr, isDelimited, value, length } = element;
  const offset = value.byteOffset - header.byteOffset;
  return {
    ...file,
    pixels: { vr, isDelimited, contents: partOf(body, offset, isDelimited ? Infinity : offset + length) },
  };
}

/** Reads a file with or without its preamble and its meta information. Its pixels stay where they are. */
export function parseDicom(contents: Contents): DicomFile {
  for (let length = FIRST_READ_BYTES; length < contents.length; length *= READ_GROWTH_RATIO) {
    try {
      const file = parseStart(loadPart(contents, 0, length), contents);
      if (file.pixels) return file;
    } catch (error) {
      if (!(error instanceof CutShortError)) throw error;
    }
  }
  return parseStart(load(contents), contents);
}
