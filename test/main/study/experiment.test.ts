import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { putAnnotation } from '../../../src/core/edits/marks.ts';
import { cellsOf } from '../../../src/core/sheet/study-cells.ts';
import { sourceAt } from '../../../src/core/study/annotations.ts';
import { regionsOf } from '../../../src/core/study/scans.ts';
import { COHORT, GRAFT_AT, isRight, writeCohort, writeDilution } from '../../support/experiments.ts';
import { openLab } from './lab.ts';

const named = (study, name) => study.scans.find((scan) => scan.name === name);
const sheetOf = (study) => Object.fromEntries(study.scans.map((scan) => [scan.name, cellsOf(study, scan)]));

async function editSheet(lab, id, cellsByName) {
  const study = await lab.study(id);
  const changes = Object.entries(cellsByName).map(([name, cells]) => ({ scan: named(study, name).id, cells }));
  return (await lab.send('POST', '/edits/sheet', { study: id, changes })).edit;
}

it('makes one study of a folder, whose sheet is its records, and takes back any cell', async () => {
  const lab = openLab();
  const folder = join(lab.folder, 'cohort');
  await writeCohort(folder);
  const [{ study: id, notices }, ...others] = await lab.importFolder(folder);
  expect([others, notices]).toEqual([
    [],
    [expect.stringMatching(/^15 scans/), expect.stringMatching(/^Left out.*index\.json/)],
  ]);
  const first = await lab.study(id);
  expect(first).toMatchObject({
    name: 'cohort',
    groups: [{ name: 'control' }, { name: 'treated' }],
    calibrations: [{ isDilutionSeries: true }],
  });
  expect(sheetOf(first)).toMatchObject({
    'standard 8': { role: 'standard', iron: '8', subject: '' },
    T1_day3: { role: 'subject', subject: 'T1', group: 'treated', time: '3 d', tracer: 'A', dose: '25' },
  });

  const edit = await editSheet(lab, id, {
    T1_day0: { group: 'Control', dose: '12,5' },
    'standard 8': { role: 'subject' },
    C2_day7: { iron: '0' },
  });
  expect(sheetOf(await lab.study(id))).toMatchObject({
    T1_day7: { group: 'control', dose: '12.5' },
    'standard 8': { role: 'subject', iron: '' },
    C2_day7: { role: 'blank', subject: '' },
  });
  expect(await lab.importFolder(folder)).toMatchObject([{ status: 'duplicate', study: id }]);
  await lab.undo(edit);
  await expect(editSheet(lab, id, { C1_day0: { group: 'other' }, C1_day3: { time: 'soon' } })).rejects.toThrow(
    /the row of “C1_day3”: “soon” is not a time/,
  );
  await lab.restart();
  expect(await lab.study(id)).toEqual(first);
});

it('keeps the scans of a sheet that has a fault, and applies the sheet once it is corrected', async () => {
  const lab = openLab();
  const folder = join(lab.folder, 'cohort');
  const path = await writeCohort(folder);
  const clean = readFileSync(path, 'utf8');
  writeFileSync(path, clean.replace('Day 3', '3'));
  const [failure, { study: id }] = await lab.importFolder(folder);
  expect(failure).toMatchObject({
    name: 'sheet.csv',
    message: expect.stringMatching(/^row 6: the time “3” has no unit/),
  });
  expect(await lab.study(id)).toMatchObject({ groups: [], scans: { length: 15 } });
  writeFileSync(path, clean);
  expect(await lab.importFile(path)).toMatchObject({
    message: expect.stringMatching(/none of its scans came with it/),
  });
  expect(await lab.importFolder(folder)).toMatchObject([{ study: id }]);
  expect((await lab.study(id)).groups).toHaveLength(2);
});

it('follows one mark past an unmarked liver, warns of that liver, and keeps a mark that the user has moved', async () => {
  const lab = openLab();
  await writeCohort(join(lab.folder, 'cohort'));
  const [{ study: id, scan }] = await lab.importFolder(join(lab.folder, 'cohort'));
  await lab.edit(id, (study) => putAnnotation(study, scan, sourceAt('graft', 'Graft', GRAFT_AT, null)));
  const unfollowed = await lab.study(id);
  const follow = async () => (await lab.send('POST', '/edits/followed-marks', { study: id, scan })).edit;
  await lab.undo(await follow());
  expect(await lab.study(id)).toEqual(unfollowed);

  await follow();
  const rows = await lab.rows(id);
  expect(
    COHORT.filter(
      ({ name, regions }) => !isRight(rows.find(({ scanName }) => scanName === name).ironUg, regions.Graft.ironUg),
    ),
  ).toEqual([]);
  expect(rows.at(-1).warnings.map(({ kind }) => kind)).toEqual(['below-limit', 'unmarked-source']);

  const last = named(unfollowed, 'T2_day7').id;
  await lab.edit(id, (study) =>
    putAnnotation(study, last, { ...regionsOf(study, named(study, 'T2_day7'))[0], at: [3, 50] }),
  );
  await follow();
  expect(named(await lab.study(id), 'T2_day7').marks).toMatchObject([{ at: [3, 50] }]);
});

it('reads a scan from the standards of whichever tracer the sheet gives it, and gives no iron for an unknown one', async () => {
  const lab = openLab();
  await writeDilution(join(lab.folder, 'tracers'));
  const [{ study: id }] = await lab.importFolder(join(lab.folder, 'tracers'));
  await lab.edit(id, (study) =>
    putAnnotation(study, named(study, 'B/sample').id, sourceAt('vial', 'Vial', [11, 14], null)),
  );
  const readAs = async (tracer) => {
    await editSheet(lab, id, { 'B/sample': { tracer } });
    return (await lab.rows(id))[0];
  };
  expect(isRight((await readAs('A')).ironUg, 3)).toBe(false);
  expect(await readAs('C')).toMatchObject({ ironUg: null, warnings: [{ kind: 'no-standards' }] });
  expect(isRight((await readAs('b')).ironUg, 3)).toBe(true);
  expect((await lab.study(id)).calibrations).toHaveLength(2);
});
