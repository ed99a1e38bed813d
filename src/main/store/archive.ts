import Sqlite from 'better-sqlite3';
import { InputError, messageOf } from '../../core/errors.ts';
import { newId, type Study } from '../../core/study/records.ts';
import { followKeptCalibrations, keepingStudies } from './calibrations.ts';
import { checkDatabase } from './check.ts';
import { checkedVersion, migrate, type Database } from './database.ts';
import { DamageError } from './failures.ts';
import { MIGRATIONS } from './migrations/steps.ts';
import { insertRow, sha256, type Table, updateRow, type Row } from './rows.ts';
import { readStudy } from './studies.ts';

// An archive is a study database that holds one study, so the database's migrations and checks serve it too.
// Its SHA-256 follows it in the file, since a copy between machines can spoil a number and leave the record valid.

const SQLITE_MAGIC = 'SQLite format 3\0';
const JOURNAL_MODE_OFFSET = 18;
const WRITE_AHEAD_LOG = 2;
const DIGEST_BYTES = 32;
export const MAX_ARCHIVE_BYTES = 1.5 * 2 ** 30;
const ID_PATTERN = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

const SCAN_IDS = 'SELECT id FROM scans WHERE study = @id AND removed_at IS NULL';
const RESULT_IDS = `SELECT id FROM results WHERE scan IN (${SCAN_IDS}) AND removed_at IS NULL`;
/** Which rows of each table are a study's. Parents come before their children. */
const STUDY_ROWS = {
  scans: `id IN (${SCAN_IDS})`,
  marks: `scan IN (${SCAN_IDS})`,
  scan_pixels: `scan IN (${SCAN_IDS})`,
  scan_pixel_parts: `scan IN (${SCAN_IDS})`,
  results: `id IN (${RESULT_IDS})`,
  result_pixels: `result IN (${RESULT_IDS})`,
};

export function isArchive(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SQLITE_MAGIC.length)) === SQLITE_MAGIC;
}

/** A row with these ids replaced wherever they stand, in its JSON too. */
function withIds(row: unknown, ids: ReadonlyMap<string, string>): Row {
  const replaced = (cell: unknown): unknown =>
    typeof cell === 'string' ? cell.replace(ID_PATTERN, (id) => ids.get(id) ?? id) : cell;
  return Object.fromEntries(Object.entries(row as Row).map(([column, cell]) => [column, replaced(cell)]));
}

function copyStudy(from: Database, id: number, to: Database, ids: ReadonlyMap<string, string>): number {
  const study = withIds(from.prepare('SELECT * FROM studies WHERE id = ?').get(id), ids);
  const copy = insertRow(to, 'studies', {
    ...study,
    id: null,
    trashed_at: null,
    merged_at: null,
    archive_sha256: null,
  });
  for (const [table, where] of Object.entries(STUDY_ROWS)) {
    for (const row of from.prepare(`SELECT * FROM ${table} WHERE ${where}`).iterate({ id }))
      insertRow(to, table as Table, { ...withIds(row, ids), ...(table === 'scans' && { study: copy }) });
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
      const sizeIn = (table: keyof typeof STUDY_ROWS): number =>
        Number(db.prepare(`SELECT total(length(bytes)) FROM ${table} WHERE ${STUDY_ROWS[table]}`).pluck().get({ id }));
      if (sizeIn('scan_pixels') + sizeIn('scan_pixel_parts') + sizeIn('result_pixels') > MAX_ARCHIVE_BYTES) {
        throw new InputError(
          'this study is above the 1.5 GB that one file can hold. Back up the whole library instead.',
        );
      }
      copyStudy(db, id, archive, new Map());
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
    return Number(archive.prepare('SELECT id FROM studies WHERE merged_into IS NULL').pluck().get());
  } catch (error) {
    if (!(error instanceof DamageError || error instanceof Sqlite.SqliteError)) throw error;
    throw new InputError(
      `${name}: the study file is damaged or cut short (${messageOf(error)}). Copy or export it again.`,
    );
  }
}

/** A study that is restored beside its original needs ids of its own. Otherwise it keeps those that it had. */
function freshIds(db: Database, { scans, results, calibrations }: Study): Map<string, string> {
  const isTaken = (table: Table, { id }: { id: string }): boolean =>
    db.prepare(`SELECT 1 FROM ${table} WHERE id = ?`).get(id) !== undefined;
  const collides = scans.some((scan) => isTaken('scans', scan)) || results.some((result) => isTaken('results', result));
  return new Map(collides ? [...scans, ...results, ...calibrations].map(({ id }) => [id, newId()]) : []);
}

/** Offers a restored study's calibrations in the library. One that follows another study's standards stays with that study. */
function shareCalibrations(db: Database, id: number, keptElsewhere: ReadonlyMap<string, number>): void {
  const calibrations = readStudy(db, id).calibrations.map((each) =>
    each.kind === 'standards' && each.kept && keptElsewhere.has(each.kept.id) ? { ...each, kept: null } : each,
  );
  updateRow(db, 'studies', { id }, { calibrations });
  followKeptCalibrations(db, [], calibrations);
}

/** Restores an archive's study, unless these same bytes have been restored before and that study has not been edited. */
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
        const keptElsewhere = keepingStudies(db);
        const study = copyStudy(archive, id, db, freshIds(db, readStudy(archive, id)));
        updateRow(db, 'studies', { id: study }, { archiveSha256 });
        shareCalibrations(db, study, keptElsewhere);
        return { study, isNew: true };
      })
      .immediate();
  });
}
