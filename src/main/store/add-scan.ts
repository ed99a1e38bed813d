import { addScan } from '../../core/edits/scans.ts';
import type { NewScan } from '../../core/study/new-scan.ts';
import { scanRecordSchema } from '../../core/study/records.ts';
import type { Database } from './database.ts';
import { checkSize, storedPixels } from './pixels.ts';
import { checkStorable, insertRow } from './rows.ts';
import { insertScanPixels } from './scan-pixels.ts';
import { readStudy } from './studies.ts';
import { writeStudies } from './write-studies.ts';

/** Stores a scan's pixels and its record in a study, and gives its id. */
export function insertScan(db: Database, studyId: number, added: NewScan): string {
  const { frames, truth, thumbnail, origin } = added;
  for (const { data } of truth ? [...frames, truth] : frames) checkSize(data, origin.grid);
  return db
    .transaction(() => {
      const before = readStudy(db, studyId);
      const { study: after, scan } = addScan(before, added);
      // The row starts as that of a deleted scan, which an edit then brings into its study as an undo would.
      const row = { ...checkStorable(scanRecordSchema.omit({ marks: true }), scan), study: studyId, position: 0 };
      insertRow(db, 'scans', { ...row, removedAt: new Date().toISOString() });
      const store = (kind: string, frame: number, data: Float32Array | Uint8Array): void =>
        insertScanPixels(db, { scan: scan.id, kind, frame }, storedPixels(data));
      frames.forEach((image, frame) => store('frame', frame, image.data));
      if (truth) store('truth', 0, truth.data);
      store('thumbnail', 0, thumbnail);
      writeStudies(db, [{ before, after }]);
      return scan.id;
    })
    .immediate();
}
