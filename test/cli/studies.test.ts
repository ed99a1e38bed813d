import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { setTrashed } from '../../src/main/store/studies.ts';
import { blob, valuesOfNpy, writeBlob } from '../support/blob.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { addBlob, addResult, scratchLibrary } from '../support/library.ts';

const studiesIn =
  (path) =>
  (...args) =>
    runBuilt('studies', ...args, '--db', path);

function newLibrary() {
  const folder = scratchFolder();
  const path = join(folder, 'studies.db');
  return { folder, path, studies: studiesIn(path) };
}

it('makes a study of each file, lists them, and gives a scan back bit for bit', () => {
  const { folder, path, studies } = newLibrary();
  expect(studies('list', '--json').json()).toEqual([]);
  expect(existsSync(path)).toBe(false);
  const files = [writeBlob(folder, 1), writeBlob(folder, 2, [4, 6, 8])];
  expect(studies('import', ...files, files[0]).stdout.split('\n')).toEqual([
    `${files[0]}: imported as study 1`,
    `${files[1]}: imported as study 2`,
    `${files[0]}: already there as study 1`,
    '',
  ]);
  expect(studies('list', '--json').json()).toMatchObject([
    { id: 1, name: 'blob-1', shape: [24, 40], spacingMm: null },
    { id: 2, name: 'blob-2', shape: [4, 6, 8] },
  ]);
  expect(studies('list').stdout).toMatch(/^ID +Name.*\n1 +blob-1 +24 × 40 +1\n/);
  const out = join(folder, 'out.npy');
  expect(studies('export', 2, '-o', out).status).toBe(0);
  expect(valuesOfNpy(readFileSync(out))).toEqual(blob(2, [4, 6, 8]));
});

it('stores the spacing and the transpose that it is given', () => {
  const { folder, studies } = newLibrary();
  expect(studies('import', writeBlob(folder, 1), '--transpose', '--spacing', '0.5,2').stderr).toBe('');
  expect(studies('list', '--json').json()).toMatchObject([{ shape: [40, 24], spacingMm: [0.5, 2] }]);
  expect(studies('import', writeBlob(folder, 1), '--spacing', '1,1').stderr).toContain('keeps the spacing');
});

it('names each bad file on one line, and imports the rest of a folder', () => {
  const { folder, studies } = newLibrary();
  const scans = join(folder, 'scans');
  mkdirSync(scans);
  writeFileSync(join(scans, 'cut.npy'), readFileSync(writeBlob(scans, 1)).subarray(0, 200));
  writeFileSync(join(folder, 'empty.mat'), '');
  const bad = [join(scans, 'cut.npy'), join(folder, 'empty.mat'), join(folder, 'missing.npy')];
  const outcome = studies('import', scans, ...bad.slice(1), '--json');
  expect(outcome.status).toBe(1);
  expect(
    outcome.stderr
      .trim()
      .split('\n')
      .map((line) => line.split(': ')[1]),
  ).toEqual(bad);
  expect(outcome.json()).toEqual([{ id: 1, file: join(scans, 'blob-1.npy'), status: 'imported' }]);
  expect(studies('check', '--json').json()).toMatchObject({ studies: 1 });
});

it('passes over the notes beside a DICOM series, but not a broken scan', () => {
  const { folder, studies } = newLibrary();
  const series = scratchFolder();
  runBuilt('convert', writeBlob(folder, 1), join(series, 'slice.dcm'));
  writeFileSync(join(series, 'notes.txt'), 'Scanned on Monday.');
  expect(studies('import', series)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/notes\.txt: note: Left out/),
  });
  writeFileSync(join(series, 'broken.mat'), 'Not a matrix.');
  expect(studies('import', series).status).toBe(1);
  expect(studies('list', '--json').json()).toHaveLength(1);
});

it('lists the trash apart, and exports a result', () => {
  const { db, path, folder } = scratchLibrary();
  addResult(db, addBlob(db, 1), 'pocs');
  setTrashed(db, addBlob(db, 2).study, true);
  const studies = studiesIn(path);
  expect(studies('list', '--json').json()).toMatchObject([{ id: 1 }]);
  expect(studies('list', '--json', '--trash').json()).toMatchObject([{ id: 2 }]);
  studies('export', 1, '--result', 'pocs', '-o', join(folder, 'out.npy'));
  expect(valuesOfNpy(readFileSync(join(folder, 'out.npy')))).toEqual(blob(99, [12, 20]));
});

it.each([
  [['export', 9, '-o', 'OUT.npy'], 1, /no study 9/],
  [['export', 1, '-o', 'OUT.xyz'], 1, /OUT\.xyz: /],
  [['export', 1, '-o', 'OUT.npy', '--result', 'wiener'], 1, /no Wiener result/],
  [['export', 1, '-o', 'OUT.npy', '--frame', 1], 1, /frame 1/],
  [['export', 1, '-o', 'OUT.zerophase', '--scan', 0], 1, /whole study/],
  [['export', 1, '-o', 'studies.db'], 1, /in use/],
  [['backup', 'studies.db'], 1, /in use/],
  [['export', 'one', '-o', 'OUT.npy'], 2, /whole number/],
  [['export', 1], 2, /--output/],
])('refuses %j with exit code %i', (args, status, message) => {
  const { db, path, folder } = scratchLibrary();
  addBlob(db, 1);
  const outcome = studiesIn(path)(...args.map((arg) => (/\./.test(arg) ? join(folder, arg) : arg)));
  expect(outcome).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(outcome.stderr.trim()).not.toContain('\n');
  expect(['OUT.npy', 'OUT.xyz', 'OUT.zerophase'].filter((name) => existsSync(join(folder, name)))).toEqual([]);
});

it('reports a damaged library in every command, and leaves it as it is', () => {
  const { db, path, folder } = scratchLibrary();
  addBlob(db, 1);
  db.close();
  const damaged = readFileSync(path).fill(0xa5, 4096, 3 * 4096);
  writeFileSync(path, damaged);
  for (const args of [['check'], ['list'], ['import', writeBlob(folder, 2)], ['backup', join(folder, 'copy.db')]]) {
    expect(studiesIn(path)(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^[^\n]*damaged.*\n$/) });
  }
  expect(readFileSync(path).equals(damaged)).toBe(true);
});
