import { group } from 'd3-array';
import { z } from 'zod';
import { type ListedStudy, summaryOf } from '../../core/study/library.ts';
import {
  emptyStudyFields,
  type ScanRecord,
  scanRecordSchema,
  type Study,
  studySchema,
  type StudySummary,
} from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { NotFoundError } from './failures.ts';
import { readResults } from './results.ts';
import { fieldsOf, insertRow, parseRecord, updateRow } from './rows.ts';
import { readScans } from './scans.ts';

const ownFieldsSchema = studySchema.omit({ scans: true, results: true });
const listedSchema = z.object({
  study: studySchema.pick({
    id: true,
    name: true,
    scanner: true,
    tags: true,
    createdAt: true,
    trashedAt: true,
    subjects: true,
  }),
  first: scanRecordSchema.pick({ origin: true, geometry: true }),
});

function noSuchStudy(id: number): NotFoundError {
  return new NotFoundError(`there is no study ${id}. List the studies to see their ids.`);
}

/** Every study, those in the trash too, oldest first. */
export function listStudies(db: Database): StudySummary[] {
  return db.transaction(() => {
    const identities = db
      .prepare(
        'SELECT study, subject_id AS subjectId, date, time, tracer FROM scans WHERE removed_at IS NULL ORDER BY study, position',
      )
      .all() as (Pick<ScanRecord, 'subjectId' | 'date' | 'time' | 'tracer'> & { study: number })[];
    const byStudy = group(identities, ({ study }) => study);
    const rows = db
      .prepare(
        `SELECT studies.id, studies.name, scanner, tags, created_at, trashed_at, subjects, origin, geometry
         FROM studies JOIN scans ON study = studies.id AND position = 0 AND removed_at IS NULL ORDER BY studies.id`,
      )
      .all();
    return rows.map((row) => {
      const fields = fieldsOf(row, ['tags', 'subjects', 'origin', 'geometry']);
      const { study, first } = parseRecord(listedSchema, { study: fields, first: fields });
      const listed: ListedStudy = { ...study, scans: byStudy.get(study.id) ?? [] };
      return summaryOf(listed, first);
    });
  })();
}

/** A study as `readStudy` gives it, or one that has been merged into another and is kept so that this can be undone. */
export function readAnyStudy(db: Database, id: number): Study {
  return db.transaction(() => {
    const row = db.prepare('SELECT * FROM studies WHERE id = ?').get(id);
    if (!row) throw noSuchStudy(id);
    const fields = fieldsOf(row, ['tags', 'report', 'subjects', 'groups', 'regions', 'calibrations']);
    const own = parseRecord(ownFieldsSchema, fields);
    return { ...own, scans: readScans(db, id), results: readResults(db, id) };
  })();
}

/** A whole study but for its pixels and its view, as it stood at one moment. */
export function readStudy(db: Database, id: number): Study {
  const study = readAnyStudy(db, id);
  if (study.mergedInto !== null) throw noSuchStudy(id);
  return study;
}

/** Call it in the transaction that adds the study's first scan. */
export function insertStudy(db: Database, name: string, scanner?: string): number {
  return insertRow(db, 'studies', { ...emptyStudyFields(name, scanner), createdAt: new Date().toISOString() });
}

export function setTrashed(db: Database, id: number, trashed: boolean): void {
  const trashedAt = trashed ? new Date().toISOString() : null;
  if (!updateRow(db, 'studies', { id }, { trashedAt })) throw noSuchStudy(id);
}

/** Deletes a study for good, and only from the trash. What is left of the studies that were merged into it goes too. */
export function deleteStudy(db: Database, id: number): void {
  db.prepare(
    'DELETE FROM studies WHERE @id IN (id, merged_into) AND (SELECT trashed_at FROM studies WHERE id = @id) IS NOT NULL',
  ).run({ id });
}

/** Deletes for good the scans, results and merged studies that were kept for an undo since before a moment. */
export function deleteRemoved(db: Database, before: Date): void {
  const kinds = { studies: 'merged_at', scans: 'removed_at', results: 'removed_at' };
  for (const [table, column] of Object.entries(kinds)) {
    const rows = `FROM ${table} WHERE ${column} <= ?`;
    // Looking first spares a write, which a full disk would refuse.
    if (db.prepare(`SELECT 1 ${rows}`).get(before.toISOString()))
      db.prepare(`DELETE ${rows}`).run(before.toISOString());
  }
}
