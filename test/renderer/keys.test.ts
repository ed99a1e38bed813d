import { describe, expect, it } from 'vitest';
import { lacksHost } from '../support/hosts.ts';
import { twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('the keys', () => {
  const ui = useWindow('chromium', { methods: [] });
  const tool = () => ui.named('application', 'Reconstruction image').getAttribute('data-tool');
  const markCount = async () => (await ui.study()).annotations.length;

  it('choose a tool, and change nothing in the list or the box that was used last', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    const map = ui.named('combobox', 'Colour map');
    await map.focus();
    for (const key of ['i', 'h']) await ui.keys(key);
    expect([await map.inputValue(), await tool()]).toEqual(['grey', 'pan']);

    await ui.tab('Study');
    await ui.type('Study name', 'Vials');
    await ui.keys('s');
    expect(await tool()).toBe('source');
    await ui.type('Row spacing', 0.4);
    await ui.keys('m');
    expect(await tool()).toBe('ruler');
    await ui.box('Row spacing').fill('9');
    for (const key of ['Escape', 'v']) await ui.keys(key);
    const { name, scan } = await ui.study();
    expect([await tool(), name, scan.geometry.spacingMm[0]]).toEqual(['select', 'Vials', 0.4]);

    await ui.draw('Ruler', [5, 5], [5, 30]);
    for (const key of ['o', 'Delete']) await ui.keys(key);
    expect([await markCount(), await ui.text('log')]).toEqual([1, expect.stringContaining('not on show')]);
    for (const key of ['o', 'Delete']) await ui.keys(key);
    await eventually(markCount).toBe(0);
    await ui.keys('ControlOrMeta+z');
    await eventually(markCount).toBe(1);
    await ui.keys('ControlOrMeta+y');
    await eventually(markCount).toBe(0);
  });
});
