import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { zerophase } from '../support/cli.ts';
import { lacksHost } from '../support/hosts.ts';
import { blobs, imageOf } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const blob = (fwhm, spacingMm = null) => blobs([20, 30], spacingMm, [{ at: [8, 12], fwhm }]);

describe.skipIf(lacksHost('chromium'))('importing in the window', () => {
  const ui = useWindow('chromium', { methods: [] });
  const file = (name, bytes) => (writeFileSync(join(ui.folder, name), bytes), join(ui.folder, name));

  it('says what is wrong with each bad file, and leaves the library as it was', async () => {
    const good = readFileSync(await ui.write('good.npy', blob(4)));
    const withNan = Buffer.from(good);
    withNan.writeFloatLE(NaN, good.length - 4);
    await ui.choose([
      file('empty.npy', ''),
      file('cut.npy', good.subarray(0, 300)),
      file(
        'unknown.bin',
        Uint8Array.from({ length: 999 }, (_, index) => index),
      ),
      file('nan.npy', withNan),
      await ui.write(
        'zero.npy',
        imageOf([4, 4], null, () => 0),
      ),
    ]);
    const messages = await ui.page.getByRole('alert').allTextContents();
    [/empty/, /cut/, /not recognised/, /NaN/, /zero/].forEach((cause, index) => expect(messages[index]).toMatch(cause));
    expect(await ui.studyNames()).toEqual([]);
  });

  it('shows what was read, and takes a spacing, a drive axis and a transpose', async () => {
    await ui.choose([file('empty.npy', ''), await ui.write('good.npy', blob(4))]);
    await eventually(() => ui.text('dialog')).toMatch(/20 × 30 pixels with no spacing[^]*1 imported, 1 not imported/);
    await ui.type('Row spacing', '0,5');
    await ui.type('Column spacing', -1);
    expect(await ui.text('dialog')).toContain('must be a number from');
    await ui.type('Column spacing', 0.25);
    await ui.pick('Drive axis', 'Down the image');
    await ui.named('checkbox', 'Transpose').check();
    await ui.press('Done');
    expect((await ui.study()).scan.geometry).toEqual({
      transposed: true,
      driveAxis: 1,
      isDriveAxisChosen: true,
      spacingMm: [0.25, 0.5],
    });
    expect(await ui.text('contentinfo')).toContain('30 × 20 pixels of 0.25 × 0.5 mm');
  });

  it('points to the study that the same bytes already made', async () => {
    await ui.import(await ui.write('good.npy', blob(4)));
    await ui.choose(await ui.write('another name.npy', blob(4)));
    expect(await ui.text('dialog')).toContain('already in the library');
    expect(await ui.studyNames()).toEqual(['good']);
  });

  it('asks which of several matrices is the scan', async () => {
    const a = readFileSync(await ui.write('a.npy', blob(5)));
    const b = readFileSync(await ui.write('b.npy', blob(6)));
    await ui.choose(file('both.npz', zipSync({ 'first.npy': a, 'second.npy': b })));
    await ui.press('second (20 × 30)');
    await eventually(ui.studyNames).toContain('both (second)');
  });

  it('takes a folder, and files that are dropped on the window', async () => {
    for (const fwhm of [7, 8]) await ui.write(`lab/day ${fwhm}/scan ${fwhm}.nii`, blob(fwhm, [1, 1]));
    await ui.choose(join(ui.folder, 'lab'), () => ui.press('Import a folder'));
    await ui.press('Done');
    const dataTransfer = await ui.page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['0;1,5;0\n1;4,5;1\n0;2;0\n'], 'dropped.csv'));
      return transfer;
    });
    await ui.page.getByRole('main').dispatchEvent('drop', { dataTransfer });
    await eventually(ui.studyNames).toEqual(expect.arrayContaining(['scan 7', 'scan 8', 'dropped']));
  });

  it('reconstructs a raw scan, again with other settings, and takes its gradients for the PSF', async () => {
    const raw = join(ui.folder, 'raw.mdf');
    expect(zerophase('simulate', '--phantom', 'vials', '-o', join(ui.folder, 'image.npy'), '--raw', raw).status).toBe(
      0,
    );
    await ui.choose(raw);
    await ui.type('Pixel size', 0.5);
    await ui.press('Reconstruct again');
    await eventually(() => ui.text('dialog')).toMatch(/× 0\.5 mm[^]*2 imported/);
    await ui.press('Done');
    const { scans, scan } = await ui.study();
    expect(scans).toHaveLength(2);
    expect(scan.settings.scanner.gradientTPerM).toEqual([4.8, 2.4]);

    await ui.tab('Study');
    await ui.pick('Drive axis', 'Down the image (x)');
    expect((await ui.study()).scan.settings.scanner.gradientTPerM, 'x keeps its own gradient').toEqual([2.4, 4.8]);
  });

  it('shows a study that the command line adds meanwhile', async () => {
    expect(
      zerophase('studies', 'import', await ui.write('from a script.npy', blob(9)), '--db', ui.databasePath).status,
    ).toBe(0);
    await eventually(ui.studyNames).toContain('from a script');
  });
});
