import { describe, expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { HOSTS, lacksHost } from '../support/hosts.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.ts';
import { readCsv } from './read-csv.ts';
import { blobs, twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const METHODS = ['Wiener', 'Lucy-Richardson', 'Robust POCS', 'Auto'];
const WIDTHS = 'FWHM along the line';

for (const host of HOSTS) {
  describe.skipIf(lacksHost(host))(`the main job in ${host}`, { timeout: 120_000 }, () => {
    const ui = useWindow(host);

    it('shows every method and their widths after one click on the example', async () => {
      await ui.named('region', 'Three vials (simulated)').getByRole('button').click();
      for (const method of METHODS) await ui.table(WIDTHS, method);
      const table = await ui.table(WIDTHS);
      expect(Object.keys(table['Robust POCS'])).toEqual(['Image', 'Vial 1', 'Vial 2', 'Vial 3', 'Mean ± SD']);
      expect(parseFloat(table['Robust POCS']['Mean ± SD'])).toBeLessThan(
        0.6 * parseFloat(table.Reconstruction['Mean ± SD']),
      );
      expect(await ui.text()).toContain('Simulated');
      for (const label of ['Reconstruction', ...METHODS])
        expect((await ui.picture(label)).levels.some((level) => level > 150)).toBe(true);

      await ui.idle();
      for (const label of ['Robust POCS', 'Auto']) expect(await ui.pane(label).innerText()).not.toMatch(/⚠|PSF/);
    });

    it('goes from import to report, and is as it was left after a restart', async () => {
      await ui.import(await ui.write('two vials.mat', twoVials()));
      await ui.press('Strong');
      const ratio = async () =>
        (await ui.study()).results.findLast(({ recipe }) => recipe.method === 'pocs')?.recipe.parameters.l1Ratio;
      await eventually(ratio).toBe(0.8);
      await ui.pane('Wiener').getByText('Fitted PSF').waitFor();
      await ui.tab('Wiener');
      await ui.pick('PSF source', 'Scanner model');
      await ui.pane('Wiener').getByText('Assumed PSF').waitFor();
      await ui.idle();

      await ui.drag('Reconstruction', [0.5, 0.5], [0.3, 0.55], { button: 'right' });
      const [low, high] = await ui.windowOf('Reconstruction');
      expect(high - low).toBeLessThan(0.9);

      const whileHeld = () => ui.table(WIDTHS);
      await ui.drag('Reconstruction', [0.05, 0.455], [0.95, 0.455], { whileHeld });
      for (const method of [...METHODS.with(2, 'POCS'), 'Diameter']) await ui.table(WIDTHS, method);
      const table = await ui.table(WIDTHS);
      expect(parseFloat(table.Reconstruction['Vial 1'])).toBeCloseTo(4, 1);
      expect(parseFloat(table.Reconstruction['Vial 2'])).toBeCloseTo(6, 1);

      await ui.press('Notes');
      await ui.box('Notes').fill('Both vials were full.');
      const { name, bytes } = await ui.saveReport(() => ui.page.locator('canvas[data-drawn]').first().waitFor());
      const { text } = await readPdf(bytes);
      expect(name).toBe('two vials - report.pdf');
      for (const part of ['Both vials were full.', 'assumed', table.POCS['Vial 1'], table.Wiener['Vial 2']])
        expect(text).toContain(part);

      const rows = readCsv((await ui.saved('Save the FWHM table as CSV')).bytes);
      const first = rows.find(({ Image, Vial }) => Image === 'POCS' && Vial === 'Vial 1');
      expect(Number(first['FWHM (mm)'])).toBeCloseTo(parseFloat(table.POCS['Vial 1']), 2);

      const before = await ui.study();
      await ui.open(host);
      await eventually(() => ui.table(WIDTHS, 'Auto')).toEqual(table);
      expect(await ui.windowOf('Reconstruction')).toEqual([low, high]);
      expect(await ui.box('Notes').inputValue()).toBe('Both vials were full.');
      expect(await ui.study()).toEqual(before);
    });

    it('measures a scan with no spacing in pixels, and takes a spacing later', async () => {
      await ui.import(await ui.write('bare.npy', blobs([40, 60], null, [{ at: [20, 30], fwhm: 8 }])));
      await ui.press('Find vials');
      expect((await ui.table(`${WIDTHS} (px)`, 'Robust POCS')).Reconstruction['Vial 1']).toMatch(/^8\.00 /);
      await ui.tab('Methods');
      await ui.tab('Wiener');
      await ui.pick('PSF source', 'Scanner model');
      await ui.page.getByText('needs the pixel spacing').first().waitFor();
      await ui.tab('Study');
      for (const name of ['Row spacing', 'Column spacing']) await ui.type(name, 0.5);
      expect((await ui.table(`${WIDTHS} (mm)`, 'Wiener')).Reconstruction['Vial 1']).toMatch(/^4\.00 /);
    });

    if (hasSharedData && host === 'electron')
      it('takes a public MATLAB scan from import to report', async () => {
        await ui.import(sharedPath('measured', 'data_29.mat'));
        await ui.draw('Profile line', [41, 0], [41, 63]);
        expect((await ui.table(`${WIDTHS} (px)`, 'Robust POCS')).Reconstruction['Vial 1']).toMatch(/^8\.85 /);
        expect((await readPdf((await ui.saveReport()).bytes)).text).toContain('8.85');
      });
  });
}
