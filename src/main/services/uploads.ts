import { randomUUID } from 'node:crypto';
import { closeSync, openSync, unlinkSync, writeFile } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '../../core/errors.ts';
import { locateFiles, MAX_IMPORT_BYTES } from '../../core/upload.ts';
import { loadPart, partOf } from '../../formats/io/contents.ts';
import { OWNER_ONLY } from '../../formats/io/database-copy.ts';
import { formatBytes } from '../../formats/io/limits.ts';
import type { SourceFile } from '../../formats/io/source.ts';
import { NotFoundError } from '../store/failures.ts';

/** An upload whose next part does not begin within this time has lost its window. */
const ABANDONED_MS = 300_000;
const TOO_LARGE = `the upload is above ${formatBytes(MAX_IMPORT_BYTES)}. Import fewer or smaller files at a time.`;

const writeAll = promisify(writeFile);

type Body = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

interface Spool {
  readonly descriptor: number;
  length: number;
}

export interface Upload {
  readonly files: SourceFile[];
  /** Frees the disk. The files cannot be read after that. */
  readonly release: () => void;
}

/** A temporary file that has no name, so that the system removes it once it is closed, however the process ends. */
function openSpool(): Spool {
  const path = join(tmpdir(), `zerophase-upload-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', OWNER_ONLY);
  unlinkSync(path);
  return { descriptor, length: 0 };
}

function explainSpoolFailure(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall !== 'open' && syscall !== 'write') return error;
  return new InputError(
    `the files could not be put in the temporary folder, ${tmpdir()} (${code}). Make room there, or use "zerophase studies import".`,
  );
}

/** The files that are on their way from a window. They wait on the disk, so that their size takes no memory. */
export class Uploads {
  readonly #waiting = new Map<string, { spool: Spool; timer: NodeJS.Timeout }>();

  /** Adds a part to an upload, or begins one. Gives the token with which to send the next. */
  async add(token: string | undefined, body: Body): Promise<string> {
    const spool = await this.#append(token, body);
    const next = randomUUID();
    const timer = setTimeout(() => closeSync(this.#take(next).descriptor), ABANDONED_MS).unref();
    this.#waiting.set(next, { spool, timer });
    return next;
  }

  /** Adds an upload's last part, which may be its only one, and gives its files. */
  async finish(token: string | undefined, body: Body): Promise<Upload> {
    const { descriptor, length } = await this.#append(token, body);
    const all = { file: descriptor, offset: 0, length };
    const release = (): void => closeSync(descriptor);
    try {
      const located = locateFiles((start, end) => loadPart(all, start, end), length);
      return { files: located.map(({ name, start, end }) => ({ name, bytes: partOf(all, start, end) })), release };
    } catch (error) {
      release();
      throw error;
    }
  }

  #take(token: string): Spool {
    const waiting = this.#waiting.get(token);
    if (!waiting) throw new NotFoundError('the upload was interrupted. Import the files again.');
    clearTimeout(waiting.timer);
    this.#waiting.delete(token);
    return waiting.spool;
  }

  async #append(token: string | undefined, body: Body): Promise<Spool> {
    let spool: Spool | undefined;
    try {
      spool = token === undefined ? openSpool() : this.#take(token);
      for await (const chunk of body) {
        spool.length += chunk.length;
        if (spool.length > MAX_IMPORT_BYTES) throw new InputError(TOO_LARGE);
        await writeAll(spool.descriptor, chunk);
      }
      return spool;
    } catch (error) {
      if (spool) closeSync(spool.descriptor);
      throw explainSpoolFailure(error);
    }
  }
}
