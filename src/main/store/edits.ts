import { CHANGED_ELSEWHERE, changesBetween, type Edit, fitsStudy, withChanges } from '../../core/edits/changes.ts';
import { InputError } from '../../core/errors.ts';
import type { Study } from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { readAnyStudy, readStudy } from './studies.ts';
import { writeStudies } from './write-studies.ts';

/**
 * Applies an edit to the studies as they are stored now, all of it or none. An undo or a redo is refused if it would
 * overwrite what another window has done since.
 */
export function storeEdit(db: Database, edit: Edit, isFromHistory = false): void {
  db.transaction(() => {
    const revisions = edit.map(({ study, changes }) => {
      const before = isFromHistory ? readAnyStudy(db, study) : readStudy(db, study);
      if (isFromHistory && !fitsStudy(before, changes)) throw new InputError(CHANGED_ELSEWHERE);
      return { before, after: { ...withChanges(before, changes), id: study } };
    });
    writeStudies(db, revisions);
  }).immediate();
}

/** Carries out a command on a stored study. */
export function editStudy(db: Database, id: number, command: (study: Study) => Study): void {
  db.transaction(() => {
    const before = readStudy(db, id);
    writeStudies(db, [{ before, after: command(before) }]);
  }).immediate();
}

/** Does `work` in one transaction, and gives what it did to these studies as an edit, which the window can undo. */
export function asEdit(db: Database, ids: readonly number[], work: () => void): Edit {
  return db
    .transaction(() => {
      const earlier = ids.map((id) => readStudy(db, id));
      work();
      return earlier.map((before) => ({
        study: before.id,
        changes: changesBetween(before, readAnyStudy(db, before.id)),
      }));
    })
    .immediate();
}
