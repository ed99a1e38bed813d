import type { NewScan } from '../../core/study/new-scan.ts';
import { scanRecordSchema, type ScanRecord } from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { storedPixels } from './pixels.ts';
import { fieldsOf, parseJson, parseRecord } from './rows.ts';

/** Where a scan is in the library. */
export interface ScanPlace {
  study: number;
  scan: string;
}

const COLUMNS = `id, name, subject_id, date, time, given_hours, tracer, role, of_scan_id, source_sha256, origin, geometry,
  settings, analysis, anatomy_id, overlays`;

function recordsOf(db: Database, rows: readonly unknown[]): ScanRecord[] {
  const selectMarks = db.prepare('SELECT mark FROM marks WHERE scan = ? ORDER BY position').pluck();
  return rows.map((row) => {
    const fields = fieldsOf(row, ['origin', 'geometry', 'settings', 'analysis', 'overlays']);
    return parseRecord(scanRecordSchema, { ...fields, marks: selectMarks.all(fields.id).map(parseJson) });
  });
}

export function readScans(db: Database, study: number): ScanRecord[] {
  const sql = `SELECT ${COLUMNS} FROM scans WHERE study = ? AND removed_at IS NULL ORDER BY position`;
  return recordsOf(db, db.prepare(sql).all(study));
}

export function readScan(db: Database, id: string): ScanRecord {
  return db.transaction(() => {
    const rows = db.prepare(`SELECT ${COLUMNS} FROM scans WHERE id = ? AND removed_at IS NULL`).all(id);
    if (rows.length === 0)
      throw new NotFoundError('that scan is not in the library. It may have been deleted in another window.');
    return recordsOf(db, rows)[0];
  })();
}

/** The scan that was read from the same bytes in the same way, in one study or in any. */
export function findSameScan(db: Database, scan: NewScan, study: number | null): ScanPlace | undefined {
  const { sourceSha256, origin, frames } = scan;
  // The first frame's checksum tells apart single frames that were taken from one series. Two parts of one array are two
  // scans even if their pixels are equal.
  return db
    .prepare(
      `SELECT study, id AS scan FROM scans
       JOIN scan_pixels ON scan = id AND kind = 'frame' AND frame = 0
       WHERE source_sha256 = @sourceSha256 AND origin ->> 'variable' IS @variable
         AND origin -> 'madeWith' = json(@madeWith) AND origin ->> 'frames' = @frames AND sha256 = @firstFrame
         AND coalesce(origin ->> 'splitIndex' = @splitIndex, TRUE)
         AND study = coalesce(@study, study) AND removed_at IS NULL
       ORDER BY study, position`,
    )
    .get({
      sourceSha256,
      splitIndex: origin.splitIndex ?? null,
      variable: origin.variable,
      madeWith: JSON.stringify(origin.madeWith),
      frames: origin.frames,
      firstFrame: storedPixels(frames[0].data).sha256,
      study,
    }) as ScanPlace | undefined;
}

/** The latest study that has a scan from each of the files with these checksums. */
export function findStudyWithAll(db: Database, checksums: readonly string[]): number | undefined {
  const distinct = [...new Set(checksums)];
  return db
    .prepare(
      `SELECT study FROM scans WHERE removed_at IS NULL AND source_sha256 IN (SELECT value FROM json_each(?))
       GROUP BY study HAVING count(DISTINCT source_sha256) = ? ORDER BY study DESC`,
    )
    .pluck()
    .get(JSON.stringify(distinct), distinct.length) as number | undefined;
}
