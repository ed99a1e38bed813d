import { checkConsistent } from '../../core/edits/references.ts';
import { InputError } from '../../core/errors.ts';
import { listCalibrations } from './calibrations.ts';
import { checkPages, checkReferences, type Database } from './database.ts';
import { DamageError } from './failures.ts';
import { pixelsIn, readThumbnail } from './pixels.ts';
import { readPreferences } from './preferences.ts';
import { readStudy } from './studies.ts';
import { readView } from './views.ts';

export interface Inventory {
  studies: number;
  scans: number;
  results: number;
  annotations: number;
}

function checkStudy(db: Database, id: number, inventory: Inventory): void {
  const study = readStudy(db, id);
  const { scans, results } = study;
  const pixels = pixelsIn(db);
  checkConsistent(study);
  readView(db, id);
  for (const scan of scans) {
    for (let frame = 0; frame < scan.origin.frames; frame++) pixels.readOriginal(scan, frame);
    if (scan.origin.hasTruth) pixels.readOriginal(scan, 'truth');
    readThumbnail(db, scan);
    for (const result of results.filter((candidate) => candidate.scan === scan.id)) {
      pixels.readMade(scan, result, 'result');
      if (result.trust) pixels.readMade(scan, result, 'residual');
    }
    inventory.annotations += scan.marks.length;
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
    for (const id of db.prepare('SELECT id FROM studies WHERE merged_into IS NULL').pluck().all()) {
      try {
        checkStudy(db, Number(id), inventory);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof DamageError)) throw error;
        throw new DamageError(`in study ${id}, ${error.message.split('. ')[0]}`);
      }
    }
    return inventory;
  })();
}
