import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { group } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { writeScan } from '../../src/formats/write.ts';
import { recordsOfCsv } from '../core/measure/csv-records.ts';
import { imageOf, spots, withNoise } from '../core/measure/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { CLI_SOURCE, scratchFolder, zerophase } from '../support/cli.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';

const vials = withNoise(
  spots(
    [24, 96],
    [24, 48, 72].map((x) => ({ at: [12, x], fwhm: 7 })),
    { form: 'lorentzian' },
  ),
  0.003,
  1,
);

async function folderWith(image, name = 'scan.npy') {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), await writeScan({ frames: [image], details: {}, notices: [] }, 'npy'));
  return { folder, scan: join(folder, name), pdf: join(folder, 'out.pdf'), csv: join(folder, 'out.csv') };
}

test('the report, the CSV and the JSON agree, and the report’s own command makes a result again', async () => {
  const { folder, scan, pdf, csv } = await folderWith(vials, "it's; $x.npy");
  const flags = [
    '--spacing',
    '0.5,0.25',
    '--iterations',
    '12',
    '--no-acceleration',
    '--diameter',
    '22',
    '--title',
    'Three vials',
  ];
  const { images } = zerophase(
    'analyze',
    scan,
    '--report',
    pdf,
    '--csv',
    csv,
    '--json',
    '--no-resampling',
    ...flags,
  ).json();
  const { text, info, pages } = await readPdf(readFileSync(pdf));
  const records = recordsOfCsv(readFileSync(csv, 'utf8'));
  expect(images.map(({ method }) => method)).toEqual(['reconstruction', 'wiener', 'lucy-richardson', 'pocs', 'auto']);
  expect(records).toHaveLength(15);
  const widths = images.flatMap(({ peaks }) => peaks.map(({ fwhm }) => fwhm)).filter(Boolean);
  expect(widths.length).toBeGreaterThanOrEqual(12);
  expect(records.map((record) => Number(record['FWHM (mm)'])).filter(Boolean)).toEqual(
    widths.map((width) => expect.closeTo(width, 5)),
  );
  for (const width of widths.filter((each) => each >= 1)) expect(text).toContain(width.toFixed(2));
  expect(info.Title).toBe('Three vials');
  expect(text).toContain(createHash('sha256').update(readFileSync(scan)).digest('hex'));
  expect(text).toContain('22 nm particles, gradients 6 × 3 T/m (assumed)');

  if (process.platform === 'win32') return;
  const lines = pages.flatMap(({ items }) => [...group(items, ({ transform }) => transform[5]).values()]);
  const commands = lines
    .map((items) => items.map(({ str }) => str).join(' '))
    .join('\n')
    .replaceAll('\\\n', '')
    .split('\n');
  const command = commands.find((each) => each.includes('--method lucy-richardson'));
  const shell = `zerophase() { "$NODE" "$CLI" "$@"; }; ${command} --no-trust`;
  expect(spawnSync('sh', ['-c', shell], { cwd: folder, env: { NODE: process.execPath, CLI: CLI_SOURCE } }).status).toBe(
    0,
  );
  const again = zerophase(
    'fwhm',
    join(folder, 'lucy-richardson.npy'),
    '--json',
    '--spacing',
    '0.5,0.25',
    '--line',
    '12,0,12,95',
  ).json();
  expect(again.peaks.map(({ fwhm }) => fwhm)).toEqual(
    expect.arrayContaining(images[2].peaks.map(({ fwhm }) => expect.closeTo(fwhm, 5))),
  );
});

test.each([
  ['an all-zero image', imageOf([8, 8], () => 0), () => [], /every pixel is zero/],
  ['a parameter out of range', vials, () => ['--l1-ratio', '7'], /ℓ1 ratio must be/],
  ['a table in place of the scan', vials, (scan) => ['--csv', scan], /ends in \.csv/],
])('%s gets one line, and nothing is written', async (_, image, flagsFor, message) => {
  const { folder, scan, pdf } = await folderWith(image);
  const { status, stderr } = zerophase('analyze', scan, '--report', pdf, '--no-resampling', ...flagsFor(scan));
  expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(message)]]);
  expect(readdirSync(folder)).toEqual(['scan.npy']);
});

describe.skipIf(!hasSharedData)('reference data', () => {
  test('data_29 goes to a PDF with its blob of 8.85 px, and says which methods need a spacing', async () => {
    const pdf = join(scratchFolder(), 'out.pdf');
    expect(
      zerophase('analyze', sharedPath('measured/data_29.mat'), '--report', pdf, '--no-resampling').stdout,
    ).toContain('8.85 ±');
    const { text } = await readPdf(readFileSync(pdf));
    expect(text).toMatch(/\(px\) .*Reconstruction 8\.85 ±/);
    expect(text).toMatch(/No result from Wiener and Lucy-Richardson: .*no spacing/);
  });
});
