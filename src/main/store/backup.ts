import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Database } from 'better-sqlite3';
import { InputError } from '../../core/errors.ts';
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
  const part = join(dirname(target), `.zerophase-${randomBytes(6).toString('hex')}.partial`);
  try {
    const file = openSync(part, 'wx', OWNER_ONLY);
    try {
      db.prepare('VACUUM INTO ?').run(part);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(part, target);
  } catch (error) {
    if (existsSync(part)) rmSync(part);
    throw explainFailure(isDamage(error) ? db.name : target, error);
  }
}
