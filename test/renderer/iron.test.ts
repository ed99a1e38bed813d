import { describe, expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { imageOf } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

/** Four plateaus of 4 × 5 pixels. Each µg gives 10 in every pixel, and the last holds 3 µg. */
const IRON_UG = [1, 2, 4, 3];
const plateaus = (row, column) =>
  row >= 8 && row < 12 && column % 15 >= 5 && column % 15 < 10 ? 10 * IRON_UG[Math.floor(column / 15)] : 0;

describe.skipIf(lacksHost('chromium'))('iron quantification', () => {
  const ui = useWindow('chromium', { methods: [] });

  it('gives the same, right numbers in the window, the CSV and the PDF', async () => {
    await ui.import(await ui.write('standards.npz', imageOf([20, 60], [0.5, 2], plateaus)));
    for (const [index, ironUg] of IRON_UG.slice(0, 3).entries()) {
      await ui.draw('Rectangle', [7.5, 15 * index + 4.5], [11.5, 15 * index + 9.5]);
      await ui.type('Known iron', ironUg);
    }
    await ui.draw('Threshold region', [9, 52]);
    await ui.type('Iron per cell', 15);

    const table = await ui.table('Regions', 'Region 4');
    expect(table['Region 2']).toMatchObject({
      Pixels: '20',
      'Area (mm²)': '20',
      Mean: '20',
      SD: '0',
      Max: '20',
      Total: '400',
    });
    expect(table['Region 4']).toMatchObject({ Pixels: '20', Total: '600', 'Iron (µg)': '3', Cells: '200,000' });
    expect(await ui.named('region', 'Calibration').innerText()).toMatch(
      /Slope \(per µg\)\s+200\s+Intercept\s+0\s+R²\s+1\.0000/,
    );

    const rows = readCsv((await ui.saved('Save the regions table as CSV')).bytes);
    expect(rows[1]).toMatchObject({ Region: 'Region 2', Pixels: '20', 'Area (mm²)': '20', Mean: '20', Total: '400' });
    expect(rows[3]).toMatchObject({
      'Iron (µg)': '3',
      Cells: '200000',
      Rule: expect.stringContaining('50 % as bright as its peak'),
    });

    const { text } = await readPdf((await ui.saveReport()).bytes);
    for (const row of [
      'Region 2 standard 20 20 20 0 20 400',
      'Region 4 sample – 3 200,000',
      '3 200 0 1.0000',
      '50 % as bright as its peak',
    ]) {
      expect(text).toContain(row);
    }
    expect(String((await ui.saved('Save the calibration plot as SVG')).bytes)).toContain('R² = 1.0000');
  });

  it('warns of a result that is not linear, and confines POCS to a support that the user draws', async () => {
    ui.runOnly('pocs');
    await ui.import(await ui.write('standards.npz', imageOf([20, 60], [0.5, 2], plateaus)));
    for (const left of [19.5, 34.5]) await ui.draw('Rectangle', [7.5, left], [11.5, left + 5]);
    await ui.pick('Measure on', 'POCS');
    await ui.table('Regions, measured on Robust POCS', 'Region 2');
    expect(await ui.text('tabpanel')).toMatch(/non-linear/);

    await ui.draw('Rectangle', [3.5, 0], [15.5, 29.5]);
    await ui.pick('Role', 'Support for POCS');
    await eventually(async () => (await ui.table('Regions', 'Region 2'))['Region 2'].Total).toBe('0');
    expect(Number((await ui.table('Regions', 'Region 1'))['Region 1'].Total)).toBeGreaterThan(0);
  });
});
