import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createImage } from '../../src/core/image/image.ts';
import { geometryOf } from '../../src/core/study/geometry.ts';
import { newScanOf } from '../../src/core/study/new-scan.ts';
import { recipeOf } from '../../src/core/study/recipe.ts';
import { storeScan } from '../../src/main/services/import.ts';
import { openDatabase } from '../../src/main/store/database.ts';
import { insertResult } from '../../src/main/store/results.ts';
import { readScan } from '../../src/main/store/scans.ts';
import { blob } from './blob.ts';
import { scratchFolder } from './cli.ts';

/** A new library that is closed and removed when the test ends. */
export function scratchLibrary() {
  const folder = scratchFolder();
  const path = join(folder, 'studies.db');
  const db = openDatabase(path);
  onTestFinished(() => void db.close());
  return { db, path, folder };
}

export function blobScan(seed, shape = [12, 20]) {
  const frames = [createImage(blob(seed, shape), shape, { spacingMm: shape.map(() => 0.5) })];
  const source = { fileName: `${seed}.npy`, format: 'npy', variable: null, madeWith: null };
  return newScanOf({ frames, details: {}, notices: [] }, { ...source, name: `blob ${seed}`, sourceSha256: `${seed}` });
}

/** Stores a blob as a study, or as one more scan of the study `into`. */
export function addBlob(db, seed, { into, shape } = {}) {
  return storeScan(db, blobScan(seed, shape), into);
}

/** The edit that gives a study whose name is `before` another, for a test that cannot read the study first. */
export const renaming = (study, before, after) => ({ edit: [{ study, changes: [{ path: ['name'], before, after }] }] });

/** Stores a record of a run, with any pixels of the right size. */
export function addResult(db, { scan }, method, changes = {}) {
  const record = readScan(db, scan);
  const outcome = { notices: [], facts: [], psf: null, fit: null };
  const { grid } = record.origin;
  const result = { scan, frame: 0, recipe: recipeOf(record, method), geometry: geometryOf(grid), outcome, psnr: null };
  return insertResult(db, { ...result, ...changes }, blob(99, grid.shape));
}
