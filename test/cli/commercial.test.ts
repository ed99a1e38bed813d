import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commercialScanner } from '../../bench/commercial-scanner.ts';
import { calibrate } from '../../src/core/measure/iron/calibration.ts';
import { lineWarnings } from '../../src/core/measure/iron/quantify-warnings.ts';
import { writeScan } from '../../src/formats/write.ts';
import { ironOf, known, markedScan } from '../core/measure/iron-cases.ts';
import { spots, withNoise } from '../core/measure/scenes.ts';
import { engine } from '../core/methods/auto/scenes.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath, hasSharedData, sharedPath } from '../support/shared-data.ts';

const at = (name) => fixturePath('commercial', `${name}.npz`);
const PAIR = JSON.parse(readFileSync(fixturePath('commercial', 'index.json'), 'utf8'))['pair-across.npz'].sources;
const flags = (flag, values) => values.flatMap((value) => [flag, value]);

it.each([
  [
    'standards in one scan',
    flags(
      '--standard',
      ['60,44=20', '60,120=10', '60,196=5'].map((mark) => `${at('standards')}:${mark}`),
    ),
  ],
  [
    'one standard to a scan',
    flags(
      '--standard',
      [20, 5].map((ug) => `${at(`standard-${ug}`)}:60,120=${ug}`),
    ),
  ],
  ['a point scan', ['--psf', at('point'), '--standard', `${at('standard-20')}:60,120=20`]],
  ['a saved calibration', ['--calibration', fixturePath('calibration-3.json')]],
])('a faint source beside a bright one is read with %s', (_, given) => {
  const samples = flags(
    '--sample',
    PAIR.map((source) => source.at),
  );
  const { rows } = runBuilt('quantify', at('pair-across'), ...given, ...samples, '--json').json();
  expect(rows).toHaveLength(2);
  rows.forEach(({ ironUg, uncertaintyUg, warnings }, nth) => {
    expect(Math.abs(ironUg - PAIR[nth].ironUg)).toBeLessThan(Math.min(0.1 * PAIR[nth].ironUg, 2 * uncertaintyUg));
    expect(warnings.map(({ kind }) => kind)).not.toContain('not-linear');
  });
});

it('standards that blur differently are blamed on the PSF, and a wrong mass on the masses', async () => {
  const standards = [20, 10, 5].map((ironUg, nth) => ({ at: [20, 15 + 25 * nth], diameterMm: 1.5, ironUg }));
  const scanOf = (discs, traits) => commercialScanner(engine, [40, 80], { stepMm: 1.5, ...traits })(discs);
  const kindsOf = async (...scans) =>
    lineWarnings(
      calibrate(
        (
          await ironOf(
            engine,
            scans.map(([image, marks], nth) => markedScan(nth, image, known(marks))),
          )
        ).calibration,
      ),
    ).map(({ kind }) => kind);
  const traits = [{}, { scalesMm: [3, 8] }, { scalesMm: [0.6, 1.5] }];
  const mixed = standards.map((standard, nth) => [
    scanOf([{ ...standard, at: [20, 40] }], traits[nth]),
    [{ ...standard, at: [20, 40] }],
  ]);
  expect(await kindsOf(...mixed)).toEqual(['psf-misfit']);
  expect(await kindsOf([scanOf(standards), standards.with(2, { ...standards[2], ironUg: 9 })])).toEqual(['not-linear']);
});

it('an empty scan is said to hold no tracer, and its padding is noted', () => {
  const run = runBuilt('fwhm', fixturePath('faults', 'round', 'empty.dcm'), '--json');
  expect(run.json().peaks).toEqual([]);
  expect(run.stderr).toMatch(/taken as padding[^]*holds no tracer above its noise/);
});

it('a time series that starts empty names its brightest frame', async () => {
  const frames = [0, 0.5, 1].map((height, seed) =>
    withNoise(spots([24, 24], [{ at: [12, 12], fwhm: 5, height }]), 0.01, seed),
  );
  const path = join(scratchFolder(), 'series.nii');
  writeFileSync(path, await writeScan({ frames, details: {}, notices: [] }, 'nifti'));
  for (const command of ['fwhm', 'info'])
    expect(runBuilt(command, path).stderr).toMatch(/Frame 0 is empty.*brightest is frame 2/);
});

describe.skipIf(!hasSharedData)('measured system-matrix reconstructions', () => {
  it.each([
    ['Reconstruction1.png', 4],
    ['MultiPatch1.png', 15],
  ])('%s has %i dots', (name, count) => {
    expect(runBuilt('fwhm', sharedPath('measured', 'dots', name), '--json').json().peaks).toHaveLength(count);
  });

  it('the bolus has its time step, and is a vessel', () => {
    const path = sharedPath('measured', 'bolus', 'aneurysm.mdf');
    expect(runBuilt('info', path, '--json').json()).toMatchObject({
      frameSeconds: expect.closeTo(0.0646, 4),
      details: { isSystemMatrix: true },
    });
    const run = runBuilt('fwhm', path, '--frame', 22, '--json');
    expect([run.json().peaks, run.stderr]).toEqual([[], expect.stringMatching(/vessel/)]);
  });
});
