import * as fs from 'node:fs';
import { randomBytes } from 'node:crypto';
import { dirname, join } from 'node:path';
import { InputError } from '../../core/errors.ts';

const NO_PERMISSION = 'there is no permission to write there. Choose another folder.';

export const OPEN_ELSEWHERE = 'it is open in another program, or is read-only. Close it there, or choose another name.';

const WRITE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space, or choose another disk.',
  EDQUOT: 'the disk quota is used up. Free some space, or choose another disk.',
  EFBIG: 'the file is larger than this disk allows. Choose another disk.',
  EROFS: 'the folder is read-only. Choose another folder.',
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  ENOENT: 'its folder does not exist. Create the folder, or choose another.',
  ENOTDIR: 'part of its path is a file, not a folder. Choose another folder.',
  EISDIR: 'it is a folder. Give the name of a file.',
  ENAMETOOLONG: 'its name is too long. Choose a shorter one.',
};

/** Windows refuses to replace an open file with EPERM, although its folder has just been written to. */
export function isOpenElsewhere(error: unknown, platform: NodeJS.Platform = process.platform): boolean {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return code === 'EBUSY' || (platform === 'win32' && syscall === 'rename' && (code === 'EPERM' || code === 'EACCES'));
}

/** The InputError for a failure of the file system, or any other error as it is. */
export function writeFailure(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!code || !syscall) return error;
  if (isOpenElsewhere(error)) return new InputError(OPEN_ELSEWHERE, { cause: error });
  const problem = WRITE_PROBLEMS[code] ?? `it could not be written (${code}). Choose another place.`;
  return new InputError(problem, { cause: error });
}

/** A new name outlasts a power cut only once its folder is on the disk. Windows and some network disks cannot sync one. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, 'r');
    fs.fsyncSync(descriptor);
  } catch {
    // The file itself is whole and in its place.
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** Has `fill` write a new file beside `target`, which then takes its place. */
export function replaceFile(
  target: string,
  mode: number | undefined,
  fill: (path: string, descriptor: number) => void,
): void {
  const partial = join(dirname(target), `.zerophase-${randomBytes(6).toString('hex')}.partial`);
  const descriptor = fs.openSync(partial, 'wx', mode);
  try {
    try {
      fill(partial, descriptor);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(partial, target);
    syncFolder(dirname(target));
  } catch (error) {
    fs.rmSync(partial, { force: true });
    throw error;
  }
}

/** Whatever happens, `path` holds either what it held before or all of `contents`. */
export function writeFileAtomically(path: string, contents: Uint8Array | string): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    // A rename would put a file in place of a pipe or a device.
    if (existing && !existing.isFile()) fs.writeFileSync(path, contents);
    else
      replaceFile(existing ? fs.realpathSync(path) : path, existing?.mode, (_, file) =>
        fs.writeFileSync(file, contents),
      );
  } catch (error) {
    throw writeFailure(error);
  }
}

/** Refuses a path that `writeFileAtomically` is sure to fail on. */
export function checkWritable(path: string): void {
  try {
    if (fs.statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(WRITE_PROBLEMS.EISDIR);
    fs.accessSync(dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw writeFailure(error);
  }
}
