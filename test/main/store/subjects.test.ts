import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { copyOf, switchCalibration } from '../../../src/core/edits/calibrations.ts';
import { nameSubject } from '../../../src/core/edits/subjects.ts';
import { openWorkstation } from '../../../src/main/workstation.ts';
import { snapshotOfStudy } from '../../fixtures/snapshot.ts';
import { readBytes } from '../../formats/scans.ts';
import { runBuilt, scratchFolder } from '../../support/cli.ts';
import { clientOf } from '../../support/client.ts';

const fixture = (name) => join(import.meta.dirname, '../../fixtures', name);

function open(path = join(scratchFolder(), 'studies.db')) {
  const workstation = openWorkstation(path);
  onTestFinished(() => workstation.close());
  return clientOf((route, init) => workstation.api.request(route, init));
}

it('each scan is exported under its own subject and date, and a new subject leaves nothing of the old patient', async () => {
  const client = open();
  for (const name of ['standards.dcm', 'mouse/scan-03.dcm']) await client.importFile(fixture(`faults/study/${name}`));
  await client.send('POST', '/edits/merges', [{ into: 1, others: [2] }]);
  const [first, second] = (await client.study(1)).scans.map(({ id }) => id);
  const exported = async (scan) =>
    (
      await readBytes(
        await client.send('POST', '/exports/image', { study: 1, scan, image: { kind: 'scan' }, format: 'dicom' }),
      )
    ).details;
  const standards = await exported(first);
  const mouse = await exported(second);
  expect([standards.subject, mouse.subject, mouse.date, mouse.source.dicom.elements.PatientID]).toEqual([
    'Phantom',
    'Mouse1',
    '2026-04-08',
    'M1',
  ]);

  await client.edit(1, (study) => nameSubject(study, second, 'Mouse2'));
  const { elements } = (await exported(second)).source.dicom;
  expect(elements).toMatchObject({ PatientName: 'Mouse2', PatientID: 'Mouse2' });
  expect(elements.PatientBirthDate || '').toBe('');
  expect(elements.StudyInstanceUID).not.toBe(mouse.source.dicom.elements.StudyInstanceUID);
});

it('a merge keeps every scan, result and annotation, and what they refer to', async () => {
  const path = join(scratchFolder(), 'studies.db');
  copyFileSync(fixture('version-1.db'), path);
  const client = open(path);
  const from = await snapshotOfStudy(client, 1);
  const into = await snapshotOfStudy(client, 2);
  await client.send('POST', '/edits/merges', [{ into: 2, others: [1] }]);
  const merged = await snapshotOfStudy(client, 2);
  const nameOf = ({ scans }, id) => scans.find((scan) => scan.id === id)?.name;
  const links = (study) =>
    [
      ...study.scans.map(({ name, settings, marks }) => [name, nameOf(study, settings.otherPsf?.scan), marks]),
      ...study.results.map(({ scan, recipe, outcome }) => [
        nameOf(study, scan),
        nameOf(study, recipe.psf?.scan),
        outcome,
      ]),
    ].map((each) => JSON.stringify(each));
  expect(links(merged).sort()).toEqual([...links(from), ...links(into)].sort());
  expect(merged.notes).toContain(from.notes);
  expect(runBuilt('studies', 'check', '--json', '--db', path).json()).toMatchObject({
    studies: 2,
    scans: 4,
    annotations: 10,
  });
});

it('a calibration lives in the library, and travels with an exported study', async () => {
  const here = open();
  const there = open();
  const calibration = {
    id: 'a',
    version: 1,
    name: 'Batch 7',
    date: '2026-04-01',
    tracer: 'VivoTrax',
    mode: '2-D',
    spacingMm: [0.5, 0.5],
    rule: 'drawn',
    image: 'reconstruction',
    psf: null,
    blankSd: null,
    standards: [{ name: 'A', scan: 'standards', ironUg: 5, signal: 50, extent: 4 }],
  };
  await here.importFile(fixture('faults/study/standards.dcm'));
  await here.edit(1, (study) => switchCalibration(study, study.calibrations[0].id, copyOf(calibration)));
  await here.send('DELETE', '/calibrations/a');
  expect([await here.send('GET', '/calibrations'), (await here.study(1)).calibrations[0].record]).toEqual([
    [],
    calibration,
  ]);
  const file = join(scratchFolder(), 'study.zerophase');
  writeFileSync(file, await here.send('POST', '/exports/study', { study: 1 }));
  await there.importFile(file);
  expect(await there.send('GET', '/calibrations')).toEqual([{ record: calibration, keptBy: null }]);
});
