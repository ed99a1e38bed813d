import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { lacksHost } from '../support/hosts.ts';
import { readCsv } from './read-csv.ts';
import { twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('electron'))('the system’s dialogs in Electron', () => {
  const ui = useWindow('electron', { methods: [] });

  const importFromMenu = (path) =>
    ui.window.app.evaluate(({ dialog, Menu }, filePath) => {
      dialog.showOpenDialog = async () => ({ filePaths: [filePath] });
      Menu.getApplicationMenu().getMenuItemById('import-files').click({});
    }, path);

  it('import a scan, save its table, its figure and its study, and open that study again', async () => {
    await importFromMenu(await ui.write('vials.npz', twoVials()));
    await ui.press('Done');
    await ui.press('Find vials');
    await ui.table('FWHM along');
    const csv = await ui.saved('Save the FWHM table as CSV');
    expect([csv.name, ...readCsv(csv.bytes).map((row) => Math.round(row['FWHM (mm)']))]).toEqual([
      'vials - FWHM.csv',
      4,
      6,
    ]);

    await ui.press('Figure…');
    await ui.type('Width', 50.8);
    await eventually(() => ui.text('dialog')).toContain('50.8 ×');
    const figure = await ui.saved('Save figure');
    expect([figure.name, decode(figure.bytes).width]).toEqual(['vials - figure.png', 600]);
    await ui.press('Close');

    await ui.press('Export…');
    const { name, bytes } = await ui.saved('Whole study');
    expect(name).toBe('vials.zerophase');
    await ui.press('Close');
    writeFileSync(join(ui.folder, name), bytes);
    await importFromMenu(join(ui.folder, name));
    await ui.press('Done');
    await eventually(ui.studyNames).toHaveLength(2);
    expect((await ui.study()).annotations).toHaveLength(1);
  });
});
