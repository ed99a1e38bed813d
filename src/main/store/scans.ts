import { InputError } from '../../core/errors.ts';
import type { ScanDetails } from '../../core/scan.ts';
import { shownGrid } from '../../core/study/geometry.ts';
import type { NewScan } from '../../core/study/new-scan.ts';
import { firstSettings } from '../../core/study/recipe.ts';
import { scanRecordSchema, type ScanFields, type ScanRecord } from '../../core/study/records.ts';
import { EMPTY_REVIEW, MAX_NAME_LENGTH } from '../../core/study/review.ts';
import { firstView } from '../../core/study/view.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { takeNumber } from './numbers.ts';
import { checkSize, storedPixels } from './pixels.ts';
import { checkStorable, fieldsOf, insertRow, parseJson, parseRecord, updateRow } from './rows.ts';
import { insertScanPixels } from './scan-pixels.ts';

const changesSchema = scanRecordSchema.partial();

function recordOf(db: Database, row: unknown): ScanRecord {
  const fields = fieldsOf(row, ['origin', 'geometry', 'settings', 'view', 'measurement', 'overlay']);
  const annotations = db
    .prepare('SELECT annotation FROM annotations WHERE study = ? AND scan = ? ORDER BY position')
    .pluck()
    .all(fields.study, fields.number)
    .map(parseJson);
  const review = { annotations, measurement: fields.measurement, overlay: fields.overlay ?? undefined };
  return parseRecord(scanRecordSchema, { ...fields, review });
}

function noSuchScan(study: number, number: number): NotFoundError {
  return new NotFoundError(`study ${study} has no scan ${number}. It may have been deleted in another window.`);
}

export function readScans(db: Database, study: number): ScanRecord[] {
  const rows = db.prepare('SELECT * FROM scans WHERE study = ? ORDER BY number').all(study);
  return rows.map((row) => recordOf(db, row));
}

export function readScan(db: Database, study: number, number: number): ScanRecord {
  return db.transaction(() => {
    const row = db.prepare('SELECT * FROM scans WHERE study = ? AND number = ?').get(study, number);
    if (!row) throw noSuchScan(study, number);
    return recordOf(db, row);
  })();
}

/** The scan that was read from the same bytes in the same way, in one study or in any. */
export function findSameScan(
  db: Database,
  { sourceSha256, origin, frames }: NewScan,
  study: number | null,
): { study: number; scan: number } | undefined {
  // The first frame's checksum tells apart single frames that were taken from one series.
  return db
    .prepare(
      `SELECT scans.study, number AS scan FROM scans
       JOIN scan_pixels ON scan_pixels.study = scans.study AND scan = number AND kind = 'frame' AND frame = 0
       WHERE source_sha256 = ? AND origin ->> 'variable' IS ? AND origin -> 'madeWith' = json(?)
         AND origin ->> 'frames' = ? AND sha256 = ? AND scans.study = coalesce(?, scans.study)
       ORDER BY scans.study, number`,
    )
    .get(
      sourceSha256,
      origin.variable,
      JSON.stringify(origin.madeWith),
      origin.frames,
      storedPixels(frames[0].data).sha256,
      study,
    ) as { study: number; scan: number } | undefined;
}

/** A study starts with its first scan's subject, date and tracer. A later scan has its own where its file says otherwise. */
function ownIdentity(db: Database, study: number, details: ScanDetails): Partial<ScanFields> {
  const first = db.prepare(`SELECT origin -> 'details' FROM scans WHERE study = ? ORDER BY number`).pluck().get(study);
  if (first === undefined) return {};
  const theirs = parseJson(first) as ScanDetails;
  const own = (key: 'subject' | 'date' | 'tracer'): string | null =>
    details[key] === theirs[key] ? null : (details[key]?.slice(0, MAX_NAME_LENGTH) ?? null);
  // A scan with no date of its own may be from any day.
  return { subject: own('subject'), tracer: own('tracer'), date: details.date ? own('date') : '' };
}

export function insertScan(db: Database, study: number, scan: NewScan): number {
  const { name, sourceSha256, origin, geometry } = scan;
  const grid = shownGrid(origin.grid, geometry);
  const settings = firstSettings(grid, origin.details);
  const role = origin.details.isAnatomy ? 'anatomy' : 'subject';
  const fields = {
    name,
    role,
    sourceSha256,
    origin,
    geometry,
    settings,
    view: { ...firstView(grid.shape, origin.hasTruth, !origin.noBlur), frame: origin.brightestFrame ?? 0 },
  };
  checkStorable(changesSchema, fields);
  for (const { data } of scan.truth ? [...scan.frames, scan.truth] : scan.frames) checkSize(data, grid);
  return db
    .transaction(() => {
      const number = takeNumber(db, study);
      insertRow(db, 'scans', {
        study,
        number,
        ...fields,
        ...ownIdentity(db, study, origin.details),
        measurement: EMPTY_REVIEW.measurement,
      });
      const store = (kind: string, frame: number, data: Float32Array | Uint8Array): void =>
        insertScanPixels(db, { study, scan: number, kind, frame }, storedPixels(data));
      scan.frames.forEach((image, frame) => store('frame', frame, image.data));
      if (scan.truth) store('truth', 0, scan.truth.data);
      store('thumbnail', 0, scan.thumbnail);
      return number;
    })
    .immediate();
}

export function updateScan(db: Database, study: number, number: number, changes: Partial<ScanFields>): void {
  checkStorable(changesSchema, changes);
  const { review, ...fields } = changes;
  db.transaction(() => {
    if (fields.geometry) shownGrid(readScan(db, study, number).origin.grid, fields.geometry);
    if (
      !updateRow(
        db,
        'scans',
        { study, number },
        { ...fields, measurement: review?.measurement, overlay: review?.overlay },
      )
    ) {
      throw noSuchScan(study, number);
    }
    if (!review) return;
    db.prepare('DELETE FROM annotations WHERE study = ? AND scan = ?').run(study, number);
    review.annotations.forEach((annotation, position) =>
      insertRow(db, 'annotations', { study, scan: number, position, annotation }),
    );
  }).immediate();
}

/** Deletes a scan with its results and annotations, unless the rest of its study depends on it. */
export function deleteScan(db: Database, study: number, number: number): void {
  db.transaction(() => {
    const { name } = readScan(db, study, number);
    const others = readScans(db, study).filter((scan) => scan.number !== number);
    if (others.length === 0)
      throw new InputError(`${name} is this study's only scan. Move the study to the trash instead.`);
    const isChosen = others.some(
      ({ settings: { otherPsf } }) => otherPsf?.kind === 'measured' && otherPsf.scan === number,
    );
    const wasUsed = db
      .prepare(`SELECT 1 FROM results WHERE study = @study AND scan != @number AND recipe ->> '$.psf.scan' = @number`)
      .get({ study, number });
    if (isChosen || wasUsed) {
      throw new InputError(
        `${name} is another scan's measured PSF. Choose another PSF there, and run again or delete the results that used this one.`,
      );
    }
    db.prepare(`UPDATE scans SET overlay = NULL WHERE study = ? AND overlay ->> 'scan' = ?`).run(study, number);
    db.prepare('DELETE FROM scans WHERE study = ? AND number = ?').run(study, number);
    updateRow(db, 'studies', { id: study, activeScan: number }, { activeScan: others[0].number });
  }).immediate();
}
