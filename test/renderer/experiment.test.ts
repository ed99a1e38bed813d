import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COHORT, GRAFT_AT, isRight, LIVER_AT, SHAPE, writeCohort } from '../support/experiments.ts';
import { lacksHost } from '../support/hosts.ts';
import { accessFaults } from './access-faults.ts';
import { readCsv } from './read-csv.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('an experiment', { timeout: 120_000 }, () => {
  const ui = useWindow('chromium', { methods: [] });
  const cellsOf = async (title) =>
    ui
      .named('table', title)
      .evaluate(({ rows }) => [...rows].map(({ cells }) => [...cells].map((cell) => cell.textContent)));

  it('goes from its folder to a saved figure in ten actions, and then follows a dragged mark and its undoing', async () => {
    const folder = join(ui.folder, 'cohort');
    await writeCohort(folder);
    const actions = [
      () => ui.choose(folder, () => ui.press('Import a folder')),
      async () => {
        await ui.named('dialog', 'Import').getByRole('combobox', { name: 'Drive axis' }).waitFor();
        await ui.press('Done');
      },
      () => ui.clickPixel(GRAFT_AT, SHAPE),
      () => ui.page.keyboard.type('Graft\n'),
      () => ui.clickPixel(LIVER_AT, SHAPE),
      () => ui.page.keyboard.type('Liver\n'),
      () => ui.press('Mark in all scans'),
      () => ui.press('Figure…'),
      () => ui.pick('Figure format', 'SVG'),
    ];
    for (const action of actions) await action();
    const figure = await ui.saved('Save figure');
    expect(new TextDecoder().decode(figure.bytes)).toMatch(/>Day 0<[^]*>Day 7<[^]*>treated<[^]*>control \(n = 2\)</);
    await ui.press('Close');

    await ui.press('Experiment…');
    for (const tab of ['Sheet', 'Tracers', 'Half-lives', 'Marks', 'Groups']) {
      await ui.tab(tab);
      expect(await accessFaults(ui.page), tab).toEqual([]);
    }
    const rows = readCsv((await ui.saved('Long CSV')).bytes);
    const wrong = rows.filter(
      ({ scan, region, iron_ug }) =>
        !isRight(Number(iron_ug), COHORT.find(({ name }) => name === scan).regions[region].ironUg),
    );
    expect([rows.length, wrong]).toEqual([24, []]);
    const before = await cellsOf('Groups: Iron (µg)');

    await ui.tab('Marks');
    const [x, y] = await ui.centreOf(ui.button('Graft in C1_day3'));
    await ui.dragBetween([x, y], [x + 20, y - 65]);
    await ui.page.getByText('A bright source has no mark', { exact: true }).waitFor();
    await ui.tab('Groups');
    expect((await cellsOf('Groups: Iron (µg)'))[3][3]).toMatch(/1 below limit/);
    await ui.press('Undo the last edit');
    await eventually(() => cellsOf('Groups: Iron (µg)')).toEqual(before);
    await ui.pick('Show', '% of the dose');
    await ui.pick('Control', 'treated');
    await eventually(async () => (await cellsOf('Groups: % of the dose'))[1][2]).toBe('treated');
    await ui.press('Close');
    await ui.press('Delete this region in all scans');
    await ui.tab('Study');
    await ui.pick('Drive axis', 'Down the image');
    await ui.press('Give 14 other scans these settings');
    const { regions, scans } = await ui.study();
    expect([regions.map(({ name }) => name), new Set(scans.map(({ geometry }) => geometry.driveAxis))]).toEqual([
      ['Standard', 'Graft'],
      new Set([0]),
    ]);
  });

  it('fills its sheet from a pattern, a paste, a cell and a file, each after a preview or as a step to undo', async () => {
    const folder = join(ui.folder, 'cohort');
    const sheet = await writeCohort(folder);
    await ui.choose(
      readdirSync(folder)
        .filter((name) => /^C1|8/.test(name))
        .map((name) => join(folder, name)),
    );
    await ui.press('Make an experiment');
    const valueOf = (name) => ui.box(name).inputValue();

    await ui.box('Pattern in the names').fill('{time}_{subject}');
    await ui.page.getByText(/“C1” is not a time/).waitFor();
    await ui.box('Pattern in the names').fill('{subject}_{time}');
    await ui.page.getByText(/The marked cells would change. The pattern fits 3 of 4 names/).waitFor();
    expect((await ui.study()).subjects).toEqual([]);
    await ui.press('Apply');
    await eventually(() => valueOf('Time of C1_day7')).toBe('7 d');

    await ui.box('Group of C1_day0').evaluate((box) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', 'sham\t30 min\r\n');
      box.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    });
    await ui.press('Apply');
    await eventually(() => valueOf('Group of C1_day7')).toBe('sham');

    await ui.type('Known iron (µg) of standard 8', '2,5');
    await eventually(() => ui.named('combobox', 'Role of standard 8').inputValue()).toBe('standard');
    await ui.type('Time of C1_day3', '3');
    await ui.page.getByText(/the time “3” has no unit/).waitFor();
    await eventually(() => valueOf('Time of C1_day3')).toBe('3 d');

    const [chooser] = await Promise.all([ui.page.waitForEvent('filechooser'), ui.press('Fill from a file')]);
    await chooser.setFiles(sheet);
    await ui.page.getByText(/This study has no scan for “standard 2.nii” \(row 2\)/).waitFor();
    await ui.press('Apply');
    await eventually(() => valueOf('Known iron (µg) of standard 8')).toBe('8');
    await ui.press('Undo the last edit');
    await eventually(() => valueOf('Known iron (µg) of standard 8')).toBe('2.5');
    expect(await valueOf('Group of C1_day0')).toBe('sham');
  });
});
