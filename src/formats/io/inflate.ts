import { pipeline, Readable } from 'node:stream';
import { constants, createUnzip, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { InputError } from '../../core/errors.ts';
import { chunksOf, type Contents } from './contents.ts';
import { formatBytes, LimitError, MAX_INFLATED_BYTES } from './limits.ts';
import { cutShort, damaged } from './messages.ts';

const INFLATERS = { zlib: inflateSync, gzip: gunzipSync, raw: inflateRawSync };
type Wrapper = keyof typeof INFLATERS;

/** Deflate cannot do better than this. */
const BEST_RATIO = 1032;
const INFLATED_CHUNK_BYTES = 2 ** 20;

const pastItsHeader = (): InputError => damaged('it inflates past the size limit that its own header sets');

function inflateFailure(error: unknown): InputError {
  const isCutShort = (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR';
  return isCutShort ? cutShort('the compressed data') : damaged('its compressed data cannot be unpacked');
}

/** Inflates a whole stream. It stops as soon as that outgrows `mostBytes`, which comes from a checked header. */
export function inflate(bytes: Uint8Array, wrapper: Wrapper, mostBytes?: number): Uint8Array {
  const maxOutputLength = Math.max(1, mostBytes ?? MAX_INFLATED_BYTES);
  // One chunk that holds it all spares the copy that joining chunks would need. Untouched pages cost nothing.
  const chunkSize = Math.min(maxOutputLength, bytes.length * BEST_RATIO) + constants.Z_MIN_CHUNK;
  try {
    return INFLATERS[wrapper](bytes, { maxOutputLength, chunkSize });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw inflateFailure(error);
    if (mostBytes !== undefined) throw pastItsHeader();
    throw new LimitError(
      `it is too large: it inflates past the limit of ${formatBytes(MAX_INFLATED_BYTES)}. Save it uncompressed.`,
    );
  }
}

/** `inflate` for a gzip or zlib stream that is never held whole. */
export async function* inflateChunks(contents: Contents, mostBytes: number): AsyncGenerator<Uint8Array> {
  const unzip = createUnzip({ chunkSize: INFLATED_CHUNK_BYTES });
  // A failure of either stream also ends the loop below, which reports it.
  pipeline(Readable.from(chunksOf(contents)), unzip, () => undefined);
  let inflatedBytes = 0;
  try {
    for await (const chunk of unzip as AsyncIterable<Uint8Array>) {
      inflatedBytes += chunk.length;
      if (inflatedBytes > mostBytes) throw pastItsHeader();
      yield chunk;
    }
  } catch (error) {
    throw error instanceof InputError ? error : inflateFailure(error);
  }
}

/** At least the first `wantedBytes` of a stream, if it has so many: enough to read a header before trusting the rest. */
export function inflateStart(bytes: Uint8Array, wrapper: Wrapper, wantedBytes: number): Uint8Array {
  try {
    for (let taken = 512; ; taken *= 2) {
      const start = INFLATERS[wrapper](bytes.subarray(0, taken), {
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: MAX_INFLATED_BYTES,
      });
      if (start.length >= wantedBytes || taken >= bytes.length) return start;
    }
  } catch {
    throw damaged('its compressed data cannot be unpacked');
  }
}
