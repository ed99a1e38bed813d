import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksHost } from '../support/hosts.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const blob = (fwhm) => blobs([16, 24], null, [{ at: [8, 12], fwhm }]);

describe.skipIf(lacksHost('chromium'))('the study library', () => {
  const ui = useWindow('chromium', { methods: [] });
  const search = (query) => ui.named('searchbox', 'Search studies').fill(query);

  it('renames, describes, searches and sorts studies, each with a thumbnail', async () => {
    for (const [index, name] of ['mouse 10', 'mouse 9', 'phantom'].entries())
      await ui.import(await ui.write(`${name}.npy`, blob(3 + index)));
    await ui.press('Rename mouse 9');
    await eventually(() => ui.box('Study name').evaluate((box) => box === document.activeElement)).toBe(true);
    await ui.page.keyboard.type('mouse 2');
    for (const [name, text] of Object.entries({
      Subject: 'Ölçü',
      Date: '2026-03-04',
      Tracer: 'Perimag',
      Scanner: 'Momentum',
      Tags: 'liver, day 3',
    })) {
      await ui.box(name).fill(text);
    }
    expect(await ui.study()).toMatchObject({ name: 'mouse 2', scan: { date: '2026-03-04' }, tags: ['liver', 'day 3'] });
    for (const query of ['olcu', 'perimag liver', '2026-03', 'momentum']) {
      await search(query);
      expect(await ui.studyNames()).toEqual(['mouse 2']);
    }
    await search('rat');
    expect(await ui.text('navigation')).toContain('No study matches');
    await search('');
    expect(await ui.studyNames()).toEqual(['phantom', 'mouse 2', 'mouse 10']);
    await ui.pick('Sort by', 'Name');
    expect(await ui.studyNames()).toEqual(['mouse 2', 'mouse 10', 'phantom']);
    await eventually(() => ui.page.getByRole('navigation').locator('canvas').count()).toBe(3);
  });

  it('holds several scans in a study, shows any of them in a pane, and carries them through a file', async () => {
    ui.runOnly('pocs');
    await ui.import(await ui.write('mouse 9.npy', blob(4)));
    await ui.tab('Study');
    await ui.choose(await ui.write('day 7.npy', blob(8)), () => ui.press('Add…'));
    await ui.page.getByRole('dialog').getByText('16 × 24').waitFor();
    await ui.press('Done');
    await ui.pick('Pane 2 shows', 'mouse 9');
    await ui.press('Find vials');
    await ui.press('Measure mouse 9');
    const table = await ui.table('FWHM along', 'mouse 9');
    expect([table.Reconstruction, table['mouse 9']].map((row) => parseFloat(row['Vial 1']))).toEqual([8, 4]);

    await ui.idle();
    const before = await ui.study();
    await ui.press('Export…');
    const { name, bytes } = await ui.saved('Whole study');
    await ui.press('Close');
    writeFileSync(join(ui.folder, name), bytes);

    await ui.press('Move mouse 9 to the trash');
    await ui.press('Trash');
    await ui.press('Delete mouse 9');
    await ui.press('Delete for good');
    await ui.page.getByText('The trash is empty.').waitFor();
    await ui.press('Trash');
    ui.runAll();
    await ui.import(join(ui.folder, name));
    expect({ ...(await ui.study()), id: 0 }).toEqual({ ...before, id: 0 });
  });

  it('takes a study out of the trash again', async () => {
    for (const [index, name] of ['mouse', 'phantom'].entries())
      await ui.import(await ui.write(`${name}.npy`, blob(3 + index)));
    await ui.press('Move phantom to the trash');
    await eventually(ui.studyNames).toEqual(['mouse']);
    await ui.page.getByRole('log').getByRole('button', { name: 'Undo' }).last().click();
    await eventually(ui.studyNames).toEqual(['phantom', 'mouse']);
    await ui.named('heading', 'phantom').waitFor();
  });
});
