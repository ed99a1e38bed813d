// npm run bench -- restart   The iron of a study of 200 simulated scans: the first time, after a restart, and after a correction.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { putAnnotation } from '../src/core/edits/marks.ts';
import { sourceAt } from '../src/core/study/annotations.ts';
import { newScanOf } from '../src/core/study/new-scan.ts';
import { storeScan } from '../src/main/services/import.ts';
import { openDatabase } from '../src/main/store/database.ts';
import { editStudy } from '../src/main/store/edits.ts';
import { openWorkstation } from '../src/main/workstation.ts';
import { ironScan, PSFS, source } from '../test/core/measure/iron-cases.ts';
import { clientOf } from '../test/support/client.ts';
import { printTable } from './speed-scenes.ts';

const SCANS = 200;
const SCANNER = { shape: [80, 160], stepMm: 0.5, psf: PSFS.moffat };
const STANDARDS = [20, 10, 5].map((ironUg, nth) => source([40, 30 + 50 * nth], 1, ironUg));
const SAMPLES = [source([36, 50], 2, 15), source([44, 110], 1, 5)];

const folder = mkdtempSync(join(tmpdir(), 'zerophase-'));
const path = join(folder, 'studies.db');
const db = openDatabase(path);

function addScan(seed: number, into?: number): { study: number; scan: string } {
  const sources = into ? SAMPLES : STANDARDS;
  const scan = { frames: [ironScan({ ...SCANNER, sources, seed })], details: {}, notices: [] };
  const file = {
    name: `${seed}`,
    sourceSha256: `${seed}`,
    fileName: '',
    format: 'npy',
    variable: null,
    madeWith: null,
  };
  const at = storeScan(db, newScanOf(scan, file), into);
  const regions = sources.map((each, nth) =>
    sourceAt(`${each.at}`, `Source ${nth + 1}`, each.at, into ? null : each.ironUg),
  );
  editStudy(db, at.study, (study) => regions.reduce((marked, region) => putAnnotation(marked, at.scan, region), study));
  return at;
}

/** From the start of a workstation to the iron of every scan. */
async function timeFromStart(study: number): Promise<string> {
  const start = performance.now();
  const workstation = openWorkstation(path);
  const { iron } = await clientOf((route, init) => workstation.api.request(route, init)).analysis(study);
  const seconds = (performance.now() - start) / 1000;
  await workstation.close();
  return `${seconds.toFixed(1)} s for ${iron.rows.length} readings`;
}

try {
  const { study, scan } = addScan(1);
  for (let seed = 2; seed <= SCANS; seed++) addScan(seed, study);
  const rows = [
    ['The first time', await timeFromStart(study)],
    ['After a restart', await timeFromStart(study)],
  ];
  const [{ at }] = STANDARDS;
  editStudy(db, study, (stored) => putAnnotation(stored, scan, sourceAt(`${at}`, '', at, 21)));
  rows.push(['After a standard’s mass is corrected', await timeFromStart(study)]);
  printTable([`${SCANS} scans of 80 × 160 pixels`, 'Measured'], rows);
} finally {
  db.close();
  rmSync(folder, { recursive: true });
}
