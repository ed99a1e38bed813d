import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { stepsOf } from '../../src/core/image/affine.ts';
import { placePath } from '../formats/places.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('overlays', () => {
  const ui = useWindow('chromium', { methods: ['pocs'] });

  async function importAnatomy(path) {
    await ui.tab('Overlay');
    await ui.choose(path, () => ui.press('Import anatomy…'));
    await ui.press('Done');
    await ui.named('textbox', 'Anatomy window low').waitFor();
  }
  const alignment = () => ui.named('region', 'Alignment').getByRole('status').innerText();

  it('lays a volume over its CT in three planes, and keeps a correction until it is undone', async () => {
    await ui.import(placePath('las.nii.gz'));
    await ui.pick('Layout', 'Three planes');
    const before = await ui.picture('Reconstruction, axial plane');
    await importAnatomy(placePath('ct.nii.gz'));
    await eventually(async () => String((await ui.picture('Reconstruction, axial plane')).levels)).not.toBe(
      String(before.levels),
    );
    const sides = await ui.page
      .locator('[data-sides]')
      .evaluateAll((marks) => marks.map(({ dataset }) => dataset.sides));
    expect(sides).toEqual(['P A R L', 'F H R L', 'F H P A']);

    await ui.page.mouse.click(...(await ui.spot('Reconstruction, coronal plane', [0.02, 0.02])));
    await ui.named('application', 'Reconstruction, axial plane image').focus();
    expect((await ui.study()).view).toMatchObject({ plane: { axis: 0, index: 0 }, crosshair: [0, 10, 0] });

    await ui.press('Drag');
    await ui.drag('Reconstruction, axial plane', [0.4, 0.5], [0.6, 0.5]);
    const { scans, results } = await ui.study();
    const [right, ...others] = scans[0].overlays[0].correction.slice(0, 3).map((row) => row[3]);
    expect([right > 1, ...others]).toEqual([true, expect.closeTo(0, 6), expect.closeTo(0, 6)]);
    expect([scans[1].role, results.some(({ scan }) => scan === scans[1].id)]).toEqual(['anatomy', false]);
    const stated = await alignment();
    expect(stated).toBe(`Aligned by the positions in the two files, then moved by ${right.toFixed(2)} mm.`);
    expect((await readPdf((await ui.saveReport()).bytes)).text.replace(/\s+/g, ' ')).toContain(stated);

    await ui.tab('Study');
    await ui.press('Delete scan 2');
    expect(await ui.text('dialog')).toContain('The overlay of “las” on it goes too');
    await ui.press('Cancel');
    await ui.tab('Overlay');
    await ui.press('Undo');
    expect(await alignment()).toBe('Aligned by the positions in the two files.');
    await ui.press('Undo');
    expect((await ui.study()).scan.anatomyId).toBeNull();
  });

  it('scales a photograph by its markers', async () => {
    await ui.import(await ui.write('scan.nii', blobs([24, 24], [1, 1], [{ at: [12, 12], fwhm: 4 }])));
    await ui.pick('Layout', 'One pane');
    const path = join(ui.folder, 'photograph.png');
    writeFileSync(
      path,
      encode({ width: 40, height: 40, channels: 3, data: new Uint8Array(4800).map((_, i) => i % 251) }),
    );
    await importAnatomy(path);
    expect(await alignment()).toContain('are not aligned');
    await ui.press('Markers');
    for (const spot of [
      [0.4, 0.3],
      [0.45, 0.4],
      [0.6, 0.7],
      [0.55, 0.6],
    ])
      await ui.page.mouse.click(...(await ui.spot('Reconstruction', spot)));
    const { correction } = (await ui.study()).scan.overlays[0];
    // The first pair has moved the photograph by a tenth of the pane, so its two marks lie 0.3 apart, and the scan's 0.4.
    expect(Math.hypot(...stepsOf(correction)[0])).toBeCloseTo(0.4 / 0.3, 1);
    expect(await alignment()).toContain(
      '2 pairs of markers. It takes three pairs or more to tell the remaining error.',
    );
  });
});
