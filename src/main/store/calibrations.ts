import { type CalibrationRecord, calibrationSchema } from '../../core/study/calibration.ts';
import type { Database } from './database.ts';
import { parseJson, parseRecord } from './rows.ts';

// A study holds a copy of the calibration that it uses, so it travels with the study and outlasts a deletion here.

/** The newest first. */
export function listCalibrations(db: Database): CalibrationRecord[] {
  const rows = db.prepare('SELECT calibration FROM calibrations ORDER BY rowid DESC').pluck().all();
  return rows.map((json) => parseRecord(calibrationSchema, parseJson(json)));
}

/** Offers a study's calibration throughout the library. */
export function shareCalibrationOf(db: Database, study: number): void {
  db.prepare(
    `INSERT OR REPLACE INTO calibrations SELECT calibration ->> 'id', calibration FROM studies WHERE id = ? AND calibration ->> 'id' != ''`,
  ).run(study);
}

export function deleteCalibration(db: Database, id: string): void {
  db.prepare('DELETE FROM calibrations WHERE id = ?').run(id);
}
