import { geometrySchema, gridSchema, shownGrid } from '../../core/study/geometry.ts';
import {
  studyFieldsSchema,
  studySchema,
  type Study,
  type StudyFields,
  type StudySummary,
} from '../../core/study/records.ts';
import { shareCalibrationOf } from './calibrations.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { readResults } from './results.ts';
import { checkStorable, fieldsOf, insertRow, parseRecord, updateRow } from './rows.ts';
import { readScans } from './scans.ts';

const changesSchema = studyFieldsSchema.partial();

function noSuchStudy(id: number): NotFoundError {
  return new NotFoundError(`there is no study ${id}. List the studies to see their ids.`);
}

/** Every study, those in the trash too, oldest first. */
export function listStudies(db: Database): StudySummary[] {
  const rows = db
    .prepare(
      `SELECT id, studies.name, studies.subject, studies.date, studies.tracer, scanner, tags, created_at, trashed_at, geometry,
         origin -> 'grid' AS grid, origin ->> 'frames' AS frames, count(*) AS scans, min(number) AS first,
         origin ->> '$.details.simulated' AS simulated
       FROM studies JOIN scans ON study = id GROUP BY id ORDER BY id`,
    )
    .all();
  return rows.map((row) => {
    const fields = fieldsOf(row, ['tags', 'grid', 'geometry']);
    const { id, name, subject, date, tracer, scanner, tags, createdAt, trashedAt, scans, frames } = fields;
    const { shape, spacingMm } = shownGrid(
      parseRecord(gridSchema, fields.grid),
      parseRecord(geometrySchema, fields.geometry),
    );
    const described = { id, name, subject, date, tracer, scanner, tags, createdAt, trashedAt };
    return { ...described, simulated: Boolean(fields.simulated), scans, shape, spacingMm, frames } as StudySummary;
  });
}

/** A whole study but for its pixels, as it stood at one moment. */
export function readStudy(db: Database, id: number): Study {
  return db.transaction(() => {
    const row = db.prepare('SELECT * FROM studies WHERE id = ?').get(id);
    if (!row) throw noSuchStudy(id);
    const fields = fieldsOf(row, ['tags', 'report', 'calibration']);
    return parseRecord(studySchema, { ...fields, scans: readScans(db, id), results: readResults(db, id) });
  })();
}

/** Call it in the transaction that adds the study's first scan. */
export function insertStudy(
  db: Database,
  fields: Pick<StudyFields, 'name' | 'subject' | 'date' | 'tracer' | 'scanner'>,
): number {
  checkStorable(changesSchema, fields);
  const createdAt = new Date().toISOString();
  return insertRow(db, 'studies', {
    ...fields,
    tags: [],
    notes: '',
    report: {},
    activeScan: 1,
    lastNumber: 0,
    createdAt,
  });
}

export function updateStudy(db: Database, id: number, changes: Partial<StudyFields>): void {
  checkStorable(changesSchema, changes);
  db.transaction(() => {
    if (!updateRow(db, 'studies', { id }, changes)) throw noSuchStudy(id);
    if (changes.calibration) shareCalibrationOf(db, id);
  }).immediate();
}

export function setTrashed(db: Database, id: number, trashed: boolean): void {
  const trashedAt = trashed ? new Date().toISOString() : null;
  if (!updateRow(db, 'studies', { id }, { trashedAt })) throw noSuchStudy(id);
}

/** Deletes a study for good, and only from the trash. */
export function deleteStudy(db: Database, id: number): void {
  db.prepare('DELETE FROM studies WHERE id = ? AND trashed_at IS NOT NULL').run(id);
}
