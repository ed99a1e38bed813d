import Sqlite from 'better-sqlite3';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { InputError } from '../../core/errors.ts';
import { type Database, inspect, migrate, openDatabase } from './database.ts';
import { BUSY_TIMEOUT_MS, cannotWrite, explainFailure } from './failures.ts';
import { MIGRATIONS } from './migrations/steps.ts';

/** Two bytes of a database's header say whether it has a write-ahead log, which one in memory cannot have. */
const JOURNAL_BYTES = { start: 18, end: 20, rollback: 1 };
/** SQLite holds no larger database in memory. */
const MOST_BYTES_IN_MEMORY = 2 ** 30;

const fitsMemory = (path: string): boolean => statSync(path).size < MOST_BYTES_IN_MEMORY;

function inMemory(bytes: Buffer): Database {
  return new Sqlite(bytes.fill(JOURNAL_BYTES.rollback, JOURNAL_BYTES.start, JOURNAL_BYTES.end));
}

/**
 * A connection that has the library to itself keeps the index of its log in memory, and so takes no space on the disk.
 * Where not even an empty file can be made, a library with nothing in its log is read into memory.
 */
function connectWithoutSpace(path: string): Database {
  let db: Database | undefined;
  try {
    db = new Sqlite(path, { timeout: BUSY_TIMEOUT_MS });
    return db.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY; PRAGMA schema_version');
  } catch (error) {
    db?.close();
    const hasLog = ['wal', 'journal'].some((ending) => statSync(`${path}-${ending}`, { throwIfNoEntry: false })?.size);
    if (!cannotWrite(error) || hasLog || !fitsMemory(path)) throw error;
    return inMemory(readFileSync(path));
  }
}

function connectAsStored(path: string): { db: Database; version: number } {
  try {
    const version = inspect(path, MIGRATIONS.length);
    return { version, db: new Sqlite(path, { timeout: BUSY_TIMEOUT_MS }) };
  } catch (error) {
    if (!cannotWrite(error)) throw error;
    const version = inspect(path, MIGRATIONS.length, connectWithoutSpace);
    return { version, db: connectWithoutSpace(path) };
  }
}

/**
 * Opens an existing library in the format that it has. It keeps its journal mode and its permissions, so that looking at a
 * backup does not change it, and it needs no space on its disk.
 */
export function openAsStored(path: string): { db: Database; version: number } {
  if (!existsSync(path))
    throw new InputError(`${path}: there is no library there. Check the path, or import a scan first.`);
  try {
    return connectAsStored(path);
  } catch (error) {
    throw explainFailure(path, error);
  }
}

function migratedInMemory(path: string): Database {
  const { db: stored } = openAsStored(path);
  try {
    const copy = inMemory(stored.serialize());
    migrate(copy);
    return copy;
  } catch (error) {
    throw explainFailure(path, error);
  } finally {
    stored.close();
  }
}

/** `openAsStored`, but a library of an earlier format is migrated. Where its disk has no room for that, a copy in memory is. */
export function openToRead(path: string): Database {
  const { db, version } = openAsStored(path);
  if (version === MIGRATIONS.length) return db;
  db.close();
  try {
    return openDatabase(path);
  } catch (error) {
    if (!cannotWrite(error) || !fitsMemory(path)) throw error;
    return migratedInMemory(path);
  }
}
