import { asBuffer, hasSignature, readNumbers } from '../io/bytes.ts';
import { type Contents, load } from '../io/contents.ts';

const BYTE_ORDER_MARKS = [
  ['\xff\xfe\0\0', 4, true],
  ['\0\0\xfe\xff', 4, false],
  ['\xff\xfe', 2, true],
  ['\xfe\xff', 2, false],
] as const;

/** Digits and separators are ASCII, so UTF-16 and UTF-32 without a mark show in where the zero bytes fall. */
function codeUnits(bytes: Uint8Array): { size: number; littleEndian: boolean } {
  const mark = BYTE_ORDER_MARKS.find(([signature]) => hasSignature(bytes, signature));
  if (mark) return { size: mark[1], littleEndian: mark[2] };
  const start = bytes.subarray(0, 4096);
  const isZero = [0, 1, 2, 3].map(
    (place) => start.filter((byte, i) => i % 4 === place && byte === 0).length > start.length / 8,
  );
  const zeros = isZero.filter(Boolean).length;
  return { size: zeros === 3 ? 4 : zeros === 2 ? 2 : 1, littleEndian: !isZero[0] };
}

/** Text that is not Unicode is read as Latin-1. Numbers are the same in every legacy code page; only titles differ. */
export function decodeText(contents: Contents): string {
  const bytes = load(contents);
  const { size, littleEndian } = codeUnits(bytes);
  if (size > 1) {
    const units = readNumbers(bytes, size === 2 ? 'uint16' : 'uint32', Math.floor(bytes.length / size), littleEndian);
    return asBuffer(size === 2 ? units : new Uint16Array(units)).toString('utf16le');
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return asBuffer(bytes.subarray(hasSignature(bytes, '\xef\xbb\xbf') ? 3 : 0)).toString('latin1');
  }
}
