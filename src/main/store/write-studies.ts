import { checkConsistent } from '../../core/edits/references.ts';
import { InputError } from '../../core/errors.ts';
import { isSameData } from '../../core/plain-data.ts';
import { type Mark, markSchema, MAX_ANNOTATIONS } from '../../core/study/annotations.ts';
import {
  resultRecordSchema,
  scanFieldsSchema,
  type ScanRecord,
  type Study,
  studyFieldsSchema,
} from '../../core/study/records.ts';
import { followKeptCalibrations } from './calibrations.ts';
import type { Database } from './database.ts';
import { checkStorable, insertRow, updateRow } from './rows.ts';

/** A study as it is stored, and as it is to be. */
export interface Revision {
  readonly before: Study;
  readonly after: Study;
}

const marksSchema = markSchema.array().max(MAX_ANNOTATIONS);
const byId = <T extends { id: string }>(records: readonly T[]): Map<string, T> =>
  new Map(records.map((record) => [record.id, record]));

function deletedForGood(what: string): InputError {
  return new InputError(`${what} has been deleted for good, or is in another study now. Nothing was changed.`);
}

/** Writes only the marks that have changed or moved in their list. */
function writeMarks(db: Database, scan: string, before: readonly Mark[], after: readonly Mark[]): void {
  const marks = checkStorable(marksSchema, after);
  const isInPlace = (mark: Mark, position: number, others: readonly Mark[]): boolean =>
    isSameData(others[position], mark);
  const remove = db.prepare('DELETE FROM marks WHERE scan = ? AND id = ?');
  for (const [position, mark] of before.entries()) if (!isInPlace(mark, position, marks)) remove.run(scan, mark.id);
  for (const [position, mark] of marks.entries())
    if (!isInPlace(mark, position, before)) insertRow(db, 'marks', { scan, id: mark.id, position, mark });
}

/** A scan's pixels are stored apart from any edit, so an edit can only bring back a scan that is still in the library. */
function restoreScan(db: Database, study: number, { id, name }: ScanRecord): void {
  const restore = 'UPDATE scans SET study = ?, removed_at = NULL WHERE id = ? AND removed_at IS NOT NULL';
  if (db.prepare(restore).run(study, id).changes === 0) throw deletedForGood(`the scan “${name}”`);
  db.prepare('DELETE FROM marks WHERE scan = ?').run(id);
}

function writeScans(db: Database, { before, after }: Revision, now: string): void {
  const earlier = byId(before.scans);
  const later = byId(after.scans);
  for (const { id } of before.scans) if (!later.has(id)) updateRow(db, 'scans', { id }, { removedAt: now });
  for (const [position, scan] of after.scans.entries()) {
    const old = earlier.get(scan.id);
    if (!old) restoreScan(db, after.id, scan);
    if (scan !== before.scans[position])
      updateRow(db, 'scans', { id: scan.id }, { ...checkStorable(scanFieldsSchema, scan), position });
    if (scan.marks !== old?.marks) writeMarks(db, scan.id, old?.marks ?? [], scan.marks);
  }
}

/** A result follows its scan. Only its name, and whether it is deleted, can be edited. */
function writeResults(db: Database, { before, after }: Revision, now: string): void {
  const earlier = byId(before.results);
  const later = byId(after.results);
  const scans = byId(after.scans);
  for (const { id, scan } of before.results)
    if (!later.has(id) && scans.has(scan)) updateRow(db, 'results', { id }, { removedAt: now });
  for (const result of after.results) {
    if (result === earlier.get(result.id)) continue;
    const named = checkStorable(resultRecordSchema.pick({ keptAs: true }), result);
    if (!updateRow(db, 'results', { id: result.id }, { ...named, removedAt: null })) throw deletedForGood('that run');
  }
}

/** Stores what differs between each study's two states. Call it in the transaction that read the earlier ones. */
export function writeStudies(db: Database, revisions: readonly Revision[]): void {
  const now = new Date().toISOString();
  for (const revision of revisions) {
    const { after } = revision;
    const fields = checkStorable(studyFieldsSchema, after);
    writeScans(db, revision, now);
    writeResults(db, revision, now);
    checkConsistent(after);
    // The study no longer is what any file that it was restored from holds.
    const status = { mergedAt: after.mergedInto === null ? null : now, archiveSha256: null };
    updateRow(db, 'studies', { id: after.id }, { ...fields, ...status });
  }
  followKeptCalibrations(
    db,
    revisions.flatMap(({ before }) => before.calibrations),
    revisions.flatMap(({ after }) => after.calibrations),
  );
}
