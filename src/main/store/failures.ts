import { InputError, messageOf } from '../../core/errors.ts';
import { isOpenElsewhere, OPEN_ELSEWHERE } from '../../formats/io/atomic-file.ts';

/** Stored data that fails its own checksum or schema. */
export class DamageError extends Error {
  override name = 'DamageError';
}

/** A study, scan or result that is not there, perhaps because another window removed it. */
export class NotFoundError extends InputError {}

/** The library cannot be used just now. The same request may succeed later. */
export class StorageError extends InputError {}

/** How long another program's lock on the library is waited for. */
export const BUSY_TIMEOUT_MS = 30_000;

const DAMAGED = 'It was left untouched; open a backup in its place.';

function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function isDamage(error: unknown): boolean {
  const code = codeOf(error);
  // SQLite has no code of its own for a spoilt schema or a spoilt JSON cell.
  const isSpoilt = code === 'SQLITE_ERROR' && /malformed JSON|no such table|no (such )?column/.test(messageOf(error));
  return error instanceof DamageError || code.startsWith('SQLITE_CORRUPT') || isSpoilt;
}

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|LOCKED)/.test(codeOf(error));
}

/** Whether a failure may be only that nothing can be written there, since the disk is full or read-only. */
export function cannotWrite(error: unknown): boolean {
  const cause = error instanceof StorageError ? error.cause : error;
  return /^(SQLITE_(FULL|IOERR|CANTOPEN|READONLY)|ENOSPC|EDQUOT|EFBIG|EROFS|EACCES)/.test(codeOf(cause));
}

function explain(error: unknown): string | null {
  const code = codeOf(error);
  if (isDamage(error)) return `the database is damaged (${messageOf(error)}). ${DAMAGED}`;
  if (code === 'SQLITE_NOTADB') return `this is not a study database, or its header is damaged. ${DAMAGED}`;
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    return 'the disk is full, so this was not stored. Free some space and try again.';
  }
  if (code === 'SQLITE_TOOBIG') return 'one image is above the size that a library can hold. Crop it first.';
  if (/^SQLITE_IOERR/.test(code)) {
    return 'the disk could not be read or written, so this was not stored. Check that it is not full or unplugged.';
  }
  if (isBusy(error)) return 'another program is holding the database. Let it finish and try again.';
  if (isOpenElsewhere(error)) return OPEN_ELSEWHERE;
  if (/^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EROFS|EPERM)/.test(code)) {
    return 'the file or its folder is read-only. Make it writable, or keep the library in a folder that you can write to.';
  }
  if (/^(ENOTDIR|EISDIR|EEXIST|ENOENT|ENAMETOOLONG|ELOOP)/.test(code)) {
    return 'no file can be made at this path. Choose one in a folder that you can write to.';
  }
  return null;
}

/** Turns a failure of SQLite or the disk into a message for the user, and passes any other error on. */
export function explainFailure(path: string, error: unknown): unknown {
  const explanation = explain(error);
  return explanation ? new StorageError(`${path}: ${explanation}`, { cause: error }) : error;
}
