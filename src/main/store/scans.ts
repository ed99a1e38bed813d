import { scannerPsfOf } from '../../core/psf/source.ts';
import { shownGrid } from '../../core/study/geometry.ts';
import type { NewScan } from '../../core/study/new-scan.ts';
import { scanRecordSchema, type ScanFields, type ScanRecord } from '../../core/study/records.ts';
import { EMPTY_REVIEW } from '../../core/study/review.ts';
import { firstView } from '../../core/study/view.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { takeNumber } from './numbers.ts';
import { storedPixels } from './pixels.ts';
import { fieldsOf, insertRow, parseJson, parseRecord, updateRow } from './rows.ts';

export function readScans(db: Database, study: number): ScanRecord[] {
  const annotationsOf = db.prepare('SELECT annotation FROM annotations WHERE study = ? AND scan = ? ORDER BY position');
  return db
    .prepare('SELECT * FROM scans WHERE study = ? ORDER BY number')
    .all(study)
    .map((row) => {
      const fields = fieldsOf(row, ['origin', 'geometry', 'settings', 'view', 'measurement']);
      const annotations = annotationsOf.pluck().all(study, fields.number).map(parseJson);
      return parseRecord(scanRecordSchema, { ...fields, review: { annotations, measurement: fields.measurement } });
    });
}

export function readScan(db: Database, study: number, number: number): ScanRecord {
  const scan = readScans(db, study).find((candidate) => candidate.number === number);
  if (!scan) throw new NotFoundError(`study ${study} has no scan ${number}.`);
  return scan;
}

/** The scan that was read from the same bytes in the same way, in one study or in any. */
export function findSameScan(
  db: Database,
  scan: NewScan,
  study: number | null,
): { study: number; scan: number } | undefined {
  return db
    .prepare(
      `SELECT study, number AS scan FROM scans
       WHERE source_sha256 = ? AND origin ->> 'variable' IS ? AND origin -> 'madeWith' = json(?)
         AND study = coalesce(?, study) ORDER BY study, number`,
    )
    .get(scan.sourceSha256, scan.origin.variable, JSON.stringify(scan.origin.madeWith), study) as
    { study: number; scan: number } | undefined;
}

export function insertScan(db: Database, study: number, scan: NewScan): number {
  const { name, sourceSha256, origin, geometry } = scan;
  const grid = shownGrid(origin.grid, geometry);
  return db
    .transaction(() => {
      const number = takeNumber(db, study);
      insertRow(db, 'scans', {
        ...{ study, number, name, sourceSha256, origin, geometry },
        settings: { scanner: scannerPsfOf(grid, origin.details), otherPsf: null, parameters: {}, sliceBySlice: false },
        view: firstView(grid.shape, origin.hasTruth),
        measurement: EMPTY_REVIEW.measurement,
      });
      const store = (kind: string, frame: number, data: Float32Array | Uint8Array): number =>
        insertRow(db, 'scan_pixels', { study, scan: number, kind, frame, ...storedPixels(data) });
      scan.frames.forEach((image, frame) => store('frame', frame, image.data));
      if (scan.truth) store('truth', 0, scan.truth.data);
      store('thumbnail', 0, scan.thumbnail);
      return number;
    })
    .immediate();
}

export function updateScan(db: Database, study: number, number: number, changes: Partial<ScanFields>): void {
  const { review, ...fields } = changes;
  db.transaction(() => {
    if (fields.geometry) shownGrid(readScan(db, study, number).origin.grid, fields.geometry);
    if (!updateRow(db, 'scans', { study, number }, { ...fields, measurement: review?.measurement })) {
      throw new NotFoundError(`study ${study} has no scan ${number}. It may have been deleted in another window.`);
    }
    if (!review) return;
    db.prepare('DELETE FROM annotations WHERE study = ? AND scan = ?').run(study, number);
    review.annotations.forEach((annotation, position) =>
      insertRow(db, 'annotations', { study, scan: number, position, annotation }),
    );
  }).immediate();
}
