import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readFrame, readImage } from '../../../src/core/analysis/store.ts';
import { deleteResult, deleteScan, keepResult, withScan } from '../../../src/core/edits/scans.ts';
import { InputError } from '../../../src/core/errors.ts';
import { activeScanOf } from '../../../src/core/study/view.ts';
import { storeScan } from '../../../src/main/services/import.ts';
import { checkDatabase } from '../../../src/main/store/check.ts';
import { editStudy } from '../../../src/main/store/edits.ts';
import { NotFoundError } from '../../../src/main/store/failures.ts';
import { pixelsIn } from '../../../src/main/store/pixels.ts';
import { readPreferences, updatePreferences } from '../../../src/main/store/preferences.ts';
import { readResults } from '../../../src/main/store/results.ts';
import { readScan } from '../../../src/main/store/scans.ts';
import { deleteStudy, listStudies, readStudy, setTrashed } from '../../../src/main/store/studies.ts';
import { readView } from '../../../src/main/store/views.ts';
import { blob } from '../../support/blob.ts';
import { addBlob, addResult, blobScan, scratchLibrary } from '../../support/library.ts';

const ruler = (name, row = 1) => ({
  kind: 'ruler',
  id: 'r',
  name,
  plane: { axis: 0, index: 0 },
  from: [row, 0],
  to: [3, 4],
});

const updateStudy = (db, id, changes) => editStudy(db, id, (study) => ({ ...study, ...changes }));
const updateScan = (db, id, scan, changes) => editStudy(db, id, (study) => withScan(study, scan, changes));

