import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { readScan } from '../../src/formats/read.ts';
import { projectionOf } from '../../src/renderer/state/view/projection.ts';
import { lacksHost } from '../support/hosts.ts';
import { blobs, brightExtent, twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('the viewer', () => {
  const ui = useWindow('chromium');
  async function openVials() {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.press('Find vials');
    await ui.table('FWHM along', 'Robust POCS');
    await ui.idle();
  }
  const openSeries = async (slices = 16) =>
    ui.import(
      await ui.write(
        'series.nii',
        [4, 6].map((fwhm) => blobs([slices, 20, 24], [1, 1, 1], [{ at: [5, 10, 12], fwhm }])),
      ),
    );

  it('shows and measures values near 1e-12 and 1e9 like values near 1', async () => {
    const seen = [];
    for (const height of [1e-12, 1e9, 1]) {
      await ui.import(await ui.write(`${height}.npz`, twoVials(height)));
      await ui.press('Find vials');
      const table = await ui.table('FWHM along', 'Robust POCS');
      seen.push({
        widths: [table.Reconstruction, table['Robust POCS']].map((row) => parseFloat(row['Vial 2'])),
        ...(await ui.picture('Robust POCS')),
      });
    }
    expect(brightExtent(seen[2])[0]).toBeGreaterThan(5);
    for (const { levels, widths } of seen) {
      expect(levels.every((level, index) => Math.abs(level - seen[2].levels[index]) <= 1)).toBe(true);
      expect(widths).toEqual(seen[2].widths.map((width) => expect.closeTo(width, 1)));
    }
  });

  it('sets the window by numbers, automatically and back, in every linked pane', async () => {
    await openVials();
    const full = await ui.windowOf('Reconstruction');
    const fullPocs = await ui.windowOf('Robust POCS');
    const [before] = brightExtent(await ui.picture('Reconstruction'));
    await ui.type('Window high', 0.25);
    expect((await ui.windowOf('Robust POCS'))[1] / fullPocs[1]).toBeCloseTo(0.25, 3);
    expect(brightExtent(await ui.picture('Reconstruction'))[0]).toBeGreaterThan(1.5 * before);
    await ui.type('Window low', 0.5);
    expect(await ui.text('log')).toContain('must be above its low end');
    await ui.press('Dismiss');
    await ui.press('Automatic window');
    expect((await ui.windowOf('Reconstruction'))[1]).toBeGreaterThan(0.8);
    await ui.press('Reset window');
    expect(await ui.windowOf('Reconstruction')).toEqual(full);

    // A new run has another peak, of which a linked pane takes the same share.
    await ui.type('Window high', 0.5);
    await ui.type('ℓ1 ratio', 0.99);
    await ui.idle();
    const [, half] = await ui.windowOf('Robust POCS');
    await ui.press('Reset window');
    const [, whole] = await ui.windowOf('Robust POCS');
    expect(whole).not.toBeCloseTo(fullPocs[1], 2);
    expect(half / whole).toBeCloseTo(0.5, 3);
    const windows = await Promise.all(
      ['Reconstruction', 'Wiener', 'Lucy-Richardson', 'Robust POCS', 'Auto'].map((label) => ui.windowOf(label)),
    );
    await ui.pick('Scale', 'One scale');
    expect((await ui.windowOf('Reconstruction'))[1]).toBe(Math.max(...windows.flat()));
  });

  it('zooms and pans every pane together, and changes the colour map', async () => {
    await openVials();
    const [before] = brightExtent(await ui.picture('Robust POCS'));
    await ui.page.mouse.move(...(await ui.spot('Reconstruction', [0.28, 0.45])));
    await ui.page.mouse.wheel(0, -400);
    await eventually(async () => (await ui.study()).view.camera.zoom).toBe(2);
    expect(brightExtent(await ui.picture('Robust POCS'))[0]).toBeGreaterThan(1.6 * before);
    const { centre } = (await ui.study()).view.camera;
    await ui.drag('Robust POCS', [0.5, 0.2], [0.3, 0.2], { button: 'middle' });
    // A pane that spans its row keeps the magnification of the others.
    const boxOf = (label) => ui.named('application', `${label} image`).boundingBox();
    const first = await boxOf('Reconstruction');
    const pane = await boxOf('Robust POCS');
    const { step, shape } = projectionOf(twoVials(), { zoom: 2, centre }, first);
    const moved = (0.2 * pane.width) / (step[1] * shape[1]);
    expect((await ui.study()).view.camera.centre[1]).toBeCloseTo(centre[1] + moved, 2);
    await ui.press('Fit to pane');
    const grey = await ui.picture('Reconstruction');
    await ui.pick('Colour map', 'Inverted grey');
    const middle = (grey.height >> 1) * grey.width + (grey.width >> 1);
    expect((await ui.picture('Reconstruction')).levels[middle] + grey.levels[middle]).toBe(255);
  });

  it('keeps a method in the table when its pane is closed, and leaves it out when it is unticked', async () => {
    await openVials();
    const before = await ui.table('FWHM along');
    await ui.pane('Robust POCS').hover();
    await ui.pane('Robust POCS').getByRole('button', { name: 'Close this pane' }).click();
    expect(await ui.table('FWHM along')).toEqual(before);
    await ui.tab('Vials');
    await ui.named('checkbox', 'Robust POCS').uncheck();
    expect(await ui.table('FWHM along')).not.toHaveProperty('Robust POCS');
    await ui.named('checkbox', 'Robust POCS').check();
    expect(await ui.table('FWHM along', 'Robust POCS')).toEqual(before);
  });

  it('wipes between any two images, and saves the pane as a PNG', async () => {
    await openVials();
    await ui.pick('Layout', 'Wipe');
    await ui.pick('Before', 'Wiener');
    await ui.named('slider', 'Wipe position').press('ArrowRight');
    expect((await ui.study()).view.wipe).toEqual({
      before: { kind: 'method', method: 'wiener' },
      after: { kind: 'method', method: 'pocs' },
      position: 0.52,
    });
    await ui.spot('Wiener and Robust POCS', [0, 0]);
    await ui.press('Export…');
    const { width, data } = decode((await ui.saved('Pane as PNG')).bytes);
    expect(width).toBeGreaterThan(1200);
    expect(new Set(data).size).toBeGreaterThan(200);
  });

  it('keeps a round blob round on pixels twenty times longer than wide', async () => {
    await ui.import(await ui.write('long pixels.npz', blobs([31, 601], [1, 0.05], [{ at: [15, 300], fwhm: 12 }])));
    const [height, width] = brightExtent(await ui.picture('Reconstruction'));
    expect(height).toBeGreaterThan(50);
    expect(Math.abs(width - height)).toBeLessThanOrEqual(2);
  });

  it('draws an image that has the size of a new canvas', async () => {
    await ui.import(await ui.write('default size.npy', blobs([150, 300], null, [{ at: [75, 150], fwhm: 60 }])));
    expect(brightExtent(await ui.picture('Reconstruction'))[0]).toBeGreaterThan(30);
  });

  it('goes through the slices, planes, projection and frames of a volume, and measures in the plane on show', async () => {
    await openSeries();
    const width = async () => parseFloat((await ui.table('FWHM along')).Reconstruction['Vial 1']);
    await ui.press('Find vials');
    expect(await width()).toBeCloseTo(4, 1);
    expect(await ui.box('Slice').inputValue()).toBe('5');
    await ui.type('Frame', 1);
    expect(await width()).toBeCloseTo(4, 1);
    await ui.press('Measure this frame');
    await eventually(width).toBeCloseTo(6, 1);

    await ui.type('Slice', 14);
    expect(brightExtent(await ui.picture('Reconstruction'))).toEqual([0, 0]);
    await ui.press('MIP');
    expect(brightExtent(await ui.picture('Reconstruction'))[0]).toBeGreaterThan(20);
    await ui.press('MIP');
    await ui.named('combobox', 'Plane').selectOption('2');
    await ui.press('Find vials');
    await eventually(async () => (await ui.study()).annotations.at(-1).plane).toEqual({
      axis: 2,
      index: 12,
    });
    expect(await width()).toBeCloseTo(6, 1);
  });

  it('runs one setting on every frame, slice by slice, and exports the series with its spacing', async () => {
    await openSeries(6);
    await ui.named('checkbox', 'Slice by slice').check();
    const done = async () =>
      (await ui.study()).results.filter(({ recipe }) => recipe.method === 'pocs' && recipe.sliceBySlice).length;
    await eventually(done).toBe(1);
    await ui.press('Run on every frame');
    await eventually(done).toBe(2);
    await ui.idle();

    await ui.press('Export…');
    await ui.pick('Image', 'Robust POCS');
    await ui.pick('Frames', 'All 2 frames');
    await ui.pick('Format', 'CSV (.csv)');
    expect(await ui.text('dialog')).toContain('holds one plane');
    await ui.pick('Format', 'NIfTI (.nii)');
    const file = await ui.saved('Save image');
    const { frames } = await readScan([file]);
    expect([file.name, frames.length, frames[1].shape, frames[1].spacingMm]).toEqual([
      'series - Robust POCS.nii',
      2,
      [6, 20, 24],
      [1, 1, 1],
    ]);
  });
});
