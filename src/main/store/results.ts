import { shownGrid } from '../../core/study/geometry.ts';
import { newId, type NewResult, type ResultRecord, resultRecordSchema } from '../../core/study/records.ts';
import { type Trust, trustSchema } from '../../core/trust/verdict.ts';
import { APP_VERSION } from '../../core/version.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { checkSize, storedPixels, storedShapeOf } from './pixels.ts';
import { checkStorable, fieldsOf, insertRow, parseRecord } from './rows.ts';
import { readScan } from './scans.ts';

const LIVE_RESULTS =
  'SELECT results.* FROM results JOIN scans ON scan = scans.id WHERE results.removed_at IS NULL AND scans.removed_at IS NULL';

function recordOf(row: unknown): ResultRecord {
  return parseRecord(resultRecordSchema, fieldsOf(row, ['recipe', 'geometry', 'outcome', 'psnr', 'trust']));
}

/** They come scan by scan, and the oldest of each scan first. */
export function readResults(db: Database, study: number): ResultRecord[] {
  return db.prepare(`${LIVE_RESULTS} AND study = ? ORDER BY scans.position, results.position`).all(study).map(recordOf);
}

export function readResult(db: Database, id: string): ResultRecord {
  const row = db.prepare(`${LIVE_RESULTS} AND results.id = ?`).get(id);
  if (!row) throw new NotFoundError('that result is not in the library. A later run may have replaced it.');
  return recordOf(row);
}

function checkResultSize(db: Database, result: NewResult, data: Float32Array): void {
  const grid = shownGrid(readScan(db, result.scan).origin.grid, result.geometry);
  checkSize(data, { shape: storedShapeOf(data.length, result, grid) });
}

/** Stores a run in place of its method's last one on that frame, unless that one was kept. */
export function insertResult(db: Database, result: NewResult, data: Float32Array): ResultRecord {
  const pixels = storedPixels(data);
  return db
    .transaction(() => {
      checkResultSize(db, result, data);
      const position = db
        .prepare('SELECT coalesce(max(position), 0) + 1 FROM results WHERE scan = ?')
        .pluck()
        .get(result.scan);
      db.prepare(
        `DELETE FROM results WHERE scan = ? AND frame = ? AND recipe ->> 'method' = ? AND kept_as IS NULL`,
      ).run(result.scan, result.frame, result.recipe.method);
      const createdAt = new Date().toISOString();
      const record = { ...result, id: newId(), trust: null, appVersion: APP_VERSION, createdAt, keptAs: null };
      checkStorable(resultRecordSchema, record);
      insertRow(db, 'results', { ...record, position });
      insertRow(db, 'result_pixels', { result: record.id, kind: 'image', ...pixels });
      return record;
    })
    .immediate();
}

/** Does nothing if the result has been replaced, or checked, meanwhile. */
export function storeTrust(db: Database, id: string, trust: Trust, residual: Float32Array): void {
  checkStorable(trustSchema, trust);
  db.transaction(() => {
    const sql = 'UPDATE results SET trust = ? WHERE id = ? AND trust IS NULL AND removed_at IS NULL';
    if (db.prepare(sql).run(JSON.stringify(trust), id).changes === 0) return;
    checkResultSize(db, readResult(db, id), residual);
    insertRow(db, 'result_pixels', { result: id, kind: 'residual', ...storedPixels(residual) });
  }).immediate();
}