describe('studies and scans', () => {
  it('gives back pixels bit for bit, and lays a transpose over the original', () => {
    const { db } = scratchLibrary();
    const { study, scan } = addBlob(db, 1);
    const pixels = () => readFrame(pixelsIn(db), readScan(db, scan), 0);
    const original = blob(1, [12, 20]);
    expect(pixels().data).toEqual(original);
    updateScan(db, study, scan, { geometry: { transposed: true, driveAxis: 1, spacingMm: [1, 2] } });
    expect(pixels()).toMatchObject({ shape: [20, 12], spacingMm: [1, 2] });
    expect(pixels().data[7 * 12 + 3]).toBe(original[3 * 20 + 7]);
    expect(listStudies(db)).toMatchObject([{ shape: [20, 12], spacingMm: [1, 2] }]);
    updateScan(db, study, scan, { geometry: { transposed: false, driveAxis: 1, spacingMm: null } });
    expect(pixels().data).toEqual(original);
  });

  it('keeps any text as text', () => {
    const { db } = scratchLibrary();
    const { study, scan } = addBlob(db, 1);
    const examples = [["'; DROP TABLE studies; --"], ['Ölçüğ 5 µl'], ['a\0b'], ['null'], ['007'], ['{"a":1}']];
    const property = fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      updateStudy(db, study, { name: text, notes: text, tags: [text] });
      updateScan(db, study, scan, { name: text, marks: [ruler(text)] });
      const scans = [{ name: text, marks: [{ name: text }] }];
      expect(readStudy(db, study)).toMatchObject({ name: text, notes: text, tags: [text], scans });
    });
    fc.assert(property, { seed: 1, numRuns: 40, examples });
  });

  it('refuses what it could not read back, and changes nothing', () => {
    const { db } = scratchLibrary();
    const at = addBlob(db, 1);
    addResult(db, at, 'pocs');
    const before = readStudy(db, at.study);
    const scan = blobScan(2);
    const attempts = [
      () => addResult(db, at, 'pocs', { psnr: { finalDb: Infinity, byIteration: [] } }),
      () => updateScan(db, at.study, at.scan, { marks: [ruler('a', NaN)] }),
      () => updateScan(db, at.study, at.scan, { geometry: { transposed: false, driveAxis: 1, spacingMm: [0, 1] } }),
      () => updateStudy(db, at.study, { name: 'x'.repeat(301) }),
      () => storeScan(db, { ...scan, origin: { ...scan.origin, range: { min: 0, max: NaN } } }),
    ];
    for (const attempt of attempts) expect(attempt).toThrow(InputError);
    expect(readStudy(db, at.study)).toEqual(before);
    expect(db.prepare('SELECT count(*) FROM studies').pluck().get()).toBe(1);
  });

  it('points a second import of a scan to the first, and takes that out of the trash', () => {
    const { db } = scratchLibrary();
    const { study } = addBlob(db, 1);
    setTrashed(db, study, true);
    expect(addBlob(db, 1)).toMatchObject({ status: 'duplicate', study });
    expect(listStudies(db)).toMatchObject([{ trashedAt: null }]);
  });

  it('deletes only from the trash, leaves nothing behind, and never gives an id again', () => {
    const { db } = scratchLibrary();
    const at = addBlob(db, 1);
    addResult(db, at, 'pocs');
    deleteStudy(db, at.study);
    expect(listStudies(db)).toHaveLength(1);
    setTrashed(db, at.study, true);
    deleteStudy(db, at.study);
    for (const table of ['scans', 'scan_pixels', 'results', 'result_pixels']) {
      expect(db.prepare(`SELECT count(*) FROM ${table}`).pluck().get()).toBe(0);
    }
    expect(() => readStudy(db, at.study)).toThrow(NotFoundError);
    expect(addBlob(db, 1).study).toBe(at.study + 1);
  });

  it('deletes a scan, unless it is the last or serves as a PSF', () => {
    const { db } = scratchLibrary();
    const first = addBlob(db, 1);
    const { study } = first;
    expect(() => editStudy(db, study, (stored) => deleteScan(stored, first.scan))).toThrow(/only scan/);
    const point = addBlob(db, 2, { into: study, shape: [5, 5] });
    expect(listStudies(db)).toMatchObject([{ scans: 2, shape: [12, 20] }]);
    const { settings } = readScan(db, first.scan);
    updateScan(db, study, first.scan, {
      settings: {
        ...settings,
        otherPsf: { kind: 'measured', scan: point.scan, geometry: readScan(db, point.scan).geometry },
      },
    });
    expect(() => editStudy(db, study, (stored) => deleteScan(stored, point.scan))).toThrow(/measured PSF/);
    const result = addResult(db, first, 'wiener');
    updateScan(db, study, first.scan, { settings });
    expect(() => editStudy(db, study, (stored) => deleteScan(stored, point.scan))).toThrow(/measured PSF/);
    editStudy(db, study, (stored) => deleteResult(stored, result.id));
    addResult(db, point, 'pocs');
    editStudy(db, study, (stored) => deleteScan(stored, point.scan));
    expect(activeScanOf(readStudy(db, study), readView(db, study)).id).toBe(first.scan);
    expect(checkDatabase(db)).toEqual({ studies: 1, scans: 1, results: 0, annotations: 0 });
  });
});

it("replaces a method's last run, but not one that was kept", () => {
  const { db } = scratchLibrary();
  const at = addBlob(db, 1);
  const kept = addResult(db, at, 'pocs');
  editStudy(db, at.study, (study) => keepResult(study, kept.id, 'gentle'));
  addResult(db, at, 'pocs');
  const wiener = addResult(db, at, 'wiener');
  const last = addResult(db, at, 'pocs');
  expect(readResults(db, at.study)).toEqual([{ ...kept, keptAs: 'gentle' }, wiener, last]);
  expect(readImage(pixelsIn(db), readStudy(db, at.study), { kind: 'result', result: last.id }).data).toEqual(
    blob(99, [12, 20]),
  );
});

it('changes only the preferences that are given', () => {
  const { db } = scratchLibrary();
  updatePreferences(db, { openStudy: 3, sideTab: 'vials' });
  updatePreferences(db, { openStudy: null, sideTab: undefined });
  expect(readPreferences(db)).toEqual({ openStudy: null, sideTab: 'vials' });
});
