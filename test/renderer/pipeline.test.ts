import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { imageOf } from '../core/measure/scenes.ts';
import { COLLINEAR, draw, scanOf, vial } from '../core/methods/auto/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt } from '../support/cli.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { eventually, useWindow } from './use-window.ts';
describe.skipIf(lacksHost('chromium'))('one pipeline', () => {
  const ui = useWindow('chromium');

  it('gives the same numbers and warnings in the window, its report and analyze, for a transposed scan and PSF', async () => {
    const scan = await ui.write('vials.npz', scanOf(draw([vial([-6, 1]), vial([5, 1], 0.6), vial([4, -9], 0.06)])));
    // The source is too large to be a point, so that the methods which take it for their PSF earn a warning.
    const psf = await ui.write('point.npz', scanOf(draw([vial([0, 0], 1, 2)], [49, 61]), COLLINEAR, 80));
    await ui.import(scan);
    await ui.tab('Wiener');
    await ui.choose(psf, () => ui.pick('PSF source', 'Measured, from a file…'));
    await ui.named('combobox', 'Drive axis').waitFor();
    await ui.press('Done');
    await ui.tab('Study');
    await ui.named('checkbox', 'Transpose').check();
    await ui.draw('Profile line', [31, 0], [31, 47]);
    const table = await ui.table('FWHM along', 'Auto');
    const shown = readCsv((await ui.saved('Save the FWHM table as CSV')).bytes);

    const [pdf, csv] = ['report.pdf', 'widths.csv'].map((name) => join(ui.folder, name));
    const flags = [
      '--transpose',
      '--psf',
      psf,
      '--preset',
      'robust',
      '--line',
      '31,0,31,47',
      '--json',
      '--no-resampling',
    ];
    const { images } = runBuilt('analyze', scan, '--report', pdf, '--csv', csv, ...flags).json();
    expect(shown).toHaveLength(10);
    expect(readCsv(readFileSync(csv))).toEqual(shown);

    const { results } = await ui.study();
    const warnings = images.slice(1).flatMap(({ method, trust }) => {
      expect(results.findLast(({ recipe }) => recipe.method === method).trust).toEqual(trust);
      return trust.warnings.map(({ message }) => message.slice(0, 30));
    });
    expect(warnings).not.toEqual([]);
    for (const bytes of [(await ui.saveReport()).bytes, readFileSync(pdf)]) {
      const { text } = await readPdf(bytes);
      for (const part of [...warnings, table.Wiener['Vial 1'], table.Reconstruction['Vial 2']])
        expect(text).toContain(part);
    }
  });

  it('runs again with the transposed PSF when a request from before the transpose arrives late', async () => {
    ui.runOnly('wiener', 'lucy-richardson');
    await ui.import(await ui.write('vial.npz', scanOf(draw([vial([0, 0])], [16, 24]))));
    const psf = await ui.write('point.npz', scanOf(draw([vial([0, 0])], [15, 21])));
    await ui.tab('Wiener');
    await eventually(async () => (await ui.study()).results).toHaveLength(2);
    await ui.idle();
    const asked = Promise.withResolvers();
    const released = Promise.withResolvers();
    await ui.page.route('**/jobs/runs', async (route) => {
      asked.resolve();
      await released.promise;
      await route.continue();
    });
    await ui.choose(psf, () => ui.pick('PSF source', 'Measured, from a file…'));
    await ui.named('combobox', 'Drive axis').waitFor();
    await ui.press('Done');
    await asked.promise;
    await ui.tab('Study');
    await ui.named('checkbox', 'Transpose').check();
    await eventually(async () => (await ui.study()).scan.geometry.transposed).toBe(true);
    released.resolve();
    await ui.idle();
    const { results } = await ui.study();
    for (const method of ['wiener', 'lucy-richardson']) {
      const { geometry, recipe } = results.findLast((result) => result.recipe.method === method);
      expect([geometry.transposed, recipe.psf.geometry?.transposed]).toEqual([true, true]);
    }
  });

  it('shows a result’s width at once, and then the ± that analyze gives', async () => {
    ui.runOnly('pocs', 'auto');
    const scan = await ui.write('vial.npz', scanOf(draw([vial([0.25, 0])], [16, 24])));
    await ui.import(scan);
    await ui.draw('Profile line', [8, 0], [8, 23]);
    expect((await ui.table('FWHM along', 'Robust POCS'))['Robust POCS']['Vial 1']).toMatch(/^[\d.]+$/);
    await ui.tab('Vials');
    await ui.named('checkbox', 'Uncertainty of results').check();
    await eventually(async () => (await ui.table('FWHM along', 'Auto')).Auto['Vial 1']).toContain('±');
    const table = await ui.table('FWHM along', 'Auto');
    const flags = ['--report', join(ui.folder, 'a.pdf'), '--preset', 'robust', '--line', '8,0,8,23'];
    const { stdout } = runBuilt('analyze', scan, ...flags);
    const { text } = await readPdf((await ui.saveReport()).bytes);
    for (const method of ['Robust POCS', 'Auto'])
      for (const output of [stdout, text]) expect(output).toContain(table[method]['Vial 1']);
  });

  it('takes a 3-D array apart into separate scans', async () => {
    ui.runOnly();
    await ui.choose(
      await ui.write(
        'stack.npy',
        imageOf([12, 16, 3], (row, column, nth) => 1 + nth + row * column),
      ),
    );
    await ui.pick('Read as', '3 separate scans (its columns)');
    await eventually(() => ui.text('dialog')).toContain('12 × 16 pixels');
    await ui.press('Done');
    expect((await ui.study()).scans.map(({ name }) => name)).toEqual(['stack (1)', 'stack (2)', 'stack (3)']);
  });
});
