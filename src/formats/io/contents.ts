import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { asBuffer } from './bytes.ts';
import { checkFileSize } from './limits.ts';

/** Bytes that stay on the disk until a part of them is needed. Sending this to a worker copies none of them. */
export interface DiskRange {
  /** A path, or a descriptor that its owner keeps open. */
  readonly file: string | number;
  readonly offset: number;
  readonly length: number;
}

/** What a file, or a part of one, holds. */
export type Contents = Uint8Array | DiskRange;

const CHUNK_BYTES = 2 ** 20;
/** A file's kind shows in this much of it, even behind the header of gzip. */
const START_BYTES = 2 ** 16;

const NOT_FOUND = 'there is no such file or folder. Check the path.';
const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: NOT_FOUND,
  ENOTDIR: NOT_FOUND,
  EACCES: 'there is no permission to read it. Check its permissions.',
};

/** An error of the file system, as the user is told of it. */
export function readFailure(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  return new InputError(READ_PROBLEMS[code] ?? `it could not be read (${code}). Check the file and its disk.`);
}

/** The part from `start` up to `end`, or as much of it as there is. Nothing is read or copied. */
export function partOf(contents: Contents, start: number, end: number = contents.length): Contents {
  if (!('file' in contents)) return contents.subarray(start, end);
  const length = Math.max(0, Math.min(end, contents.length) - start);
  return { file: contents.file, offset: contents.offset + start, length };
}

function readRange({ file, offset, length }: DiskRange): Uint8Array {
  const bytes = new Uint8Array(length);
  const descriptor = typeof file === 'number' ? file : openSync(file, 'r');
  try {
    for (let filled = 0; filled < length;) {
      const count = readSync(descriptor, bytes, filled, length - filled, offset + filled);
      if (count === 0) throw new InputError('it became shorter while it was being read. Open it again.');
      filled += count;
    }
  } finally {
    if (descriptor !== file) closeSync(descriptor);
  }
  return bytes;
}

/** All of the contents, in memory. */
export function load(contents: Contents, mostBytes?: number): Uint8Array {
  checkFileSize(contents.length, mostBytes);
  try {
    return 'file' in contents ? readRange(contents) : contents;
  } catch (error) {
    throw readFailure(error);
  }
}

export function loadPart(contents: Contents, start: number, end: number): Uint8Array {
  return load(partOf(contents, start, end));
}

/** Enough to tell a file's kind. It is empty for a file that cannot be read, which then fails alone when its turn comes. */
export function startOf(contents: Contents): Uint8Array {
  try {
    return loadPart(contents, 0, START_BYTES);
  } catch (error) {
    if (error instanceof InputError) return new Uint8Array();
    throw error;
  }
}

export function* chunksOf(contents: Contents): Generator<Uint8Array> {
  for (let start = 0; start < contents.length; start += CHUNK_BYTES)
    yield loadPart(contents, start, start + CHUNK_BYTES);
}

export function areSameContents(a: Contents, b: Contents): boolean {
  if (a.length !== b.length) return false;
  let start = 0;
  for (const chunk of chunksOf(a)) {
    if (!asBuffer(chunk).equals(loadPart(b, start, start + chunk.length))) return false;
    start += chunk.length;
  }
  return true;
}
