import { describe, expect, it } from 'vitest';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { blobs, FWHM_PER_SIGMA, imageOf, twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const TOOLS = { 'Profile line': 'profile', Ruler: 'ruler', Arrow: 'arrow', Rectangle: 'rectangle', Ellipse: 'ellipse' };

describe.skipIf(lacksHost('chromium'))('annotations and vials', () => {
  const ui = useWindow('chromium', { methods: ['pocs'] });
  const annotations = async () => (await ui.study()).annotations;
  const widths = async (title = 'FWHM along') => (await ui.table(title)).Reconstruction;

  it('the active tool wins over what is drawn, and typing a label fires no shortcut', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.press('Profile line');
    await ui.drag('Reconstruction', [0.2, 0.5], [0.8, 0.5]);
    const [line] = await annotations();
    await ui.press('Ruler');
    await ui.drag('Reconstruction', [0.35, 0.5], [0.6, 0.4]);
    await ui.press('Text');
    await ui.page.mouse.click(...(await ui.spot('Reconstruction', [0.7, 0.5])));
    await ui.page.keyboard.type('left arm 2');
    await eventually(annotations).toMatchObject([line, { kind: 'ruler' }, { kind: 'text', name: 'left arm 2' }]);
    expect((await ui.study()).view.layout).toBe('fit');
  });

  it('an edit that is rejected is undone, said once, and not sent again', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.study();
    let rejected = 0;
    await ui.page.route('**/api/edits', (route) => {
      if (!route.request().postData().includes('ruler')) return route.continue();
      rejected += 1;
      return route.fulfill({ status: 400, json: { message: 'it is not valid.' } });
    });
    await ui.press('Ruler');
    await ui.named('application', 'Reconstruction image').press('Enter');
    await eventually(() => ui.text('log')).toContain('could not be stored, and is undone');
    await ui.pane('Reconstruction').locator('[data-kind=ruler]').waitFor({ state: 'detached' });
    await ui.pick('Colour map', 'Inverted grey');
    expect([await annotations(), rejected]).toEqual([[], 1]);
  });

  it.each(Object.entries(TOOLS))(
    'draws, moves, resizes, renames and deletes with the %s tool, and undoes each step',
    async (tool, kind) => {
      await ui.import(await ui.write('vials.npz', twoVials()));
      await ui.tab('Annotations');
      expect(await ui.text('tabpanel')).toContain('Nothing is drawn');
      const steps = [[]];
      const note = async () => (steps.push(await annotations()), steps.at(-1)[0]);
      await ui.press(tool);
      await ui.drag('Reconstruction', [0.2, 0.35], [0.5, 0.5]);
      const drawn = await note();
      await ui.pane('Robust POCS').locator(`[data-kind=${kind}]`).waitFor();

      await ui.press('Select');
      await ui.drag('Robust POCS', [0.35, 0.425], [0.55, 0.425]);
      const moved = await note();
      expect(moved.from[1] - drawn.from[1]).toBeCloseTo((2 / 3) * (drawn.to[1] - drawn.from[1]), 0);
      expect(moved.to[1] - moved.from[1]).toBeCloseTo(drawn.to[1] - drawn.from[1], 6);

      await ui.dragBetween(
        await ui.centreOf(ui.pane('Robust POCS').locator('[data-handle=to]')),
        await ui.spot('Robust POCS', [0.85, 0.55]),
      );
      const resized = await note();
      expect([resized.from, resized.to[1] > moved.to[1] + 15]).toEqual([moved.from, true]);

      await ui.tab('Annotations');
      await ui.box('Annotation name').fill('Mine');
      expect((await note()).name).toBe('Mine');
      await ui.named('application', 'Robust POCS image').press('Delete');
      expect(await note()).toBeUndefined();

      for (const [keys, order] of [
        ['Control+z', steps.toReversed()],
        ['Control+Shift+z', steps],
      ]) {
        for (const expected of order.slice(1)) {
          await ui.keys(keys);
          expect(await annotations()).toEqual(expected);
        }
      }
    },
  );

  it('writes a text where it is clicked, measures with a ruler, and jumps to what is picked in the list', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.press('Text');
    await ui.page.mouse.click(...(await ui.spot('Reconstruction', [0.1, 0.33])));
    await eventually(() => ui.box('Annotation name').evaluate((box) => box === document.activeElement)).toBe(true);
    await ui.page.keyboard.type('Left edge');
    await ui.pane('Robust POCS').getByText('Left edge').waitFor();
    await ui.draw('Ruler', [10, 60], [16, 68]);
    await ui.pane('Robust POCS').getByText('Ruler 1: 5.00 mm').waitFor();

    await ui.named('application', 'Robust POCS image').press('+');
    await ui.page.getByRole('button', { name: /^Ruler 1/ }).click();
    expect((await ui.study()).view.camera.centre).toEqual([13.5 / 41, 64.5 / 101]);
  });

  it('names, drops, restores and adds vials', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.press('Find vials');
    await ui.tab('Vials');
    await ui.box('Vial 2 name').fill('Wide');
    await ui.box('Vial 2 tracer').fill('Vivotrax');
    await ui.type('Vial 2 known diameter', 2);
    await ui.press('Drop vial 1');
    expect(Object.keys(await widths())).toEqual(['Image', 'Wide', 'Mean ± SD']);
    await ui.press('Restore 1 dropped');
    await ui.type('Add a vial at', 47);
    expect(Object.keys(await widths())).toHaveLength(5);
    await ui.press('Undo');

    await ui.table('FWHM along', 'Robust POCS');
    const wide = readCsv((await ui.saved('Save the FWHM table as CSV')).bytes).find(({ Vial }) => Vial === 'Wide');
    expect(wide).toMatchObject({ Image: 'Reconstruction', Tracer: 'Vivotrax', 'Known diameter (mm)': '2' });
    await ui.pick('Widths', 'Across');
    expect(parseFloat((await widths('FWHM across')).Wide)).toBeCloseTo(6, 1);
    await ui.pick('Widths', 'Improvement');
    expect((await ui.table('Improvement', 'Robust POCS'))['Robust POCS'].Wide).toMatch(/%$/);
  });

  it('gives merged peaks no width until a fit is asked for, and labels that as a fit', async () => {
    const pair = [40, 53].map((column) => ({ at: [10, column], fwhm: 10 }));
    await ui.import(await ui.write('merged.npy', blobs([21, 94], null, pair)));
    await ui.draw('Profile line', [10, 0], [10, 93]);
    expect(await widths()).toMatchObject({ 'Vial 1': 'merged', 'Vial 2': 'merged' });
    await ui.tab('Vials');
    await ui.pick('Fit', 'Gaussian fit');
    expect(parseFloat((await widths('FWHM of a Gaussian fit'))['Vial 2'])).toBeCloseTo(10, 1);
    await ui.idle();
    expect(await ui.text()).toContain('A fit is a model, not a measurement');
  });

  it('gives the ratio of two lines’ widths', async () => {
    const vessel = (row, column) => Math.exp(-((((column - 30) * FWHM_PER_SIGMA) / (row < 20 ? 16 : 10)) ** 2) / 2);
    await ui.import(await ui.write('vessel.npy', imageOf([40, 61], null, vessel)));
    for (const row of [8, 30]) await ui.draw('Profile line', [row, 0], [row, 60]);
    await ui.tab('Vessel');
    await ui.pick('Reference line', 'Line 1');
    await ui.pick('Narrowest line', 'Line 2');
    await ui.press('Show the ratio');
    expect((await widths('Ratio of two widths'))['Loss of width']).toMatch(/^37\.5 /);
  });
});
