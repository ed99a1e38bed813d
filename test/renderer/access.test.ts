import { describe, expect, it } from 'vitest';
import { lacksHost } from '../support/hosts.ts';
import { accessFaults } from './access-faults.ts';
import { blobs } from './scenes.ts';
import { useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('access', { timeout: 180_000 }, () => {
  const ui = useWindow('chromium', { methods: ['wiener', 'pocs'] });

  /** No serious violation, a tooltip on every control, and nothing that spills out of the smallest window. */
  async function check(screen) {
    const faults = await accessFaults(ui.page);
    expect(faults, screen).toEqual([]);
  }

  it('holds on every screen', async () => {
    await check('welcome');
    await ui.choose(
      await ui.write(
        'volume.nii',
        [4, 5].map((fwhm) => blobs([8, 16, 24], [1, 1, 1], [{ at: [4, 8, 12], fwhm }])),
      ),
    );
    await ui.named('combobox', 'Drive axis').waitFor();
    await check('import');
    await ui.press('Done');
    await ui.press('Find vials');
    await ui.table('FWHM along', 'Robust POCS');
    for (const tab of ['Wiener', 'Vials', 'Annotations', 'Study']) {
      await ui.tab(tab);
      await check(tab);
    }
    await ui.draw('Ellipse', [4, 6], [12, 18]);
    await ui.pick('Layout', 'Wipe');
    await check('iron and wipe');
    for (const tab of ['Methods', 'Wiener']) await ui.tab(tab);
    for (const button of ['Report…', 'Export…', 'New simulated study', 'Point spread function', 'Keyboard and mouse']) {
      await ui.press(button);
      await check(button);
      await ui.press('Close');
    }
  });

  it('can be worked from the keyboard, by the keys on the help sheet', async () => {
    await ui.import(
      await ui.write(
        'volume.nii',
        [4, 5].map((fwhm) => blobs([8, 16, 24], [1, 1, 1], [{ at: [4, 8, 12], fwhm }])),
      ),
    );
    await ui.keys('F1');
    expect(await ui.text('dialog')).toMatch(/Ruler\s+M[^]*Place an annotation\s+Enter/);
    await ui.keys('Escape');
    await ui.keys('1');
    await ui.named('application', 'Robust POCS image').focus();
    for (const keys of ['PageDown', '.', 'm', 'Enter']) await ui.keys(keys);
    const placed = (await ui.study()).annotations.at(-1);
    await ui.keys('Alt+ArrowRight');
    const { view, annotations } = await ui.study();
    expect([view.layout, view.frame, placed.kind, placed.plane.index]).toEqual(['fit', 1, 'ruler', 5]);
    expect(annotations.at(-1).to[1]).toBeGreaterThan(placed.to[1]);

    await ui.keys('Control+f');
    await ui.named('searchbox', 'Search studies').and(ui.page.locator(':focus')).waitFor();
    await ui.page.keyboard.type('volume');
    expect(await ui.button('Ruler').getAttribute('aria-pressed'), 'typing chooses no tool').toBe('true');
  });
});
