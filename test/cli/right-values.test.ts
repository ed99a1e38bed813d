import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeScan } from '../../src/formats/write.ts';
import { imageOf, spots } from '../core/measure/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt, scratchFolder } from '../support/cli.ts';
import { fixturePath } from '../support/shared-data.ts';

const file = (name) => fixturePath('faults/values', name);
const RIGHT = JSON.parse(readFileSync(file('index.json'), 'utf8'));
const within = (value, share) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share);

describe('fwhm', () => {
  it.each(Object.entries(RIGHT).filter(([, { fwhm }]) => fwhm))(
    'gives the right widths for %s',
    (name, { fwhm, columns, centres }) => {
      const { peaks, warnings } = runBuilt('fwhm', file(name), '--json').json();
      expect(peaks.map((peak) => peak.fwhm)).toEqual(fwhm.map((width) => within(width, 0.03)));
      expect(warnings).toEqual([]);
      if (columns) expect(peaks.map(({ at }) => at[1])).toEqual(columns.map((column) => within(column, 0.01)));
      if (!centres) return;
      expect(peaks.map(({ centre }) => centre.map(Math.round))).toEqual(centres);
      expect(peaks.map(({ number }) => number)).toEqual([1, 2, 3]);
      for (const peak of peaks)
        for (const way of ['across', 'through']) expect(peak[way].fwhm).toEqual(within(peak.fwhm, 0.04));
    },
  );

  it('keeps a saturated peak as one vial, though the methods hollow it', () => {
    const flags = ['--report', join(scratchFolder(), 'a.pdf'), '--preset', 'robust', '--no-resampling', '--json'];
    const { images } = runBuilt('analyze', file('saturated.tif'), ...flags).json();
    expect(images[0].peaks).toMatchObject([{ status: 'ok', flags: ['saturated'] }]);
    for (const { peaks } of images.slice(1)) expect(peaks).toMatchObject([{ status: 'split', fwhm: null }]);
  });

  it('warns of a saturated peak, and the warning reaches every output of analyze', async () => {
    expect(runBuilt('fwhm', file('saturated.tif'), '--json').json().warnings).toMatchObject([{ kind: 'saturated' }]);
    const [pdf, csv] = ['a.pdf', 'a.csv'].map((name) => join(scratchFolder(), name));
    const { images } = runBuilt(
      'analyze',
      file('saturated.tif'),
      '--report',
      pdf,
      '--csv',
      csv,
      '--json',
      '--no-resampling',
    ).json();
    for (const { peaks } of images) expect(peaks[0].flags).toContain('saturated');
    for (const { peaks } of images.slice(1)) expect(peaks[0].uncertainty).toBeNull();
    expect(readFileSync(csv, 'utf8').match(/Saturated/g)).toHaveLength(images.length);
    expect((await readPdf(readFileSync(pdf))).text).toContain('Vial 1: Saturated;');
  });
});

it('reads an axis as time or as separate scans', async () => {
  const folder = scratchFolder();
  const planes = [4, 6, 8].map((fwhm) => spots([24, 32], [{ at: [12, 16], fwhm, height: 1 }]).data);
  const stack = imageOf([24, 32, 3], (row, column, nth) => planes[nth][32 * row + column]);
  const path = join(folder, 'stack.npy');
  writeFileSync(path, await writeScan({ frames: [stack], details: {}, notices: [] }, 'npy'));
  expect(runBuilt('info', path, '--time-axis', 'column', '--json').json()).toMatchObject({
    shape: [24, 32],
    frames: 3,
    driveAxisAssumed: true,
  });
  expect(runBuilt('info', path, '--drive-axis', 'column', '--json').json().driveAxisAssumed).toBe(false);
  expect(runBuilt('fwhm', path, '--scan-axis', 2, '--frame', 1, '--json').json().mean).toBeCloseTo(6, 1);
  const db = ['--db', join(folder, 'studies.db')];
  runBuilt('studies', 'import', path, '--scan-axis', 2, ...db);
  expect(runBuilt('studies', 'list', '--json', ...db).json()).toMatchObject([{ scans: 3, shape: [24, 32] }]);
});
