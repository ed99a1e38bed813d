import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { exportArchive, importArchive } from '../../../src/main/store/archive.ts';
import { backUp } from '../../../src/main/store/backup.ts';
import { listStudies } from '../../../src/main/store/studies.ts';
import { blob } from '../../support/blob.ts';
import { addBlob, addResult, scratchLibrary } from '../../support/library.ts';

function archiveOfOne() {
  const { db } = scratchLibrary();
  addBlob(db, 7);
  const at = addBlob(db, 1);
  addResult(db, at, 'pocs');
  return Buffer.from(exportArchive(db, at.study));
}

/** With a checksum that fits, so that the checks behind that are reached. */
function altered(sql) {
  const pages = new Sqlite(archiveOfOne()).exec(sql).serialize();
  return Buffer.concat([pages, createHash('sha256').update(pages).digest()]);
}

it('holds its own study alone, and is restored once', () => {
  const { db } = scratchLibrary();
  const bytes = archiveOfOne();
  expect(bytes.includes('blob 7')).toBe(false);
  expect(importArchive(db, 'a.zerophase', bytes)).toEqual({ study: 1, isNew: true });
  expect(importArchive(db, 'b.zerophase', bytes)).toEqual({ study: 1, isNew: false });
});

describe('a bad study file is refused whole', () => {
  function withFlippedBit() {
    const bytes = archiveOfOne();
    bytes[bytes.indexOf(Buffer.from(blob(99, [12, 20]).buffer, 400, 64))] ^= 1;
    return bytes;
  }
  const withOtherSpacing = () =>
    Buffer.from(archiveOfOne().toString('latin1').replaceAll('[0.5,0.5]', '[0.4,0.5]'), 'latin1');
  function library(isBackup) {
    const { db, path } = scratchLibrary();
    addBlob(db, 1);
    addBlob(db, 2);
    backUp(db, `${path}.copy`);
    db.close();
    return readFileSync(isBackup ? `${path}.copy` : path);
  }
  it.each([
    ['cut short', () => archiveOfOne().subarray(0, 30_000), /damaged or cut short/],
    ['cut in its header', () => archiveOfOne().subarray(0, 17), /damaged or cut short/],
    ['a flipped bit', withFlippedBit, /checksum/],
    ['a changed digit', withOtherSpacing, /checksum/],
    ['without its last byte', () => archiveOfOne().subarray(0, -1), /damaged or cut short/],
    ['a missing image', () => altered('DELETE FROM result_pixels'), /damaged/],
    ['an added view', () => altered('CREATE VIEW more AS SELECT 1'), /altered/],
    ['newer', () => altered('PRAGMA user_version = 2000'), /newer version/],
    ["another program's", () => new Sqlite().exec('CREATE TABLE t (x)').serialize(), /another program/],
    ['a backup', () => library(true), /whole database/],
    ['a library', () => library(false), /whole database/],
  ])('%s', (_, make, message) => {
    const { db } = scratchLibrary();
    expect(() => importArchive(db, 'a.zerophase', make())).toThrow(message);
    expect(listStudies(db)).toEqual([]);
  });
});
