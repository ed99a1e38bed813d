import { expect, it } from 'vitest';
import { layOver } from '../../../src/core/edits/overlays.ts';
import { addScan } from '../../../src/core/edits/scans.ts';
import { addSubject, nameSubject } from '../../../src/core/edits/subjects.ts';
import { METHODS } from '../../../src/core/methods/table.ts';
import { keptRunName, settingsText } from '../../../src/core/study/run-names.ts';
import { liesOverOtherSubject } from '../../../src/core/study/subject-doubts.ts';
import { resultOf } from '../../report/studies.ts';
import { openLab, threeSources } from './lab.ts';

it('a run is named by its preset, by what differs from that, and by its PSF', () => {
  const nameOf = (method, parameters, psf) => settingsText(resultOf(method, { parameters, psf }).recipe);
  const { Paper, Robust } = METHODS.pocs.presets;
  expect([Paper, Robust, { ...Robust, iterations: 7 }].map((parameters) => nameOf('pocs', parameters))).toEqual([
    'Paper',
    'Defaults',
    'Iterations 7',
  ]);
  expect(['blind', 'scanner'].map((kind) => nameOf('wiener', {}, { kind }))).toEqual(['Fitted PSF', 'Scanner model']);
});

it('two kept runs never get one name', () => {
  const run = { ...resultOf('wiener', { psf: { kind: 'scanner' } }), scan: 'a' };
  const first = keptRunName({ results: [] }, run);
  expect(keptRunName({ results: [{ ...run, keptAs: first }] }, run)).toBe(`(2) ${first}`);
});

it('a scan over another subject’s anatomy is told from one over its own', async () => {
  const lab = openLab();
  const { study, scan } = await lab.add('scan.nii', threeSources([1, 1, 1]));
  const other = await lab.add('ct.nii', threeSources([1, 2, 3]), { into: study });
  const laid = layOver(await lab.study(study), scan, other.scan);
  const isOfOther = (each) => liesOverOtherSubject(each, each.scans[0]);
  const named = nameSubject(laid, scan, 'Mouse 1');
  expect(
    [laid, addSubject(named, other.scan, 'Mouse 2'), nameSubject(named, other.scan, 'Mouse 1')].map(isOfOther),
  ).toEqual([false, true, false]);
});

it('anatomy that names nobody is given to none of several subjects', async () => {
  const lab = openLab();
  const { study } = await lab.add('a.dcm', threeSources([1, 1, 1]), { details: { subject: 'Mouse 1' } });
  await lab.add('b.dcm', threeSources([1, 2, 1]), { into: study, details: { subject: 'Mouse 2' } });
  const before = await lab.study(study);
  const [first] = before.scans;
  const added = { ...first, origin: { ...first.origin, details: { isAnatomy: true } } };
  expect(addScan(before, added).scan.subjectId).toBeNull();
});
