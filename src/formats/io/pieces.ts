import { cutShort } from './messages.ts';

/**
 * Cuts a stream into `count` pieces of `pieceBytes`, which begin after `skippedBytes`. Each piece overwrites the one
 * before it. The stream is read to its end, since that is where a compressed one has its checksum.
 */
export async function* piecesOf(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  skippedBytes: number,
  pieceBytes: number,
  count: number,
): AsyncGenerator<Uint8Array> {
  const piece = new Uint8Array(pieceBytes);
  let bytesToSkip = skippedBytes;
  let piecesLeft = count;
  let filled = 0;
  for await (const chunk of chunks) {
    let at = Math.min(bytesToSkip, chunk.length);
    bytesToSkip -= at;
    while (at < chunk.length && piecesLeft > 0) {
      const part = chunk.subarray(at, at + pieceBytes - filled);
      piece.set(part, filled);
      at += part.length;
      filled = (filled + part.length) % pieceBytes;
      if (filled > 0) continue;
      piecesLeft--;
      yield piece;
    }
  }
  if (piecesLeft > 0) throw cutShort('the pixel data');
}
