import { createHash } from 'node:crypto';
import { chunksOf, type Contents } from '../formats/io/contents.ts';

function sha256(contents: Contents): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(contents)) hash.update(chunk);
  return hash.digest('hex');
}

/** One file's SHA-256. For a series, the SHA-256 of its files' sorted checksums, so that their order does not matter. */
export function checksumOf(contents: readonly Contents[]): string {
  const sums = contents.map(sha256);
  return sums.length === 1 ? sums[0] : sha256(Buffer.from(sums.sort().join('\n')));
}
