import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COLLINEAR, draw, scanOf, vial } from '../core/methods/auto/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { runBuilt } from '../support/cli.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { useWindow } from './use-window.ts';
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
    const flags = ['--transpose', '--psf', psf, '--preset', 'robust', '--line', '31,0,31,47', '--json'];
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
});
