import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { withNoise } from '../core/measure/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt } from '../support/cli.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { imageOf } from './scenes.ts';
import { useWindow } from './use-window.ts';

const LABELS = ['Reconstruction', 'Wiener', 'Lucy-Richardson', 'Robust POCS', 'Auto'];
const FLAGS = ['--preset', 'robust', '--fit-psf', '--frame', 'brightest'];

/** Two sources with the long tails of an MPI scan, in noise. */
function twoSources(spacingMm, height, seed) {
  const tail = (down, across) => (1 + (down / 3) ** 2 + (across / 2.5) ** 2) ** -1;
  const valueAt = (row, column) => height * (tail(row - 12, column - 12) + 0.7 * tail(row - 12, column - 35));
  return withNoise(imageOf([24, 48], spacingMm, valueAt), 0.004, seed);
}

const SCANS = [
  ['a bare scan', 'bare.npy', () => twoSources(null, 1, 1)],
  [
    'a time series',
    'series.nii',
    () => [0.3, 0.6, 1, 0.5].map((height, nth) => twoSources([0.5, 0.5], height, nth + 1)),
  ],
];

describe.skipIf(lacksHost('chromium'))('the window, the command and their reports', { timeout: 180_000 }, () => {
  const ui = useWindow('chromium', { resamples: true });

  it.each(SCANS)('give the same widths and uncertainties on %s', async (_, name, make) => {
    const path = await ui.write(name, make());
    await ui.import(path);
    await ui.draw('Profile line', [12, 0], [12, 47]);
    await ui.idle();
    await ui.tab('Vials');
    const table = await ui.table('FWHM along the line', 'Auto');
    const saved = readCsv((await ui.saved('Save the FWHM table as CSV')).bytes);

    const [report, csv] = ['command.pdf', 'command.csv'].map((file) => join(ui.folder, file));
    const { status, stderr } = runBuilt(
      'analyze',
      path,
      ...FLAGS,
      '--line',
      '12,0,12,47',
      '--report',
      report,
      '--csv',
      csv,
    );
    expect(status, stderr).toBe(0);
    const numbersIn = (rows) =>
      rows.map((row) => Object.entries(row).filter(([column]) => /FWHM|Position|Image|Vial/.test(column)));
    expect(saved.map(({ Image }) => Image)).toEqual(LABELS.flatMap((label) => [label, label]));
    expect(numbersIn(readCsv(readFileSync(csv)))).toEqual(numbersIn(saved));

    for (const bytes of [readFileSync(report), (await ui.saveReport()).bytes]) {
      const { text } = await readPdf(bytes);
      for (const label of LABELS) expect(text).toContain(table[label]['Vial 2'].match(/^[\d.]+ ± [\d.]+/)[0]);
    }
  });
});
