import { createHash } from 'node:crypto';

const sha256 = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** One file's SHA-256. For a series, the SHA-256 of its files' sorted checksums, so that their order does not matter. */
export function checksumOf(contents: readonly Uint8Array[]): string {
  const sums = contents.map(sha256);
  return sums.length === 1 ? sums[0] : sha256(sums.sort().join('\n'));
}
