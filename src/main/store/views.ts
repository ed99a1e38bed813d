import { type StudyView, studyViewSchema, type View, viewSchema } from '../../core/study/view.ts';
import type { Database } from './database.ts';
import { checkStorable, fieldsOf, parseJson, parseRecord, updateRow } from './rows.ts';

export const viewChangesSchema = studyViewSchema.omit({ scans: true }).partial();

export function readView(db: Database, study: number): StudyView {
  const own = db.prepare('SELECT active_scan, shared_window, figure FROM studies WHERE id = ?').get(study);
  const views = db
    .prepare('SELECT id, view FROM scans WHERE study = ? AND removed_at IS NULL AND view IS NOT NULL')
    .raw()
    .all(study) as [string, string][];
  const scans = Object.fromEntries(views.map(([id, view]) => [id, parseJson(view)]));
  return parseRecord(studyViewSchema, { ...fieldsOf(own, ['sharedWindow', 'figure']), scans });
}

// A view of something that has been deleted meanwhile is dropped without a word, since nothing is lost with it.

export function updateStudyView(db: Database, id: number, changes: Partial<Omit<StudyView, 'scans'>>): void {
  updateRow(db, 'studies', { id }, checkStorable(viewChangesSchema, changes));
}

export function updateScanView(db: Database, id: string, view: View): void {
  updateRow(db, 'scans', { id }, { view: checkStorable(viewSchema, view) });
}
