import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { newScanOf } from '../../../src/core/study/new-scan.ts';
import { storeScan } from '../../../src/main/services/import.ts';
import { exportArchive, importArchive } from '../../../src/main/store/archive.ts';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { mergeStudies } from '../../../src/main/store/merge.ts';
import { readScanImage } from '../../../src/main/store/pixels.ts';
import { deleteScan, readScans } from '../../../src/main/store/scans.ts';
import { makeScan } from '../../formats/scans.ts';
import { scratchFolder } from '../../support/cli.ts';

it('a frame that is stored in parts survives a study file and a merge, and goes with its scan', () => {
  const db = openDatabase(join(scratchFolder(), 'studies.db'));
  onTestFinished(() => db.close());
  const scan = makeScan([17, 500, 500]);
  const source = { fileName: 'ct.nii', format: 'nifti', variable: null, madeWith: null };
  const { study } = storeScan(db, newScanOf(scan, { ...source, name: 'ct', sourceSha256: 'a'.repeat(64) }));
  mergeStudies(db, study, [importArchive(db, 'ct.zerophase', exportArchive(db, study)).study]);
  const [original, copy] = readScans(db, study);
  const { data } = readScanImage(db, study, copy, 0);
  expect(Buffer.from(data.buffer).equals(Buffer.from(scan.frames[0].data.buffer))).toBe(true);
  deleteScan(db, study, original.number);
  expect(db.prepare('DELETE FROM scan_pixel_parts').run().changes).toBe(2);
  expect(() => checkDatabase(db)).toThrow('fails its checksum');
});
