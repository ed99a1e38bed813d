import { crc32 } from 'node:zlib';
import { InputError } from '../../core/errors.ts';
import { asBuffer, hasSignature } from '../io/bytes.ts';
import { cutShort, damaged } from '../io/messages.ts';
import { inflate } from './inflate.ts';
import { quoted } from './messages.ts';

export interface ZipEntry {
  readonly name: string;
  readonly isDeflated: boolean;
  /** As stored, so that the caller can look at its start before unpacking the rest. */
  readonly data: Uint8Array;
  readonly checksum: number;
}

const IN_ZIP64_FIELD = 0xffffffff;
const MOST_ENTRIES = 2000;

/** Sizes and offsets that do not fit 32 bits follow in an extra field, in this same order. */
function widen(numbers: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let taken = 0;
  return numbers.map((value) =>
    value === IN_ZIP64_FIELD ? Number(extra.readBigUInt64LE(at + 4 + 8 * taken++)) : value,
  );
}

/** The entries of the central directory. Libraries unpack an entry whole, however far it inflates. */
export function listZip(bytes: Uint8Array): ZipEntry[] {
  const zip = asBuffer(bytes);
  const end = zip.lastIndexOf('PK\x05\x06', -22, 'latin1');
  if (end < 0) throw cutShort('the archive');
  const end64 = hasSignature(zip, 'PK\x06\x07', end - 20) ? Number(zip.readBigUInt64LE(end - 12)) : null;
  const count = zip.readUInt16LE(end + 10);
  if (count > MOST_ENTRIES) {
    throw new InputError(`it is an archive of over ${MOST_ENTRIES} files. Unpack it, and open the folder.`);
  }
  let at = end64 === null ? zip.readUInt32LE(end + 16) : Number(zip.readBigUInt64LE(end64 + 48));
  return Array.from({ length: count }, () => {
    const record = zip.subarray(at);
    if (record.length < 46 || !hasSignature(record, 'PK\x01\x02')) throw damaged('its list of contents is broken');
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((offset) => record.readUInt16LE(offset));
    at += 46 + nameLength + extraLength + commentLength;
    const method = record.readUInt16LE(10);
    if (record[8] & 1 || (method !== 0 && method !== 8)) {
      throw new InputError('the archive is encrypted or packed in an unusual way. Unpack it, and open the folder.');
    }
    const narrow = [24, 20, 42].map((offset) => record.readUInt32LE(offset));
    const [, size, local] = widen(narrow, record.subarray(46 + nameLength, 46 + nameLength + extraLength));
    if (local + 30 > zip.length) throw damaged('its list of contents is broken');
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    return {
      name: record.toString('utf8', 46, 46 + nameLength),
      isDeflated: method === 8,
      data: zip.subarray(start, start + size),
      checksum: record.readUInt32LE(16),
    };
  });
}

/** An entry's contents, checked against its checksum. `mostBytes` comes from a checked header, where there is one. */
export function unpack({ name, isDeflated, data, checksum }: ZipEntry, mostBytes?: number): Uint8Array {
  const bytes = isDeflated ? inflate(data, 'raw', mostBytes) : data;
  if (crc32(bytes) !== checksum) throw damaged(`${quoted(name)} does not match its checksum`);
  return bytes;
}
