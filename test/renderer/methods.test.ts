import { describe, expect, it } from 'vitest';
import { draw, scanOf, vial } from '../core/methods/auto/scenes.ts';
import { lacksHost } from '../support/hosts.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('the methods in the window', () => {
  const ui = useWindow('chromium', { methods: ['pocs'] });
  const resultsOf = async (method) => (await ui.study()).results.filter(({ recipe }) => recipe.method === method);
  const latest = async (method) => (await resultsOf(method)).at(-1);
  async function openVials(preset) {
    await ui.import(await ui.write('vials.npz', scanOf(draw([vial([0, -7]), vial([0, 6], 0.7)]))));
    if (preset) await ui.press(preset);
    await ui.idle();
  }

  it('names the setting that makes a simulation impossible, then simulates with a truth and PSNR', async () => {
    ui.runOnly('truth', 'pocs');
    await ui.press('New simulated study…');
    await ui.press('Paper: experiment');
    await ui.page.getByText('More settings').click();
    await ui.type('Patch overlap', 0);
    await ui.press('Simulate');
    expect(await ui.text('alert')).toMatch(/overlap/i);
    await ui.type('Patch overlap', 85);
    await ui.type('SNR', 40);
    await ui.type('Pixel size', 0.25);
    await ui.press('Simulate');
    await ui.pane('Truth').waitFor();
    await ui.table('Scores against the truth', 'Robust POCS');
    await ui.press('Paper');
    // The scores come a moment after the result's row.
    await eventually(async () => {
      const table = await ui.table('Scores against the truth', 'POCS');
      return Number(table.POCS['PSNR (dB)']) - Number(table.Reconstruction['PSNR (dB)']);
    }).toBeGreaterThan(3);
    expect(String((await ui.saved('Save the PSNR plot as SVG')).bytes)).toContain('Iteration');
  });

  it('refuses a parameter out of range, and keeps the result', async () => {
    await openVials('Paper');
    const before = await latest('pocs');
    await ui.type('ℓ1 ratio', 1.5);
    expect(await ui.text('alert')).toMatch(/ℓ1 ratio must be a number from .* to 1/);
    await ui.box('ℓ1 ratio').press('Escape');
    expect((await latest('pocs')).id).toBe(before.id);
  });

  it('shows pictures while a slider is held, and stores only the settled one', async () => {
    await openVials('Paper');
    const before = await latest('pocs');
    const picture = await ui.picture('POCS');
    const { x, y, width, height } = await ui.named('slider', 'ℓ1 ratio slider').boundingBox();
    const whileHeld = async () => {
      await ui.pane('POCS').getByText('Running').waitFor();
      await eventually(async () => String((await ui.picture('POCS')).levels) === String(picture.levels)).toBe(false);
      expect((await latest('pocs')).id).toBe(before.id);
    };
    await ui.dragBetween([x + 0.9 * width, y + height / 2], [x + 0.4 * width, y + height / 2], { whileHeld });
    const ratio = Number(await ui.box('ℓ1 ratio').inputValue());
    await eventually(async () => (await resultsOf('pocs')).map(({ recipe }) => recipe.parameters.l1Ratio)).toEqual([
      ratio,
    ]);
  });

  it('keeps a run beside the next, and shows it in a pane', async () => {
    await openVials('Strong');
    await ui.press('Keep this run');
    expect(await ui.box('Name of kept run 1').inputValue()).toBe('Strong');
    await ui.box('Name of kept run 1').fill('Bold');
    await ui.press('Paper');
    await eventually(async () => (await resultsOf('pocs')).map(({ keptAs }) => keptAs)).toEqual(['Bold', null]);
    await ui.press('Show kept run 1');
    await ui.press('Find vials');
    const table = await ui.table('FWHM along', 'POCS: Bold');
    expect(table['POCS: Bold']['Vial 2']).not.toBe(table.POCS['Vial 2']);
    const colours = (label) =>
      Promise.all(
        [
          ui.named('rowheader', label),
          ui.pane(label),
          ui.named('region', 'Profile').getByText(label, { exact: true }),
        ].map((part) =>
          part
            .first()
            .locator('[style*=background]')
            .first()
            .evaluate(({ style }) => style.background),
        ),
      );
    const [kept, latestRun] = await Promise.all(['POCS: Bold', 'POCS'].map(colours));
    expect([new Set(kept).size, new Set([...kept, ...latestRun]).size]).toEqual([1, 2]);
  });

  it('shows progress, and on cancel goes back to the stored result', async () => {
    await openVials('Paper');
    const before = await latest('pocs');
    await ui.type('Iterations', 10_000);
    await ui.named('progressbar', 'POCS progress').waitFor();
    await ui.press('Cancel');
    await ui.pane('POCS').getByText('Outdated').waitFor();
    expect((await latest('pocs')).id).toBe(before.id);
  });

  it('shows the residual, and hands the PSF that Auto found to Wiener and Lucy-Richardson', async () => {
    ui.runOnly('wiener', 'lucy-richardson', 'auto');
    await openVials();
    await ui.tab('Auto');
    await ui.press('Show residual');
    await ui.pane('Auto residual').getByText('× noise').waitFor();
    await ui.press('Use this PSF');
    const { model } = (await latest('auto')).outcome.fit;
    for (const method of ['wiener', 'lucy-richardson']) {
      await eventually(async () => (await latest(method))?.recipe.psf).toEqual({ kind: 'fitted', model });
    }
  });

  it('takes a measured PSF from a file, and shows whether its phase is zero', async () => {
    ui.runOnly('wiener');
    await openVials();
    const lopsided = blobs(
      [9, 61],
      [0.5, 0.5],
      [
        { at: [4, 30], fwhm: 2 },
        { at: [4, 38], fwhm: 3, height: 0.4 },
      ],
    );
    await ui.tab('Wiener');
    await ui.pick('PSF source', 'Scanner model');
    await ui.press('Point spread function');
    await eventually(() => ui.text('dialog')).toContain('The phase is zero');
    await ui.press('Close');

    await ui.choose(await ui.write('point source.npz', lopsided), () =>
      ui.pick('PSF source', 'Measured, from a file…'),
    );
    await ui.named('combobox', 'Drive axis').waitFor();
    await ui.press('Done');
    await eventually(async () => (await latest('wiener')).outcome.psf.description).toContain('point source');
    expect((await ui.study()).scan.id).toBe((await latest('wiener')).scan);
    await ui.press('Point spread function');
    await eventually(() => ui.text('dialog')).toMatch(/not zero/);
  });
});
