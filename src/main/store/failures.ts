import { InputError, messageOf } from '../../core/errors.ts';

/** Stored data that fails its own checksum or schema. */
export class DamageError extends Error {
  override name = 'DamageError';
}

/** A study, scan or result that is not there, perhaps because another window removed it. */
export class NotFoundError extends InputError {}

const DAMAGED = 'It was left untouched; open a backup in its place.';

function explain(error: unknown): string | null {
  if (error instanceof DamageError) return `the database is damaged (${error.message}). ${DAMAGED}`;
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  if (/^SQLITE_CORRUPT/.test(code)) return `the database is damaged (${messageOf(error)}). ${DAMAGED}`;
  if (code === 'SQLITE_NOTADB') return `this is not a study database, or its header is damaged. ${DAMAGED}`;
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    return 'the disk is full, so this change was not stored. Free some space and try again.';
  }
  if (/^SQLITE_IOERR/.test(code)) {
    return 'the disk could not be read or written, so this change was not stored. Check that it is not full or unplugged.';
  }
  if (/^SQLITE_(BUSY|LOCKED)/.test(code))
    return 'another program is holding the database. Let it finish and try again.';
  if (/^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EROFS|EPERM|ENOTDIR|EISDIR|EEXIST|ENOENT)/.test(code)) {
    return 'the database cannot be written there. Choose a file in a folder that you can write to.';
  }
  return null;
}

/** Turns a failure of SQLite or the disk into a message for the user, and passes any other error on. */
export function explainFailure(path: string, error: unknown): unknown {
  const explanation = explain(error);
  return explanation ? new InputError(`${path}: ${explanation}`) : error;
}
