import { isSameData } from '../../core/plain-data.ts';
import {
  type CalibrationRecord,
  calibrationSchema,
  givesSameIron,
  type StudyCalibration,
} from '../../core/study/calibration.ts';
import type { Database } from './database.ts';
import { checkStorable, parseJson, parseRecord } from './rows.ts';

// The library holds the latest version of each calibration. A study that uses one holds a copy of the version that it chose,
// so that its numbers travel with it and change only when the user says so.

const OF_STUDIES = 'FROM studies, json_each(studies.calibrations) AS own WHERE json_valid(studies.calibrations)';

const recordOf = (json: unknown): CalibrationRecord => parseRecord(calibrationSchema, parseJson(json));

/** The newest comes first. */
export function listCalibrations(db: Database): CalibrationRecord[] {
  return db.prepare('SELECT calibration FROM calibrations ORDER BY rowid DESC').pluck().all().map(recordOf);
}

export function readCalibration(db: Database, id: string): CalibrationRecord | null {
  const json = db.prepare('SELECT calibration FROM calibrations WHERE id = ?').pluck().get(id);
  return json === undefined ? null : recordOf(json);
}

/** For each calibration that follows the standards of a study, the id of that study. */
export function keepingStudies(db: Database): Map<string, number> {
  const sql = `SELECT own.value ->> '$.kept.id', studies.id ${OF_STUDIES} AND own.value ->> '$.kept.id' IS NOT NULL`;
  return new Map(db.prepare(sql).raw().all() as [string, number][]);
}

function writeCalibration(db: Database, record: CalibrationRecord): void {
  db.prepare('INSERT INTO calibrations VALUES (?, ?) ON CONFLICT DO UPDATE SET calibration = excluded.calibration').run(
    record.id,
    JSON.stringify(checkStorable(calibrationSchema, record)),
  );
}

export function deleteCalibration(db: Database, id: string): void {
  db.prepare('DELETE FROM calibrations WHERE id = ?').run(id);
}

/** Stores what a study's kept standards now give, as a new version if their numbers have changed. Says if anything did. */
export function publishCalibration(db: Database, measured: CalibrationRecord): boolean {
  const stored = readCalibration(db, measured.id);
  const sql = `SELECT max(own.value ->> '$.record.version') ${OF_STUDIES} AND own.value ->> '$.record.id' = ?`;
  const lastVersion = Math.max(stored?.version ?? 0, Number(db.prepare(sql).pluck().get(measured.id)));
  const record = { ...measured, version: stored && givesSameIron(stored, measured) ? stored.version : lastVersion + 1 };
  if (isSameData(stored, record)) return false;
  writeCalibration(db, record);
  return true;
}

/** A copy that comes from a file is offered throughout the library, unless the library knows better. */
function offerCalibration(db: Database, copy: CalibrationRecord): void {
  const stored = readCalibration(db, copy.id);
  const isNewer =
    !stored || copy.version > stored.version || (copy.version === stored.version && givesSameIron(copy, stored));
  if (copy.id && isNewer && !keepingStudies(db).has(copy.id)) writeCalibration(db, copy);
}

/** Brings the library's calibrations into line with a change to those of some studies. */
export function followKeptCalibrations(
  db: Database,
  before: readonly StudyCalibration[],
  after: readonly StudyCalibration[],
): void {
  const keptIds = (all: readonly StudyCalibration[]): string[] =>
    all.flatMap((each) => (each.kind === 'standards' && each.kept ? each.kept.id : []));
  for (const id of keptIds(before)) if (!keptIds(after).includes(id)) deleteCalibration(db, id);
  for (const each of after)
    if (each.kind === 'copy' && !before.some((old) => isSameData(old, each))) offerCalibration(db, each.record);
}
