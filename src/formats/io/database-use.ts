import Sqlite from 'better-sqlite3';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';

// A connection to a database with a write-ahead log holds a lock for as long as it is open. With a rollback journal, an
// idle one holds none. Such a library therefore has an empty file beside it, which everyone who has it open keeps locked.

const SIDE_FILE = /-(wal|shm|journal|lock)$/;

export const lockFileOf = (path: string): string => `${realpathSync(path)}-lock`;

/** Asks SQLite whether any connection, in any program, has a lock on a file. */
function isLocked(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  let db: Sqlite.Database | undefined;
  try {
    db = new Sqlite(path, { timeout: 0, fileMustExist: true });
    db.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK');
    return false;
  } catch (error) {
    // Any other failure is that of a file which is no database, or which cannot be written anyway.
    return error instanceof Sqlite.SqliteError && error.code.startsWith('SQLITE_BUSY');
  } finally {
    db?.close();
  }
}

/** Refuses a path whose replacement would destroy a library that is open. `ownPath` is that of the caller's own. */
export function checkIsNoOpenLibrary(target: string, ownPath: string): void {
  const real = existsSync(target) ? realpathSync(target) : target;
  const library = real.replace(SIDE_FILE, '');
  const isOwn = existsSync(ownPath) && [real, library].includes(realpathSync(ownPath));
  const isOpen = (path: string): boolean => existsSync(path) && (isLocked(lockFileOf(path)) || isLocked(path));
  if (isOwn || [...new Set([library, real])].some(isOpen))
    throw new InputError(`${target}: this file belongs to a library that is in use. Choose another name.`);
  // SQLite has just cleared away a log that it could use. One that is left would be applied to the new file.
  if (['wal', 'journal'].some((ending) => statSync(`${real}-${ending}`, { throwIfNoEntry: false })?.size))
    throw new InputError(`${target}: a library that is in use or damaged has left its log here. Choose another name.`);
}
