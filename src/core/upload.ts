import { z } from 'zod';
import { InputError } from './errors.ts';

// Files travel to the API as one buffer, because Electron's private scheme cannot take a form with files in it:
// four bytes that give the manifest's length, the manifest as JSON, then each file's bytes in turn.

export const MAX_IMPORT_BYTES = 4.5 * 2 ** 30;
export const MAX_UPLOAD_BYTES = 1.5 * 2 ** 30;

const manifestSchema = z.array(z.object({ name: z.string().min(1).max(4096), size: z.int().min(0) })).min(1);

export interface UploadFile {
  name: string;
  size: number;
  read(): Promise<Uint8Array>;
}

export async function packFiles(files: readonly UploadFile[]): Promise<ArrayBuffer> {
  const manifest = new TextEncoder().encode(JSON.stringify(files.map(({ name, size }) => ({ name, size }))));
  const total = files.reduce((sum, { size }) => sum + size, 4 + manifest.length);
  if (total > MAX_UPLOAD_BYTES) {
    throw new InputError('one import takes up to 1.5 GB, and these files are larger. Import fewer at a time.');
  }
  const body = new Uint8Array(total);
  new DataView(body.buffer).setUint32(0, manifest.length, true);
  body.set(manifest, 4);
  let offset = 4 + manifest.length;
  for (const file of files) {
    const bytes = await file.read().catch(() => null);
    if (bytes?.length !== file.size) {
      throw new InputError(`${file.name} could not be read. Check that it is still there, and import it again.`);
    }
    body.set(bytes, offset);
    offset += file.size;
  }
  return body.buffer;
}

function readManifest(body: ArrayBuffer): { manifest: z.infer<typeof manifestSchema>; start: number } | null {
  try {
    const length = new DataView(body).getUint32(0, true);
    const manifest = manifestSchema.parse(JSON.parse(new TextDecoder().decode(new Uint8Array(body, 4, length))));
    return { manifest, start: 4 + length };
  } catch {
    return null;
  }
}

/** Each file gets a buffer of its own, or sending one to a worker would copy them all. */
export function unpackFiles(body: ArrayBuffer): { name: string; bytes: Uint8Array }[] {
  const read = readManifest(body);
  if (read?.manifest.reduce((sum, { size }) => sum + size, read.start) !== body.byteLength) {
    throw new InputError('the upload was cut short. Import the files again.');
  }
  let offset = read.start;
  return read.manifest.map(({ name, size }) => ({ name, bytes: new Uint8Array(body.slice(offset, (offset += size))) }));
}
