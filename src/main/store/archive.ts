import Sqlite from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.ts';
import { shareCalibrationOf } from './calibrations.ts';
import { checkDatabase } from './check.ts';
import { checkedVersion, migrate, type Database } from './database.ts';
import { DamageError } from './failures.ts';
import { MIGRATIONS } from './migrations.ts';
import { insertRow, sha256, updateRow, type Row } from './rows.ts';
import { readStudy } from './studies.ts';

// An archive is a study database that holds one study, so the database's migrations and checks serve it too.
// Its SHA-256 follows it in the file, since a copy between machines can spoil a number and leave the record valid.

const SQLITE_MAGIC = 'SQLite format 3\0';
const JOURNAL_MODE_OFFSET = 18;
const WRITE_AHEAD_LOG = 2;
const DIGEST_BYTES = 32;
export const MAX_ARCHIVE_BYTES = 1.5 * 2 ** 30;
/** Parents before children. */
const STUDY_TABLES = ['scans', 'annotations', 'scan_pixels', 'scan_pixel_parts', 'results', 'result_pixels'] as const;

export function isArchive(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SQLITE_MAGIC.length)) === SQLITE_MAGIC;
}

function copyStudy(from: Database, id: number, to: Database): number {
  const study = from.prepare('SELECT * FROM studies WHERE id = ?').get(id) as Row;
  const copy = insertRow(to, 'studies', { ...study, id: null, trashed_at: null, archive_sha256: null });
  for (const table of STUDY_TABLES) {
    for (const row of from.prepare(`SELECT * FROM ${table} WHERE study = ?`).iterate(id)) {
      insertRow(to, table, { ...(row as Row), study: copy });
    }
  }
  return copy;
}

function withMemoryDatabase<T>(contents: Uint8Array | null, use: (db: Database) => T): T {
  const db = new Sqlite(contents ? Buffer.from(contents.buffer, contents.byteOffset, contents.length) : ':memory:');
  try {
    return use(db);
  } finally {
    db.close();
  }
}

function schemaOf(db: Database): string {
  return JSON.stringify(db.prepare('SELECT name, sql FROM sqlite_schema ORDER BY name').all());
}

function digestOf(pages: Uint8Array): Buffer {
  return Buffer.from(sha256(pages), 'hex');
}

export function exportArchive(db: Database, id: number): Uint8Array<ArrayBuffer> {
  return withMemoryDatabase(null, (archive) => {
    migrate(archive);
    db.transaction(() => {
      readStudy(db, id);
      const sizeIn = (table: string): number =>
        Number(db.prepare(`SELECT total(length(bytes)) FROM ${table} WHERE study = ?`).pluck().get(id));
      if (sizeIn('scan_pixels') + sizeIn('scan_pixel_parts') + sizeIn('result_pixels') > MAX_ARCHIVE_BYTES) {
        throw new InputError(
          'this study is above the 1.5 GB that one file can hold. Back up the whole library instead.',
        );
      }
      copyStudy(db, id, archive);
    })();
    checkDatabase(archive);
    const pages = archive.serialize();
    return Buffer.concat([pages, digestOf(pages)]);
  });
}

function wholeLibrary(name: string): InputError {
  return new InputError(`${name}: this is a whole database, not a study file. A library is opened with --db instead.`);
}

/** Brings an archive up to date in memory, and gives its study's id once all of it has proved sound. */
function checkArchive(archive: Database, name: string, bytes: Uint8Array): number {
  try {
    const version = checkedVersion(archive, name);
    const size = archive
      .prepare('SELECT page_count * page_size FROM pragma_page_count, pragma_page_size')
      .pluck()
      .get();
    if (bytes.length === size) throw wholeLibrary(name);
    if (!digestOf(bytes.subarray(0, -DIGEST_BYTES)).equals(bytes.subarray(-DIGEST_BYTES))) {
      throw new DamageError('it fails its checksum');
    }
    // Any view or trigger of its own could run at a query, so the schema must be ours to the letter.
    const expected = withMemoryDatabase(null, (blank) => {
      migrate(blank, MIGRATIONS.slice(0, version));
      return schemaOf(blank);
    });
    if (schemaOf(archive) !== expected) throw new DamageError('its tables have been altered');
    migrate(archive);
    if (checkDatabase(archive).studies !== 1) throw wholeLibrary(name);
    return Number(archive.prepare('SELECT id FROM studies').pluck().get());
  } catch (error) {
    if (!(error instanceof DamageError || error instanceof Sqlite.SqliteError)) throw error;
    throw new InputError(
      `${name}: the study file is damaged or cut short (${messageOf(error)}). Copy or export it again.`,
    );
  }
}

/** Restores an archive's study, unless these same bytes have been restored before. */
export function importArchive(db: Database, name: string, bytes: Uint8Array): { study: number; isNew: boolean } {
  // Part of such a file may be in its log, which has not come with it.
  if (bytes[JOURNAL_MODE_OFFSET] === WRITE_AHEAD_LOG) throw wholeLibrary(name);
  const archiveSha256 = sha256(bytes);
  return withMemoryDatabase(bytes, (archive) => {
    const id = checkArchive(archive, name, bytes);
    return db
      .transaction(() => {
        const known = db.prepare('SELECT id FROM studies WHERE archive_sha256 = ?').pluck().get(archiveSha256);
        if (known !== undefined) return { study: Number(known), isNew: false };
        const study = copyStudy(archive, id, db);
        updateRow(db, 'studies', { id: study }, { archiveSha256 });
        shareCalibrationOf(db, study);
        return { study, isNew: true };
      })
      .immediate();
  });
}
