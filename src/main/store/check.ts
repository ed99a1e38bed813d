import { InputError } from '../../core/errors.ts';
import { listCalibrations } from './calibrations.ts';
import { checkPages, checkReferences, type Database } from './database.ts';
import { DamageError } from './failures.ts';
import { readScanImage, readStoredResult, readThumbnail } from './pixels.ts';
import { readPreferences } from './preferences.ts';
import { readStudy } from './studies.ts';

export interface Inventory {
  studies: number;
  scans: number;
  results: number;
  annotations: number;
}

function checkStudy(db: Database, id: number, inventory: Inventory): void {
  const { scans, results } = readStudy(db, id);
  const lastNumber = Number(db.prepare('SELECT last_number FROM studies WHERE id = ?').pluck().get(id));
  if ([...scans, ...results].some(({ number }) => number > lastNumber)) {
    throw new DamageError(`study ${id} has lost count of its records`);
  }
  for (const scan of scans) {
    for (let frame = 0; frame < scan.origin.frames; frame++) readScanImage(db, id, scan, frame);
    if (scan.origin.hasTruth) readScanImage(db, id, scan, 'truth');
    readThumbnail(db, id, scan.number);
    for (const result of results.filter((candidate) => candidate.scan === scan.number)) {
      readStoredResult(db, id, scan, result);
      if (result.trust) readStoredResult(db, id, scan, result, 'residual');
    }
    inventory.annotations += scan.review.annotations.length;
  }
  inventory.studies += 1;
  inventory.scans += scans.length;
  inventory.results += results.length;
}

/** Reads every page, record and pixel, and throws at the first that is damaged or missing. */
export function checkDatabase(db: Database): Inventory {
  return db.transaction(() => {
    checkPages(db, 'integrity_check');
    checkReferences(db);
    readPreferences(db);
    listCalibrations(db);
    const inventory = { studies: 0, scans: 0, results: 0, annotations: 0 };
    try {
      for (const id of db.prepare('SELECT id FROM studies').pluck().all()) checkStudy(db, Number(id), inventory);
    } catch (error) {
      throw error instanceof InputError ? new DamageError(error.message.split('. ')[0]) : error;
    }
    return inventory;
  })();
}
