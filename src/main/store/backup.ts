import { existsSync, statSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { InputError } from '../../core/errors.ts';
import { copyDatabase } from '../../formats/io/database-copy.ts';
import { checkIsNoOpenLibrary } from '../../formats/io/database-use.ts';
import type { JobPool } from '../../workers/pool.ts';
import { BUSY_TIMEOUT_MS, explainFailure, isDamage } from './failures.ts';

function checkTarget(db: Database, target: string): void {
  checkIsNoOpenLibrary(target, db.name);
  if (existsSync(target) && !statSync(target).isFile()) {
    throw new InputError(`${target}: this is not a file. Give the backup a file's name.`);
  }
}

function failureOf(db: Database, target: string, error: unknown): unknown {
  return explainFailure(isDamage(error) ? db.name : target, error);
}

export function backUp(db: Database, target: string): void {
  checkTarget(db, target);
  try {
    copyDatabase(db, target);
  } catch (error) {
    throw failureOf(db, target, error);
  }
}

/** As `backUp`, leaving this thread free to answer the window. */
export async function backUpInWorker(db: Database, pool: JobPool, target: string): Promise<void> {
  checkTarget(db, target);
  const failure = await pool.run('back-up', { path: db.name, target, timeout: BUSY_TIMEOUT_MS });
  if (failure) throw failureOf(db, target, Object.assign(new Error(failure.message), failure));
}
