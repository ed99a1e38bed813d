import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { backUp } from '../../../src/main/store/backup.ts';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { openToRead } from '../../../src/main/store/open-to-read.ts';
import { MIGRATIONS } from '../../../src/main/store/migrations/steps.ts';
import { blob } from '../../support/blob.ts';
import { runBuilt, scratchFolder } from '../../support/cli.ts';
import { addBlob, addResult, scratchLibrary } from '../../support/library.ts';

const ONE_OF_EACH = { studies: 1, scans: 1, results: 1, annotations: 0 };

function closedLibrary() {
  const { db, ...library } = scratchLibrary();
  addResult(db, addBlob(db, 1), 'pocs');
  db.close();
  return library;
}

function using(db, work) {
  try {
    return work(db);
  } finally {
    db.close();
  }
}

it('logs ahead, syncs every commit and enforces references', () => {
  const { db } = scratchLibrary();
  const values = ['journal_mode', 'synchronous', 'foreign_keys'].map((name) => db.pragma(name, { simple: true }));
  expect(values).toEqual(['wal', 3, 1]);
});

it.skipIf(process.platform === 'win32')('keeps the library, its log and its backups to their owner', () => {
  const { path, folder } = closedLibrary();
  chmodSync(path, 0o644);
  const fresh = join(folder, 'new', 'studies.db');
  for (const file of [path, fresh]) {
    using(openDatabase(file), (db) => {
      addBlob(db, 2);
      backUp(db, `${file}.copy`);
      for (const ending of ['', '-wal', '-shm', '.copy']) expect(statSync(file + ending).mode & 0o777).toBe(0o600);
    });
  }
  expect(statSync(join(folder, 'new')).mode & 0o777).toBe(0o700);
});

describe('a file that cannot be trusted', () => {
  const rewrite = (change) => (path) => writeFileSync(path, change(readFileSync(path)));
  const pragma = (text) => (path) => using(new Sqlite(path), (db) => db.pragma(text));
  it.each([
    ['newer', pragma('user_version = 99'), /newer version .*format 99/],
    ["another program's", pragma('application_id = 7'), /another program/],
    ['cut short', rewrite((bytes) => bytes.subarray(0, bytes.length / 2)), /damaged/],
    ['overwritten in the middle', rewrite((bytes) => bytes.fill(0xa5, 4096, 3 * 4096)), /damaged/],
    ['without its header', rewrite((bytes) => bytes.fill(0, 0, 100)), /not a study database/],
    ['a text', rewrite(() => 'These are my notes.\n'), /not a study database/],
    ['one character', rewrite(() => 'x'), /cut short/],
  ])('is reported and left untouched: %s', (_, spoil, message) => {
    const { path, folder } = closedLibrary();
    spoil(path);
    const before = readFileSync(path);
    for (const open of [openDatabase, openToRead]) expect(() => open(path)).toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
    expect(readdirSync(folder)).toEqual(['studies.db']);
  });

  it('keeps the log that a crash left beside it', () => {
    const { db, path, folder } = scratchLibrary();
    addBlob(db, 1);
    db.pragma('user_version = 99');
    const copy = join(folder, 'crashed.db');
    const log = readFileSync(`${path}-wal`);
    for (const contents of [readFileSync(path), Buffer.alloc(0)]) {
      writeFileSync(copy, contents);
      writeFileSync(`${copy}-wal`, log);
      expect(() => openDatabase(copy)).toThrow(contents.length > 0 ? /newer version/ : /cut short/);
      expect(readFileSync(copy).equals(contents) && readFileSync(`${copy}-wal`).equals(log)).toBe(true);
    }
  });

  it('fails its check on one flipped bit in the pixels', () => {
    const { path } = closedLibrary();
    const bytes = readFileSync(path);
    bytes[bytes.indexOf(Buffer.from(blob(1, [12, 20]).buffer, 400, 64))] ^= 1;
    writeFileSync(path, bytes);
    expect(() => using(openToRead(path), checkDatabase)).toThrow(
      /in study 1, frame 0 of the scan “blob 1” fails its checksum/,
    );
  });

  it.each([
    'DELETE FROM result_pixels',
    "DELETE FROM scan_pixels WHERE kind = 'frame'",
    'DELETE FROM studies',
    "UPDATE scans SET view = '{'",
    "UPDATE results SET recipe = '{}'",
    "UPDATE scans SET subject_id = 'gone'",
    "UPDATE studies SET calibrations = '[]'",
  ])('fails its check after %s', (sql) => {
    const { db } = scratchLibrary();
    addResult(db, addBlob(db, 1), 'pocs');
    db.exec(`PRAGMA foreign_keys = OFF; ${sql}`);
    expect(() => checkDatabase(db)).toThrow(expect.objectContaining({ name: 'DamageError' }));
  });

  it.each(["UPDATE scans SET origin = '{'", "UPDATE scans SET geometry = '{}'", 'ALTER TABLE scans RENAME TO other'])(
    'is called damaged by the list after %s',
    (sql) => {
      const { path } = closedLibrary();
      using(new Sqlite(path), (db) => db.exec(sql));
      expect(runBuilt('studies', 'list', '--db', path).stderr).toContain('the database is damaged');
    },
  );

  it('is refused when it is a folder', () => {
    expect(() => openDatabase(scratchFolder())).toThrow(/not a file/);
  });
});

describe('a migration', () => {
  const backupOf = (path) => `${path}.v${MIGRATIONS.length}.backup`;

  it('takes a backup first, and keeps the rows that refer to a table that it rebuilds', () => {
    const { path } = closedLibrary();
    const rebuild = `CREATE TABLE kept AS SELECT * FROM studies; DELETE FROM studies;
      INSERT INTO studies SELECT * FROM kept; DROP TABLE kept; ALTER TABLE studies ADD COLUMN site TEXT`;
    using(openDatabase(path, [...MIGRATIONS, rebuild]), (db) => {
      expect(db.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length + 1);
      expect(checkDatabase(db)).toEqual(ONE_OF_EACH);
    });
    expect(using(openDatabase(backupOf(path)), checkDatabase)).toEqual(ONE_OF_EACH);
  });

  it('that fails leaves the library as it was', () => {
    const { path } = closedLibrary();
    expect(() => openDatabase(path, [...MIGRATIONS, 'DELETE FROM results; SELECT nonsense'])).toThrow(/nonsense/);
    expect(using(openDatabase(path), checkDatabase)).toEqual(ONE_OF_EACH);
  });

  it('is not run, and takes no backup, on a library that is up to date', () => {
    const { path } = closedLibrary();
    openDatabase(path).close();
    expect(existsSync(backupOf(path))).toBe(false);
  });
});

describe('a backup', () => {
  it('holds what was committed and nothing of a write that is under way, and is not changed by a check', () => {
    const { db, path, folder } = scratchLibrary();
    addResult(db, addBlob(db, 1), 'pocs');
    const copy = join(folder, "it's a copy.db");
    db.transaction(() => {
      addBlob(db, 2);
      using(openToRead(path), (other) => backUp(other, copy));
    })();
    const before = readFileSync(copy);
    expect(using(openToRead(copy), checkDatabase)).toEqual(ONE_OF_EACH);
    expect(readFileSync(copy).equals(before)).toBe(true);
  });

  it('never replaces an open library or its log', () => {
    const { db, path } = scratchLibrary();
    const other = scratchLibrary();
    for (const target of [path, `${path}-wal`, other.path]) expect(() => backUp(db, target)).toThrow(/in use/);
  });
});
