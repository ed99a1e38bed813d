import { beforeEach, describe, expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const NAMES = ['Ölçüğ 5 µl', '<b>x</b>', "'; DROP TABLE", '=1+1'];

describe.skipIf(lacksHost('chromium'))('the report and the exports', () => {
  const ui = useWindow('chromium', { methods: ['pocs'] });

  beforeEach(async () => {
    const vials = NAMES.map((_, index) => ({ at: [10, 15 + 30 * index], fwhm: 6 }));
    await ui.import(await ui.write('names.npy', blobs([21, 120], null, vials)));
    await ui.press('Find vials');
    await ui.tab('Vials');
    for (const [index, name] of NAMES.entries()) await ui.box(`Vial ${index + 1} name`).fill(name);
    await ui.tab('Study');
    await ui.box('Study name').fill(NAMES.join(' '));
    await ui.box('Subject').fill('Mouse 17');
  });

  it('keeps awkward names as text in the window, the CSV, the SVG, the PDF and file names', async () => {
    expect(Object.keys((await ui.table('FWHM along', 'Robust POCS'))['Robust POCS']).slice(1, -1)).toEqual(NAMES);
    expect(await ui.studyNames()).toEqual([NAMES.join(' ')]);
    const csv = await ui.saved('Save the FWHM table as CSV');
    expect(csv.name).toBe("Ölçüğ 5 µl _b_x_b_ '; DROP TABLE =1+1 - FWHM.csv");
    expect(
      readCsv(csv.bytes)
        .slice(0, 4)
        .map(({ Vial }) => Vial),
    ).toEqual([...NAMES.slice(0, 3), "'=1+1"]);
    const svg = String((await ui.saved('Save the Line 1 plot as SVG')).bytes);
    const labels = await ui.page.evaluate(
      (text) =>
        [...new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('text')].map(
          (label) => label.textContent,
        ),
      svg,
    );
    expect(labels).toEqual(expect.arrayContaining(NAMES));
    const { text, pages } = await readPdf((await ui.saveReport()).bytes);
    for (const part of [...NAMES, 'Mouse 17', 'Provenance']) expect(text).toContain(part);
    expect(pages[0].size.map(Math.round)).toEqual([595, 842]);
  });

  it('follows the options, and leaves out the subject on request', async () => {
    const { name, bytes } = await ui.saveReport(async () => {
      await ui.box('Author').fill('The imaging core');
      await ui.box('Institution').fill('MPI lab');
      await ui.box('Findings').fill('All four vials are resolved.');
      await ui.pick('Paper', 'Letter');
      await ui.named('checkbox', 'Provenance').uncheck();
      await ui.named('checkbox', 'Leave out the subject’s identity').check();
    });
    const { text, pages } = await readPdf(bytes);
    for (const part of ['The imaging core', 'MPI lab', 'All four vials are resolved.']) expect(text).toContain(part);
    for (const part of ['Mouse 17', 'names.npy', 'Provenance']) expect(text).not.toContain(part);
    expect([name, pages[0].size]).toEqual(['MPI report.pdf', [612, 792]]);
  });

  it('previews the pages, and warns of a script that the font lacks', async () => {
    await ui.press('Report…');
    const page = ui.page.getByRole('img', { name: /^Page 1 of/ });
    await eventually(() => page.getAttribute('data-drawn')).toBe('true');
    const inked = await page.evaluate(
      (canvas) =>
        canvas
          .getContext('2d')
          .getImageData(0, 0, canvas.width, canvas.height)
          .data.filter((level) => level < 100).length,
    );
    expect(inked).toBeGreaterThan(10_000);
    await ui.box('Findings').fill('磁性粒子');
    await eventually(() => ui.text('dialog')).toMatch(/font/);
  });

  it('exports the profiles', async () => {
    await ui.press('Export…');
    const rows = readCsv((await ui.saved('Profiles')).bytes);
    expect(Number(rows.find((row) => Number(row['Position (px)']) === 18).Reconstruction)).toBeCloseTo(0.5, 5);
  });
});
