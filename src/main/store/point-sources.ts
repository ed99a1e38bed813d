import { range } from 'd3-array';
import { setGeometry } from '../../core/edits/geometry.ts';
import type { PointSourceSummary } from '../../core/study/records.ts';
import { insertScan } from './add-scan.ts';
import type { Database } from './database.ts';
import { editStudy } from './edits.ts';
import { pixelsIn, readThumbnail } from './pixels.ts';
import { findSameScan, readScan } from './scans.ts';

/** The scans that are marked as point sources, but for those in the trash. */
export function listPointSources(db: Database): PointSourceSummary[] {
  const sql = `SELECT study, scans.id AS scan, scans.name FROM scans JOIN studies ON studies.id = study
    WHERE role = 'point-source' AND trashed_at IS NULL AND removed_at IS NULL ORDER BY study, position`;
  return db.prepare(sql).all() as PointSourceSummary[];
}

/** Copies another study's point source into this one, once, so that a study always holds all that its results need. */
export function copyPointSource(db: Database, scanId: string, into: number): string {
  return db
    .transaction(() => {
      const original = readScan(db, scanId);
      const { name, sourceSha256, origin, geometry } = original;
      const copy = {
        name,
        sourceSha256,
        geometry,
        origin: { ...origin, hasTruth: false },
        truth: null,
        frames: range(origin.frames).map((frame) => pixelsIn(db).readOriginal(original, frame)),
        thumbnail: readThumbnail(db, original),
      };
      const id = findSameScan(db, copy, into)?.scan ?? insertScan(db, into, copy);
      editStudy(db, into, (study) => setGeometry(study, id, geometry));
      return id;
    })
    .immediate();
}
