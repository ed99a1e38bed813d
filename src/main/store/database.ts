import Sqlite from 'better-sqlite3';
import { chmodSync, closeSync, existsSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../core/errors.ts';
import { OWNER_ONLY } from '../../formats/io/database-copy.ts';
import { lockFileOf } from '../../formats/io/database-use.ts';
import { backUp } from './backup.ts';
import { dataFolder } from './data-folder.ts';
import { BUSY_TIMEOUT_MS, DamageError, explainFailure, isBusy } from './failures.ts';
import { APPLICATION_ID, type Migration, MIGRATIONS } from './migrations/steps.ts';
import { isOnNetworkDisk } from './network-disk.ts';
import { withVersion1Place } from './migrations/version-1-place.ts';

export type Database = Sqlite.Database;

/** Checking a larger file whole would delay every start. Its pixels are checked by checksum as they are read. */
const CHECK_WHOLE_BELOW_BYTES = 128 * 2 ** 20;

/** The file that the window and the command line share. */
export function defaultDatabasePath(): string {
  return process.env.ZEROPHASE_DB || join(dataFolder(), 'studies.db');
}

/** The format's version, zero for an empty file. Refuses a foreign or a newer database. */
export function checkedVersion(db: Database, name: string, latest: number = MIGRATIONS.length): number {
  // One statement, so that all three come from one moment even while another process creates the file.
  const { version, id, tables } = db
    .prepare(
      `SELECT user_version AS version, application_id AS id, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_user_version, pragma_application_id`,
    )
    .get() as { version: number; id: number; tables: number };
  if (id !== APPLICATION_ID && (id !== 0 || tables > 0 || version !== 0)) {
    throw new InputError(
      `${name}: this database belongs to another program, and was left untouched. Name another file.`,
    );
  }
  if (version > latest) {
    throw new InputError(
      `${name}: a newer version of ZeroPhase wrote this (format ${version}; this one reads up to ${latest}). It was left untouched; update ZeroPhase to open it.`,
    );
  }
  return version;
}

export function checkPages(db: Database, pragma: string): void {
  const verdict = String(db.pragma(pragma, { simple: true }));
  if (verdict !== 'ok') throw new DamageError(verdict.replace(/^\*\*\*.*\n/, '').split('\n')[0]);
}

export function checkReferences(db: Database): void {
  if ((db.pragma('foreign_key_check') as unknown[]).length > 0) throw new DamageError('a record has lost its study');
}

export function migrate(db: Database, migrations: readonly Migration[] = MIGRATIONS): void {
  db.function('with_version_1_place', (origin) => withVersion1Place(String(origin)));
  // A step that rebuilds a table drops the old one, which would take every row that refers to it along.
  db.pragma('foreign_keys = OFF');
  db.transaction(() => {
    // Read again under the lock: another process may have done the work meanwhile.
    const version = Number(db.pragma('user_version', { simple: true }));
    for (const step of migrations.slice(version)) {
      if (typeof step === 'string') db.exec(step);
      else step(db);
    }
    checkReferences(db);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${Math.max(version, migrations.length)}`);
  }).immediate();
  db.pragma('foreign_keys = ON');
}

/** SQLite takes a file of no bytes or one for a new database, and would write over it and delete its log. */
function checkIsNotCutToNothing(path: string): void {
  // The log first: a library that is being created has its header before it has a log.
  const hasLog = Boolean(statSync(`${path}-wal`, { throwIfNoEntry: false })?.size);
  const { size } = statSync(path);
  if (size === 1 || (size === 0 && hasLog)) throw new DamageError('it has been cut short');
}

/** The tables that hold records, and no pixels. */
function recordTables(version: number): string[] {
  return ['studies', 'scans', version < 3 ? 'annotations' : 'marks', 'results'];
}

function connectToInspect(path: string): Database {
  // A writer would fold a log into the file as it closes. But only a writer clears away the side files that it made,
  // and rolls back the journal of a process that died while it was creating the library.
  const readonly = existsSync(`${path}-wal`) && !existsSync(`${path}-journal`);
  return new Sqlite(path, { readonly, timeout: BUSY_TIMEOUT_MS });
}

/** Looks at a file without changing it, and gives its version. */
export function inspect(path: string, latest: number, connect: (path: string) => Database = connectToInspect): number {
  if (!statSync(path).isFile()) throw new InputError(`${path}: this is not a file. Name the library's own file.`);
  checkIsNotCutToNothing(path);
  const db = connect(path);
  try {
    const version = checkedVersion(db, path, latest);
    if (statSync(path).size < CHECK_WHOLE_BELOW_BYTES) checkPages(db, 'quick_check');
    else for (const table of recordTables(version)) checkPages(db, `quick_check(${table})`);
    return version;
  } finally {
    db.close();
  }
}

/** SQLite does not wait for the lock that a change of journal mode needs, so two first starts could collide. */
function setJournalMode(db: Database, mode: 'WAL' | 'DELETE'): void {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
    try {
      db.pragma(`journal_mode = ${mode}`);
      return;
    } catch (error) {
      if (!isBusy(error) || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

/** Keeps a shared lock on the library's lock file until `db` is closed, which tells a backup not to replace it. */
function markAsOpen(db: Database): void {
  const path = lockFileOf(db.name);
  if (!existsSync(path)) closeSync(openSync(path, 'a', OWNER_ONLY));
  const lock = new Sqlite(path, { readonly: true, timeout: BUSY_TIMEOUT_MS });
  const close = db.close.bind(db);
  db.close = (): Database => {
    lock.close();
    return close();
  };
  lock.exec('BEGIN; PRAGMA schema_version');
}

/** Opens a study database, creating or migrating it as needed. A file that it cannot trust is left untouched. */
export function openDatabase(path: string, migrations: readonly Migration[] = MIGRATIONS): Database {
  let db: Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // SQLite gives its side files the database's own mode. An existing file is not opened here, since closing any
    // descriptor would drop the locks that this process holds on it.
    if (!existsSync(path)) closeSync(openSync(path, 'a', OWNER_ONLY));
    const version = inspect(path, migrations.length);
    for (const file of [path, `${path}-wal`, `${path}-shm`]) {
      const mode = statSync(file, { throwIfNoEntry: false })?.mode ?? 0;
      if (mode & 0o077) chmodSync(file, mode & 0o700);
    }
    db = new Sqlite(path, { timeout: BUSY_TIMEOUT_MS });
    if (version > 0 && version < migrations.length) backUp(db, `${path}.v${version}.backup`);
    // A write-ahead log is indexed in shared memory, which two computers do not share.
    const isShared = isOnNetworkDisk(path);
    if (isShared) markAsOpen(db);
    setJournalMode(db, isShared ? 'DELETE' : 'WAL');
    // A rollback journal commits by being deleted, which only EXTRA syncs. On macOS, only fullfsync reaches the disk itself.
    db.pragma('synchronous = EXTRA');
    db.pragma('fullfsync = ON');
    db.pragma('foreign_keys = ON');
    db.pragma(`journal_size_limit = ${64 * 2 ** 20}`);
    if (version < migrations.length) migrate(db, migrations);
    return db;
  } catch (error) {
    db?.close();
    throw explainFailure(path, error);
  }
}
