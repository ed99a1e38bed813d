import { existsSync, realpathSync, statSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { InputError } from '../../core/errors.ts';
import { replaceFile } from '../../formats/io/atomic-file.ts';
import { explainFailure, isDamage } from './failures.ts';

export const OWNER_ONLY = 0o600;

/** Refuses a path whose replacement would destroy an open library: this one, or any that has a log beside it. */
export function checkIsNoLibrary(db: Database, target: string): void {
  const real = existsSync(target) ? realpathSync(target) : target;
  const isThisOne = existsSync(db.name) && real.replace(/-(wal|shm)$/, '') === realpathSync(db.name);
  if (isThisOne || existsSync(`${real}-wal`)) {
    throw new InputError(`${target}: this file belongs to a library that is in use. Choose another name.`);
  }
}

/** Writes a consistent copy, while others go on reading and writing. `target` appears whole or not at all. */
export function backUp(db: Database, target: string): void {
  checkIsNoLibrary(db, target);
  if (existsSync(target) && !statSync(target).isFile()) {
    throw new InputError(`${target}: this is not a file. Give the backup a file's name.`);
  }
  try {
    replaceFile(target, OWNER_ONLY, (path) => db.prepare('VACUUM INTO ?').run(path));
  } catch (error) {
    throw explainFailure(isDamage(error) ? db.name : target, error);
  }
}
