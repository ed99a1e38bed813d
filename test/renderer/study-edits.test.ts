import { describe, expect, it } from 'vitest';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { patient } from '../support/patients.ts';
import { Driver } from './driver.ts';
import { blobs, twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const WIDTHS = 'FWHM along the line';
const blob = (fwhm, height = 1) => blobs([24, 40], [0.5, 0.5], [{ at: [12, 20], fwhm, height }]);

describe.skipIf(lacksHost('chromium'))('a study in the window', () => {
  const ui = useWindow('chromium', { methods: [] });
  const undo = () => ui.press('Undo');

  async function addScan(name, image) {
    await ui.tab('Study');
    await ui.choose(await ui.write(name, image), () => ui.press('Add…'));
    await ui.named('dialog', 'Import').getByRole('combobox', { name: 'Drive axis' }).waitFor();
    await ui.press('Done');
  }

  it('measures a close pair in the same way whichever panes are open, in the report too', async () => {
    ui.runOnly('pocs');
    const pair = [34, 46].map((column) => ({ at: [16, column], fwhm: 6.5 }));
    await ui.import(await ui.write('pair.nii', blobs([33, 81], [0.5, 0.5], pair)));
    await ui.draw('Profile line', [16, 0], [16, 80]);
    await ui.idle();
    const before = await ui.table(WIDTHS, 'Robust POCS');

    await ui.press('Add a pane');
    await ui.pick('Pane 3 shows', 'Wiener');
    await ui.pick('Pane 2 shows', 'Lucy-Richardson');
    await ui.idle();
    expect((await ui.study()).results.map(({ recipe }) => recipe.method).sort()).toEqual([
      'lucy-richardson',
      'pocs',
      'wiener',
    ]);
    expect(await ui.table(WIDTHS, 'Robust POCS')).toEqual(before);
    expect((await readPdf((await ui.saveReport()).bytes)).text).toContain(
      before.Reconstruction['Vial 1'].split(' ')[0],
    );

    await ui.press('Measure Wiener');
    await ui.table(WIDTHS, 'Wiener');
    await undo();
    await eventually(() => ui.table(WIDTHS, 'Robust POCS')).toEqual(before);
  });

  it('dates the scan on show, and brings a deleted scan back', async () => {
    await ui.import(await ui.write('first.nii', blob(3)));
    await addScan('second.nii', blob(4));
    await addScan('third.nii', blob(5));
    await ui.type('Date', '2026-04-09');
    const before = await ui.study();
    expect(before.scans.map(({ name, date }) => [name, date])).toEqual([
      ['first', ''],
      ['second', ''],
      ['third', '2026-04-09'],
    ]);

    await ui.press('Delete scan 3');
    await ui.press('Delete');
    await eventually(async () => (await ui.study()).scans.length).toBe(2);
    await undo();
    await eventually(async () => (await ui.study()).scans).toEqual(before.scans);
    expect((await ui.picture('Reconstruction')).levels.some((level) => level > 200)).toBe(true);
  });

  it('undoes a merge, and reading an axis as time', async () => {
    await ui.import(await ui.write('other.nii', blob(3)));
    await ui.import(await ui.write('volume.npy', blobs([3, 12, 16], null, [{ at: [1.2, 6, 8], fwhm: 4 }])));
    const { scans } = await ui.study();
    await ui.tab('Study');
    await ui.pick('Read as', '3 time frames (its slices)');
    await ui.box('Frame').waitFor();
    await ui.named('combobox', 'Study to merge in').selectOption({ index: 1 });
    await ui.press('Merge studies');
    await ui.press('Merge');
    await eventually(ui.studyNames).toEqual(['volume']);

    await undo();
    await eventually(ui.studyNames).toEqual(['volume', 'other']);
    await undo();
    await ui.named('combobox', 'Read as').waitFor();
    expect((await ui.study()).scans).toEqual(scans);
  });

  it('loses nothing when two windows edit it in turn', async () => {
    await ui.import(await ui.write('vials.nii', twoVials()));
    const other = Object.assign(new Driver(), { page: await ui.page.context().newPage() });
    await other.page.goto(ui.window.server.url);
    await other.named('heading', 'vials').waitFor();

    await ui.press('Notes');
    await ui.box('Notes').fill('From the first window');
    await other.draw('Ruler', [1, 1], [4, 5]);
    await other.page.getByText('All edits stored').waitFor();
    await ui.draw('Profile line', [20, 0], [20, 100]);
    const study = await ui.study();
    expect(study.scan.marks.map(({ kind }) => kind).sort()).toEqual(['profile', 'ruler']);
    expect(study.notes).toBe('From the first window');
    expect(await other.table(WIDTHS)).toEqual(await ui.table(WIDTHS));
  });

  it('stores an edit with eight tabs open, shows it in the last, and says so when a write gets no answer', async () => {
    await ui.import(await ui.write('vials.nii', blob(3)));
    let page;
    for (let tab = 2; tab <= 8; tab++) {
      page = await ui.page.context().newPage();
      await page.goto(ui.window.server.url);
      await page.getByRole('heading', { name: 'vials' }).waitFor();
    }
    await ui.tab('Study');
    await ui.type('Study name', 'Renamed');
    await page.getByRole('heading', { name: 'Renamed' }).waitFor();

    const answered = Promise.withResolvers();
    await ui.page.route('**/api/edits', (route) => answered.promise.then(() => route.continue()));
    await ui.type('Study name', 'Later');
    await ui.page.getByText('Not stored yet: ZeroPhase is busy').waitFor();
    answered.resolve();
    expect((await ui.study()).name).toBe('Later');
  });

  it('asks whether scans with one name and two IDs are of one subject, and orders them by a typed time', async () => {
    const files = await Promise.all(
      [1, 2].map((nth) => ui.write(`${nth}.dcm`, blob(4, nth), patient('Rat', `18${nth}`, { date: '2026-04-09' }))),
    );
    await ui.choose(files);
    await ui.press('Group by subject');
    const question = ui.page.getByText('“Rat (ID 181)” and “Rat (ID 182)” have one name but different IDs.');
    await question.waitFor();
    await ui.press('Different subjects');
    await question.waitFor({ state: 'detached' });
    await undo();
    await ui.press('One subject');
    await ui.tab('Study');
    await ui.pick('Scan', '2026-04-09 · 1');
    await ui.type('Time', '14:30:00');
    await ui.pick('Scan', '2026-04-09 · 2');
    await ui.type('Time', '09:15:30');
    expect(await ui.named('combobox', 'Scan').locator('option').allTextContents()).toEqual([
      '2026-04-09 09:15:30 · 2',
      '2026-04-09 14:30 · 1',
    ]);
    expect((await ui.study()).subjects).toMatchObject([{ name: 'Rat' }]);
  });

  it('gives a spacing to every scan that was cut from one array', async () => {
    await ui.choose(await ui.write('five.npy', blobs([5, 12, 16], null, [{ at: [1.2, 6, 8], fwhm: 6 }])));
    await ui.page.getByRole('dialog').getByRole('combobox', { name: 'Read as' }).selectOption('0 scans');
    await ui.page.getByRole('dialog').getByText('all 5 scans').waitFor();
    await ui.type('Row spacing', 0.5);
    await ui.type('Column spacing', 0.25);
    await ui.press('Done');
    const spacings = async () => (await ui.study()).scans.map(({ geometry }) => geometry.spacingMm);
    expect(await spacings()).toEqual(Array(5).fill([0.5, 0.25]));
    await undo();
    await eventually(spacings).toEqual(Array(5).fill(null));
  });

  it('scores and checks an imported result against an imported truth', async () => {
    await ui.import(await ui.write('scan.nii', blob(5)));
    await addScan('truth.nii', blob(2));
    await ui.pick('This scan is', 'The truth of another scan');
    await addScan('theirs.nii', blob(2.2));
    await ui.pick('This scan is', 'A result of another scan');
    await ui.tab('Methods');
    await ui.idle();
    await eventually(async () => (await ui.table('Scores against the truth', 'theirs')).theirs['PSNR (dB)']).toMatch(
      /\d/,
    );
    const scores = await ui.table('Scores against the truth', 'theirs');
    const psnrOf = (row) => parseFloat(scores[row]['PSNR (dB)']);
    expect(psnrOf('theirs')).toBeGreaterThan(psnrOf('Reconstruction') + 10);
    await ui.page.getByText('Imported result: theirs').waitFor();
    expect((await readPdf((await ui.saveReport()).bytes)).text).toContain(scores.theirs['PSNR (dB)']);

    await ui.open('chromium');
    await ui.tab('Methods');
    await eventually(() => ui.table('Scores against the truth', 'theirs')).toEqual(scores);
  });
});
