import { range } from 'd3-array';
import { geometryOf } from '../../core/study/geometry.ts';
import type { PointSourceSummary } from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { readScanImage, readThumbnail } from './pixels.ts';
import { findSameScan, insertScan, readScan, updateScan } from './scans.ts';

/** The scans that are marked as point sources, but for those in the trash. */
export function listPointSources(db: Database): PointSourceSummary[] {
  const sql = `SELECT study, number AS scan, scans.name FROM scans JOIN studies ON id = study
    WHERE role = 'point-source' AND trashed_at IS NULL ORDER BY study, number`;
  return db.prepare(sql).all() as PointSourceSummary[];
}

/** Copies another study's point source into this one, once, so that a study always holds all that its results need. */
export function copyPointSource(db: Database, from: { study: number; scan: number }, into: number): number {
  return db
    .transaction(() => {
      const source = readScan(db, from.study, from.scan);
      const { name, sourceSha256, origin, geometry } = source;
      const original = { ...source, geometry: geometryOf(origin.grid) };
      const copy = {
        name,
        sourceSha256,
        geometry,
        origin: { ...origin, hasTruth: false },
        truth: null,
        frames: range(origin.frames).map((frame) => readScanImage(db, from.study, original, frame)),
        thumbnail: readThumbnail(db, from.study, from.scan),
      };
      const number = findSameScan(db, copy, into)?.scan ?? insertScan(db, into, copy);
      updateScan(db, into, number, { geometry });
      return number;
    })
    .immediate();
}
