import { asBuffer, joinBytes, toArrayBuffer } from '../io/bytes.ts';
import { singleLine } from '../io/messages.ts';
import type { Dataset } from './dataset.ts';
import { type TagName, TAGS } from './tags.ts';

const LONGEST_TEXT = 1024;

function implicitElement(name: TagName, value: Uint8Array): Uint8Array[] {
  const [tag] = TAGS[name];
  return [asBuffer(Uint16Array.of(tag >>> 16, tag & 0xffff)), asBuffer(Uint32Array.of(value.length)), value];
}

/** dcmjs knows the character sets and their ISO 2022 escapes. It gets a data set of the one element. */
async function decodeWithLibrary(name: TagName, value: Uint8Array, characterSet: Uint8Array): Promise<string | null> {
  const { default: dcmjs } = await import('dcmjs');
  dcmjs.log.setLevel('silent', false);
  const file = joinBytes([...implicitElement('SpecificCharacterSet', characterSet), ...implicitElement(name, value)]);
  const { dict } = dcmjs.data.DicomMessage.readFile(toArrayBuffer(file), {
    allowMissingHeader: true,
    ignoreErrors: true,
  });
  const decoded = dict[TAGS[name][0].toString(16).toUpperCase().padStart(8, '0')]?._rawValue;
  return decoded === undefined ? null : [decoded].flat().join('\\');
}

/** Corrects the names of character sets as scanners misspell them. Those of East Asia have a term only under ISO 2022. */
function standardTerms(declared: string): string {
  const spelt = declared.toUpperCase().replace(/ISO[-_ ]?IR[-_ ]?(\d+)/g, 'ISO_IR $1');
  return spelt.replace(/ISO_IR (149|58|87|159)\b/g, 'ISO 2022 IR $1');
}

async function decode(dataset: Dataset, name: TagName, value: Uint8Array): Promise<string> {
  const isAscii = value.every((byte) => byte < 128 && byte !== 0x1b);
  const characterSet = standardTerms(dataset.code('SpecificCharacterSet').slice(0, 200));
  const isDeclared = characterSet !== '' && characterSet !== 'ISO_IR 192';
  const decoded = !isAscii && isDeclared && (await decodeWithLibrary(name, value, Buffer.from(characterSet)));
  if (decoded) return decoded;
  // Files that declare nothing hold UTF-8 or Latin-1 in practice.
  const utf8 = asBuffer(value).toString('utf8');
  return characterSet === '' && utf8.includes('\ufffd') ? asBuffer(value).toString('latin1') : utf8;
}

/** A name or a description, in the file's character set. It is empty if the element is missing. */
export async function readText(dataset: Dataset, name: TagName): Promise<string> {
  const value = dataset.element(name)?.value.subarray(0, LONGEST_TEXT);
  return value ? singleLine(await decode(dataset, name, value)).trim() : '';
}
