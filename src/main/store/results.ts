import { shownGrid } from '../../core/study/geometry.ts';
import { type ResultRecord, resultRecordSchema } from '../../core/study/records.ts';
import { type Trust, trustSchema } from '../../core/trust/verdict.ts';
import { APP_VERSION } from '../../core/version.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { takeNumber } from './numbers.ts';
import { checkSize, storedPixels, storedShapeOf } from './pixels.ts';
import { checkStorable, fieldsOf, insertRow, parseRecord, updateRow } from './rows.ts';
import { readScan } from './scans.ts';

export type NewResult = Pick<ResultRecord, 'scan' | 'frame' | 'recipe' | 'geometry' | 'outcome' | 'psnr'>;

function recordOf(row: unknown): ResultRecord {
  return parseRecord(resultRecordSchema, fieldsOf(row, ['recipe', 'geometry', 'outcome', 'psnr', 'trust']));
}

function noSuchResult(study: number, number: number): NotFoundError {
  return new NotFoundError(`study ${study} has no result ${number}. A later run may have replaced it.`);
}

export function readResults(db: Database, study: number): ResultRecord[] {
  return db.prepare('SELECT * FROM results WHERE study = ? ORDER BY number').all(study).map(recordOf);
}

export function readResult(db: Database, study: number, number: number): ResultRecord {
  const row = db.prepare('SELECT * FROM results WHERE study = ? AND number = ?').get(study, number);
  if (!row) throw noSuchResult(study, number);
  return recordOf(row);
}

function checkResultSize(db: Database, study: number, result: NewResult, data: Float32Array): void {
  const grid = shownGrid(readScan(db, study, result.scan).origin.grid, result.geometry);
  checkSize(data, { shape: storedShapeOf(data.length, result, grid) });
}

/** Stores a run in place of its method's last one on that frame, unless that one was kept. */
export function insertResult(db: Database, study: number, result: NewResult, data: Float32Array): ResultRecord {
  const pixels = storedPixels(data);
  return db
    .transaction(() => {
      const number = takeNumber(db, study);
      checkResultSize(db, study, result, data);
      db.prepare(
        `DELETE FROM results WHERE study = ? AND scan = ? AND frame = ? AND recipe ->> 'method' = ? AND kept_as IS NULL`,
      ).run(study, result.scan, result.frame, result.recipe.method);
      const createdAt = new Date().toISOString();
      const record = { ...result, number, trust: null, appVersion: APP_VERSION, createdAt, keptAs: null };
      checkStorable(resultRecordSchema, record);
      insertRow(db, 'results', { study, ...record });
      insertRow(db, 'result_pixels', { study, result: number, kind: 'image', ...pixels });
      return record;
    })
    .immediate();
}

/** Does nothing if the result has been replaced, or checked, meanwhile. */
export function storeTrust(db: Database, study: number, number: number, trust: Trust, residual: Float32Array): void {
  checkStorable(trustSchema, trust);
  db.transaction(() => {
    const sql = 'UPDATE results SET trust = ? WHERE study = ? AND number = ? AND trust IS NULL';
    if (db.prepare(sql).run(JSON.stringify(trust), study, number).changes === 0) return;
    checkResultSize(db, study, readResult(db, study, number), residual);
    insertRow(db, 'result_pixels', { study, result: number, kind: 'residual', ...storedPixels(residual) });
  }).immediate();
}

export function keepResult(db: Database, study: number, number: number, keptAs: string): void {
  checkStorable(resultRecordSchema.partial(), { keptAs });
  if (!updateRow(db, 'results', { study, number }, { keptAs })) throw noSuchResult(study, number);
}

export function deleteResult(db: Database, study: number, number: number): void {
  db.prepare('DELETE FROM results WHERE study = ? AND number = ?').run(study, number);
}
