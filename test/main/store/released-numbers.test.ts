import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { analyseStudy } from '../../../src/core/analysis/analyse-study.ts';
import { stepsOnEngine } from '../../../src/core/analysis/steps.ts';
import { libraryStore } from '../../../src/main/services/library-store.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { readStudy } from '../../../src/main/store/studies.ts';
import { simdEngine } from '../../core/engine/engines.ts';
import { scratchFolder } from '../../support/cli.ts';
import { fixturePath } from '../../support/shared-data.ts';

const RELEASED = JSON.parse(readFileSync(fixturePath('released-numbers.json'), 'utf8'));

async function analysisOf(library, id) {
  const path = join(scratchFolder(), 'studies.db');
  copyFileSync(fixturePath(`${library}.db`), path);
  const db = openDatabase(path);
  onTestFinished(() => void db.close());
  const study = readStudy(db, id);
  return analyseStudy(study, libraryStore({ db }), stepsOnEngine(simdEngine), {
    scanIds: study.scans.map((scan) => scan.id),
  });
}

/** The numbers of an analysis, as `released-numbers.json` lists them. */
function numbersOf({ study, scans, iron }) {
  return {
    id: study.id,
    scans: scans.map(({ measurements: { lines, widthRatio, quantification } }) => ({
      widths: lines.map(({ rows }) =>
        rows.map(({ label, cells }) => [label, ...cells.map(({ along }) => along?.fwhm ?? null)]),
      ),
      stenosis: widthRatio?.rows.map(({ percent }) => percent) ?? null,
      regions:
        quantification?.regions.map(({ region, signal, ironUg, cells }) => [region.name, signal, ironUg, cells]) ?? [],
    })),
    rows: iron.rows.map((row) =>
      ['subject', 'day', 'frame', 'region', 'signal', 'ironUg', 'cells', 'percentOfFirst'].map((key) => row[key]),
    ),
  };
}

/** Matches a structure whose numbers are each within a share of these. */
function within(share, value) {
  if (typeof value === 'number')
    return expect.toSatisfy((found) => Math.abs(found - value) <= share * Math.abs(value), `near ${value}`);
  if (Array.isArray(value)) return value.map((each) => within(share, each));
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, within(share, each)]));
}

const releasedOf = (library, id) => RELEASED[library].find((study) => study.id === id);

/** The model of the scanner, which sources are fitted with, has been corrected since that release. */
const FITTED_SHARE = 0.02;

it.each([
  ...['version-1', 'version-2'].flatMap((library) => RELEASED[library].map(({ id }) => [library, id])),
  ['version-2-worked', 1],
])('%s, study %i, shows the numbers that release 1.1.0 showed', async (library, id) => {
  expect(numbersOf(await analysisOf(library, id))).toEqual(within(1e-9, releasedOf(library, id)));
});

it('two organs that a default name had joined are apart, and each keeps its signal', async () => {
  const { rows } = numbersOf(await analysisOf('version-2-worked', 2));
  const expected = releasedOf('version-2-worked', 2).rows.map(([subject, day, frame, , signal], nth) => {
    return [subject, day, frame, `Source ${nth + 1}`, within(FITTED_SHARE, signal), null, null, within(1e-9, 100)];
  });
  expect(rows).toEqual(expected);
});

it('a calibration that missed a corrected mass is still used, and is said to be out of date', async () => {
  const analysis = await analysisOf('version-2-worked', 4);
  const released = releasedOf('version-2-worked', 4);
  expect(numbersOf(analysis)).toEqual(within(FITTED_SHARE, released));
  expect(numbersOf(analysis).scans[0].widths).toEqual(within(1e-9, released.scans[0].widths));
  expect(analysis.iron.rows[0].warnings.map(({ kind }) => kind)).toContain('outdated-calibration');
});
