import { z } from 'zod';
import { InputError } from './errors.ts';

// Files travel to the API as one run of bytes, because Electron's private scheme cannot take a form with files in it:
// four bytes that give the manifest's length, the manifest as JSON, then each file's bytes in turn. The run is sent in
// parts, since Electron holds the body of a request whole, and no buffer there reaches 2 GiB.

const GIGABYTE = 2 ** 30;
/** All the files of one import. Anatomy of 1024³ takes 4 GiB as 32-bit floats. */
export const MAX_IMPORT_BYTES = 4.5 * GIGABYTE;
/** The body of one request. */
export const MAX_UPLOAD_BYTES = 1.5 * GIGABYTE;
const PART_BYTES = 2 ** 23;
const LENGTH_BYTES = 4;

const manifestSchema = z.array(z.object({ name: z.string().min(1).max(4096), size: z.int().min(0) })).min(1);

export interface UploadFile {
  name: string;
  size: number;
  /** Its bytes from `start` up to `end`. */
  read(start: number, end: number): Promise<Uint8Array>;
}

function manifestOf(files: readonly UploadFile[]): UploadFile {
  const manifest = new TextEncoder().encode(JSON.stringify(files.map(({ name, size }) => ({ name, size }))));
  const bytes = new Uint8Array(LENGTH_BYTES + manifest.length);
  new DataView(bytes.buffer).setUint32(0, manifest.length, true);
  bytes.set(manifest, LENGTH_BYTES);
  return { name: 'The list of files', size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

/** The parts of an upload, in order. Each is read only when it is asked for. */
export async function* packFiles(
  files: readonly UploadFile[],
  partBytes: number = PART_BYTES,
): AsyncGenerator<ArrayBuffer> {
  const all = [manifestOf(files), ...files];
  let bytesLeft = all.reduce((sum, { size }) => sum + size, 0);
  if (bytesLeft > MAX_IMPORT_BYTES) {
    const gigabytes = Math.ceil((10 * bytesLeft) / GIGABYTE) / 10;
    throw new InputError(
      `one import takes up to ${MAX_IMPORT_BYTES / GIGABYTE} GB, and these files hold ${gigabytes} GB. Import fewer or smaller files at a time.`,
    );
  }
  let part = new Uint8Array(Math.min(partBytes, bytesLeft));
  let filled = 0;
  for (const file of all) {
    for (let start = 0; start < file.size;) {
      const length = Math.min(file.size - start, part.length - filled);
      const bytes = await file.read(start, start + length).catch(() => null);
      if (bytes?.length !== length) {
        throw new InputError(`${file.name} could not be read. Check that it is still there, and import it again.`);
      }
      part.set(bytes, filled);
      start += length;
      filled += length;
      if (filled < part.length) continue;
      bytesLeft -= filled;
      yield part.buffer;
      part = new Uint8Array(Math.min(partBytes, bytesLeft));
      filled = 0;
    }
  }
}

type ReadPart = (start: number, end: number) => Uint8Array;

function readManifest(read: ReadPart): { manifest: z.infer<typeof manifestSchema>; start: number } | null {
  try {
    const lengthBytes = Uint8Array.from(read(0, LENGTH_BYTES));
    const start = LENGTH_BYTES + new DataView(lengthBytes.buffer).getUint32(0, true);
    return { manifest: manifestSchema.parse(JSON.parse(new TextDecoder().decode(read(LENGTH_BYTES, start)))), start };
  } catch {
    return null;
  }
}

/** Where each file lies in an upload of `length` bytes. */
export function locateFiles(read: ReadPart, length: number): { name: string; start: number; end: number }[] {
  const found = readManifest(read);
  if (found?.manifest.reduce((sum, { size }) => sum + size, found.start) !== length) {
    throw new InputError('the upload was cut short. Import the files again.');
  }
  let end = found.start;
  return found.manifest.map(({ name, size }) => {
    end += size;
    return { name, start: end - size, end };
  });
}
