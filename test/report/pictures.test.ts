// Figures and report pages against their pictures in baselines/. After a change that is meant, run this file with
// UPDATE_BASELINES=1, and look at the new pictures before committing them.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import pixelmatch from 'pixelmatch';
import { expect, it } from 'vitest';
import { THE_SCAN } from '../../src/core/study/image-ref.ts';
import { buildFigure } from '../../src/report/figure/figure.ts';
import { buildReport } from '../../src/report/report.ts';
import { mouseDays, optionsOf, vialScan } from './figures.ts';
import { inputOf } from './studies.ts';

const hasPoppler = !spawnSync('pdftoppm', ['-v']).error;

function rgbaOf(png) {
  const { data, width, height, channels } = decode(png);
  const pixels = Uint8Array.from({ length: 4 * width * height }, (_, i) =>
    i % 4 === 3 ? 255 : data[(i >> 2) * channels + (i % 4)],
  );
  return { pixels, size: [width, height] };
}

function expectAsBaseline(name, png, mostShare) {
  const path = join(import.meta.dirname, 'baselines', `${name}.png`);
  if (process.env.UPDATE_BASELINES) writeFileSync(path, png);
  const made = rgbaOf(png);
  const { pixels, size } = rgbaOf(readFileSync(path));
  expect(made.size).toEqual(size);
  expect(pixelmatch(made.pixels, pixels, null, ...size) / (size[0] * size[1])).toBeLessThan(mostShare);
}

const CROP = [{ plane: { axis: 0, index: 0 }, crop: { from: [0.1, 0.1], to: [0.9, 0.65] } }];

it.each([
  ['vials-85-mm', () => vialScan(), { widthMm: 85, plot: 'profile' }],
  ['vials-cropped-180-mm', () => vialScan(), { views: CROP, dpi: 100 }],
  ['days-85-mm', () => mouseDays(4), { widthMm: 85, panes: [THE_SCAN], colourBar: 'shared' }],
])('the figure %s looks as it did', async (name, scans, changes) => {
  const { bytes } = await buildFigure(inputOf(scans()), optionsOf({ dpi: 150, ...changes }));
  expectAsBaseline(name, bytes, 1e-4);
});

// Versions of Poppler smooth text a little differently, and the foot of each page has ZeroPhase's version.
it.skipIf(!hasPoppler).each([
  ['report-vials', () => vialScan()],
  ['report-days', () => mouseDays(3)],
])('the first page of %s looks as it did', async (name, scans) => {
  const { bytes } = await buildReport(inputOf(scans()));
  expectAsBaseline(
    name,
    spawnSync('pdftoppm', ['-png', '-r', '60', '-singlefile', '-'], { input: bytes }).stdout,
    2e-3,
  );
});
