import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { analyseStudy, readScan } from '../../src/package/index.ts';
import { spots, withNoise } from '../core/measure/scenes.ts';
import { writeBlob } from '../support/blob.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath } from '../support/shared-data.ts';

const scanOf = ({ data, shape }) => ({ frames: [data], shape });
const spot = (fwhm) => spots([32, 40], [{ at: [16, 20], fwhm }]);

it('gives the widths that the command gives with the window’s settings', async () => {
  const folder = scratchFolder();
  const path = writeBlob(folder, 1);
  const [{ images, unit }] = (await analyseStudy({ scans: [await readScan(path, { spacingMm: [0.5, 0.5] })] })).scans;
  const flags = ['--spacing', '0.5,0.5', '--preset', 'robust', '--fit-psf', '--no-resampling', '--json'];
  const printed = runBuilt('analyze', path, ...flags, '--report', join(folder, 'out.pdf')).json().images;
  expect([unit, images.length]).toEqual(['mm', 5]);
  expect(images.map(({ vials }) => vials[0].fwhm)).toEqual(printed.map(({ peaks }) => peaks[0].fwhm));
});

it('follows a sample through a subject’s scans, which are given in any order', async () => {
  const at = (name) => fixturePath('faults', 'study', name);
  const index = JSON.parse(readFileSync(at('index.json'), 'utf8'));
  const days = ['mouse/scan-03.dcm', 'mouse/scan-00.dcm'];
  const scans = [{ ...(await readScan(at('standards.dcm'))), ...index['standards.dcm'] }];
  for (const name of days) scans.push({ ...(await readScan(at(name))), samples: [{ name: 'Graft', at: [36, 60] }] });
  const { iron } = await analyseStudy({ scans, ironPgPerCell: 10 });
  const near = (value) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.03);
  expect(iron).toMatchObject([
    { scan: 2, sample: 'Graft', day: 0, ironUg: near(30), cells: near(3e6) },
    { scan: 1, sample: 'Graft', day: 7, ironUg: near(14.898), percentOfFirst: near(49.66) },
  ]);
});

it('measures, checks and scores a result that a program made', async () => {
  const scan = {
    ...scanOf(withNoise(spot(9), 0.003, 1)),
    results: { mine: scanOf(spot(4)) },
    truth: scanOf(spot(3.5)),
  };
  const [{ images }] = (await analyseStudy({ scans: [scan], methods: [] })).scans;
  expect(images).toMatchObject([
    { name: 'reconstruction', vials: [{ fwhm: expect.closeTo(9, 0) }] },
    { name: 'mine', vials: [{ fwhm: expect.closeTo(4, 1) }], warnings: [] },
  ]);
  expect(images[1].scores.psnrDb).toBeGreaterThan(images[0].scores.psnrDb + 10);
});

it.each([
  ['a missing file', () => readScan('gone.npy'), /^gone\.npy: /],
  ['a misspelt option', () => readScan('a.npy', { spacing: [1, 1] }), /options is not valid.*spacing/],
  ['no scans', () => analyseStudy({ scans: [] }), /study\.scans is not valid/],
  [
    'a wrong shape',
    () => analyseStudy({ scans: [{ ...scanOf(spot(5)), shape: [3, 3] }] }),
    /Scan 1: .*do not fill 3 × 3/,
  ],
  [
    'a place outside',
    () => analyseStudy({ scans: [{ ...scanOf(spot(5)), samples: [{ name: 'a', at: [99, 1] }] }] }),
    /\[99, 1\] is not in/,
  ],
])('rejects %s by its cause', async (_, call, message) => {
  await expect(call()).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});
