import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readInput } from '../../src/cli/input.ts';
import { portableEngine } from '../../src/core/engine/portable/engine.ts';
import { deconvolve } from '../../src/core/methods/deconvolve.ts';
import { writeScan } from '../../src/formats/write.ts';
import { imageOf, peaksOf, spots } from '../core/measure/scenes.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath, hasSharedData, sharedPath } from '../support/shared-data.ts';

async function fileOf(image) {
  const path = join(scratchFolder(), 'scan.npy');
  writeFileSync(path, await writeScan({ frames: [image], details: {}, notices: [] }, 'npy'));
  return path;
}

const three = spots(
  [21, 101],
  [0, 40, 70].map((x, nth) => ({ at: [10, x], fwhm: 6 + 2 * nth })),
);

test('--json gives each peak, and the mean and SD of those with a width', async () => {
  const found = runBuilt('fwhm', await fileOf(three), '--json', '--spacing', '1,0.5').json();
  expect(found).toMatchObject({
    unit: 'mm',
    baseline: 0,
    baselineRule: 'zero',
    peaks: [
      { position: 0, height: 1, fwhm: null, uncertainty: null, status: 'truncated' },
      { position: expect.closeTo(20, 4), fwhm: expect.closeTo(4, 4), uncertainty: expect.closeTo(0, 2), status: 'ok' },
      { position: expect.closeTo(35, 4), fwhm: expect.closeTo(5, 4), across: { fwhm: expect.closeTo(10, 4) } },
    ],
    mean: expect.closeTo(4.5, 4),
    sd: expect.closeTo(Math.SQRT1_2, 4),
    lines: [{ from: [10, 0], to: [10, 100] }],
  });
});

test('the baseline is the level that was used, and null where the lines differ in it', async () => {
  const file = await fileOf(imageOf([2, 5], (row, column) => 1 + row + (column === 2 ? 8 : 0)));
  const on = (...lines) =>
    runBuilt('fwhm', file, '--json', '--baseline', 'minimum', ...lines.flatMap((line) => ['--line', line])).json();
  expect(on('1,0,1,4')).toMatchObject({ baseline: 2, baselineRule: 'minimum' });
  expect(on('0,0,0,4', '1,0,1,4')).toMatchObject({ baseline: null, lines: [{ baseline: 1 }, { baseline: 2 }] });
});

test('a position is the distance along the given line, and a volume names its slice', async () => {
  const volume = await fileOf(spots([9, 15, 41], [{ at: [2, 7, 30], fwhm: 4 }]));
  const { stdout, stderr } = runBuilt('fwhm', volume, '--line', '7,40,7,0');
  expect(stdout).toMatch(/Vial 1 +10\.00 +1 +4\.00 ±/);
  expect(stderr).toContain('slice 2 along axis 0');
});

test.each([
  [three, ['--line', '50,0,50,100'], 1, /lies outside the image of 21 × 101/],
  [three, ['--line', '5,5,5,5'], 1, /no length/],
  [three, ['--line', '1,2,3'], 2, /Give 4 numbers/],
  [imageOf([5, 9], () => 0), [], 1, /every pixel is zero/],
])('bad input gets one line: %#', async (image, flags, status, message) => {
  const run = runBuilt('fwhm', await fileOf(image), '--json', ...flags);
  expect(run).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(run.stderr.trim().split('\n')).toHaveLength(1);
});

describe.skipIf(!hasSharedData)('reference data', () => {
  test('the vials are within 2 % of their reference in the reconstruction, and 10 % after POCS', async () => {
    const { fwhmMm, spacingMm } = JSON.parse(readFileSync(fixturePath('vials/vials.json'), 'utf8'));
    const [scan] = (await readInput(fixturePath('vials/vials.npy'), { spacing: spacingMm })).frames;
    const { image } = deconvolve(scan, { method: 'pocs', parameters: {} }, { engine: portableEngine });
    const within = (share) => (width) => expect.toSatisfy(({ fwhm }) => Math.abs(fwhm / width - 1) < share);
    expect(peaksOf(scan)).toEqual(fwhmMm.reconstruction.map(within(0.02)));
    expect(peaksOf(image).filter(({ position }) => Math.abs(position - 55) < 30)).toEqual(fwhmMm.pocs.map(within(0.1)));
  });

  test('the blob of data_29 is found and is 8.85 px wide, or 9.60 px from the row’s minimum', () => {
    const widths = (...flags) =>
      runBuilt('fwhm', sharedPath('measured/data_29.mat'), '--json', ...flags)
        .json()
        .peaks.map(({ fwhm }) => fwhm.toFixed(2));
    expect(widths()).toEqual([expect.any(String), expect.any(String), '8.85']);
    expect(widths('--line', '41,0,41,63', '--baseline', 'minimum')).toEqual(['9.60']);
  });
});
