import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { eventually, useWindow } from './use-window.ts';

const at = (name) => join(import.meta.dirname, '../fixtures/faults/study', name);
const INDEX = JSON.parse(readFileSync(at('index.json'), 'utf8'));

describe.skipIf(lacksHost('chromium'))('cell tracking', () => {
  const ui = useWindow('chromium', { methods: [] });

  const click = (point, shape = [80, 200]) => ui.clickPixel(point, shape);

  it('goes from standards and five scans of a mouse to a trend, in the window, the CSV and the report', async () => {
    await ui.import(at('standards.dcm'));
    await ui.tab('Iron');
    for (const standard of INDEX['standards.dcm'].standards) {
      await click(standard.at);
      await ui.page.keyboard.type(`${standard.ironUg}\n`);
    }
    await ui.idle();
    await ui.press('Keep for other studies');

    await ui.choose(readdirSync(at('mouse')).map((name) => at(`mouse/${name}`)));
    await ui.press('Group by subject');
    await ui.named('heading', 'Mouse1').waitFor();
    await ui.named('combobox', 'Calibration').selectOption({ index: 1 });
    for (const sample of INDEX['mouse/scan-00.dcm'].samples) await click(sample.at);
    await ui.press('Mark in all scans');
    await ui.page.getByRole('img', { name: 'Trend: Iron (µg) against Days since the first scan' }).waitFor();

    const rows = readCsv((await ui.saved('Save the iron table as CSV')).bytes);
    const days = Object.entries(INDEX).filter(([name]) => name.startsWith('mouse/'));
    expect(rows.map(({ subject, date, iron_ug }) => [subject, date, Number(iron_ug)])).toEqual(
      days.flatMap(([, { date, samples }]) =>
        samples.map(({ ironUg }) => ['Mouse1', date, expect.toSatisfy((found) => Math.abs(found / ironUg - 1) < 0.03)]),
      ),
    );
    expect(await ui.studyNames()).toEqual(['Mouse1', 'standards']);
    const shown = await ui.named('table', 'Iron over time').getByRole('row').last().innerText();
    const { text } = await readPdf((await ui.saveReport()).bytes);
    expect(text).toContain(shown.replace(/\s+/g, ' '));
  });

  it('opens a time series on its brightest frame, and plays it in one window, with a curve against seconds', async () => {
    await ui.import(at('bolus.nii.gz'));
    const frame = await ui.box('Frame').inputValue();
    const window = await ui.windowOf('Reconstruction');
    expect(frame).toMatch(/^[567]$/);
    await ui.tab('Iron');
    await click(INDEX['bolus.nii.gz'].at, [32, 48]);
    expect((await ui.table('Time curves', 'Source 1'))['Source 1']['Time to peak (s)']).toBe('12');
    await ui.press('Play');
    await eventually(async () => Number(await ui.box('Frame').inputValue()) > 9).toBe(true);
    await ui.press('Play');
    expect(await ui.windowOf('Reconstruction')).toEqual(window);
  });
});
