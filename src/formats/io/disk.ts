import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { checkFileSize } from './limits.ts';
import { inNaturalOrder, isClutter, type SourceFile } from './source.ts';

const NOT_FOUND = 'there is no such file or folder. Check the path.';
const READ_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: NOT_FOUND,
  ENOTDIR: NOT_FOUND,
  EACCES: 'there is no permission to read it. Check its permissions.',
};

function readFailure(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  return new InputError(READ_PROBLEMS[code] ?? `it could not be read (${code}). Check the file and its disk.`);
}

interface Entry {
  readonly path: string;
  readonly name: string;
  readonly size: number;
}

type OnUnreadable = (name: string, error: unknown) => void;

const refuse: OnUnreadable = (name, error) => {
  throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
};

function listFolder(folder: string, name: string, visited: Set<string>, onUnreadable: OnUnreadable): Entry[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const children = readdirSync(folder).filter((child) => !isClutter(child));
  return children.sort(inNaturalOrder).flatMap((child) => {
    const entry = { path: join(folder, child), name: `${name}/${child}` };
    try {
      const stats = statSync(entry.path);
      if (stats.isDirectory()) return listFolder(entry.path, entry.name, visited, onUnreadable);
      checkFileSize(stats.size);
      return stats.isFile() ? [{ ...entry, size: stats.size }] : [];
    } catch (error) {
      onUnreadable(entry.name, readFailure(error));
      return [];
    }
  });
}

function readFolder(path: string, onUnreadable: OnUnreadable): SourceFile[] {
  const entries = listFolder(path, basename(resolve(path)), new Set(), onUnreadable);
  if (entries.length === 0) throw new InputError('the folder holds no files. Choose a folder of scans.');
  checkFileSize(entries.reduce((sum, { size }) => sum + size, 0));
  return entries.flatMap((entry) => {
    try {
      return [{ name: entry.name, bytes: readFileSync(entry.path) }];
    } catch (error) {
      onUnreadable(entry.name, readFailure(error));
      return [];
    }
  });
}

function readFile(path: string, stats: Stats): SourceFile {
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new InputError('it is a device. Choose a file.');
  checkFileSize(stats.size);
  return { name: basename(path), bytes: readFileSync(path) };
}

/** Either half of a NIfTI pair brings the other with it, the header first. */
function withPartner(path: string): string[] {
  const [, stem, , packing] = /^(.*\.)(hdr|img)((?:\.gz)?)$/.exec(path) ?? [];
  const pair = ['hdr', 'img'].map((ending) => stem + ending + packing);
  return stem !== undefined && pair.every(existsSync) ? pair : [path];
}

/** A file, or all the files below a folder but its clutter. With `onUnreadable`, one that fails does not stop the rest. */
export function readSources(path: string, onUnreadable = refuse): SourceFile[] {
  try {
    if (statSync(path).isDirectory()) return readFolder(path, onUnreadable);
    return withPartner(path).map((each) => readFile(each, statSync(each)));
  } catch (error) {
    throw readFailure(error);
  }
}

/** The start of a file so large that it is worth checking its header before reading the rest. Otherwise null. */
export function startOfLargeFile(path: string): SourceFile | null {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size < 2 ** 28) return null;
    const bytes = new Uint8Array(2 ** 20);
    const descriptor = openSync(path, 'r');
    try {
      readSync(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
    return { name: basename(path), bytes };
  } catch (error) {
    throw readFailure(error);
  }
}
