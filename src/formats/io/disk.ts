import { accessSync, constants, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { inNaturalOrder } from '../../core/natural-order.ts';
import { InputError } from '../../core/errors.ts';
import { MAX_IMPORT_BYTES } from '../../core/upload.ts';
import { type DiskRange, readFailure } from './contents.ts';
import { checkFileSize } from './limits.ts';
import { isClutter, type SourceFile } from './source.ts';

export type OnUnreadable = (name: string, error: unknown) => void;

const refuse: OnUnreadable = (name, error) => {
  throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
};

function rangeOf(path: string, { size }: Stats): DiskRange {
  accessSync(path, constants.R_OK);
  return { file: resolve(path), offset: 0, length: size };
}

function listFolder(folder: string, name: string, visited: Set<string>, onUnreadable: OnUnreadable): SourceFile[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const children = readdirSync(folder).filter((child) => !isClutter(child));
  return children.sort(inNaturalOrder).flatMap((child) => {
    const entry = { path: join(folder, child), name: `${name}/${child}` };
    try {
      const stats = statSync(entry.path);
      if (stats.isDirectory()) return listFolder(entry.path, entry.name, visited, onUnreadable);
      checkFileSize(stats.size, MAX_IMPORT_BYTES);
      return stats.isFile() ? [{ name: entry.name, bytes: rangeOf(entry.path, stats) }] : [];
    } catch (error) {
      onUnreadable(entry.name, readFailure(error));
      return [];
    }
  });
}

function readFolder(path: string, onUnreadable: OnUnreadable): SourceFile[] {
  const files = listFolder(path, basename(resolve(path)), new Set(), onUnreadable);
  if (files.length === 0) throw new InputError('the folder holds no files. Choose a folder of scans.');
  const totalBytes = files.reduce((sum, { bytes }) => sum + bytes.length, 0);
  checkFileSize(totalBytes, MAX_IMPORT_BYTES);
  return files;
}

function readFile(path: string, stats: Stats): SourceFile {
  if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new InputError('it is a device. Choose a file.');
  // A pipe can be read only once, and has no size until then.
  return { name: basename(path), bytes: stats.isFile() ? rangeOf(path, stats) : readFileSync(path) };
}

/** A file, or all the files below a folder but its clutter. With `onUnreadable`, one that fails does not stop the rest. */
export function readSources(path: string, onUnreadable = refuse): SourceFile[] {
  try {
    if (statSync(path).isDirectory()) return readFolder(path, onUnreadable);
    return [readFile(path, statSync(path))];
  } catch (error) {
    throw readFailure(error);
  }
}
