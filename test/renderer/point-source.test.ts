import { describe, expect, it } from 'vitest';
import { draw, scanOf, vial, VIALS } from '../core/methods/auto/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { fixturePath } from '../support/shared-data.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('PSFs in the window', () => {
  const ui = useWindow('chromium');
  const latest = async (method) => (await ui.study()).results.findLast(({ recipe }) => recipe.method === method);

  it('marks a scan as a point source, and restores another study with it', async () => {
    ui.runOnly();
    await ui.import(await ui.write('point.npz', scanOf(draw([vial([1.2, -2.2], 1, 0.35)]))));
    await ui.tab('Study');
    await ui.pick('This scan is', 'A point source');
    ui.runAll();
    await ui.import(await ui.write('vials.npz', scanOf(draw(VIALS))));
    await ui.pane('Lucy-Richardson').getByText('Fitted PSF').waitFor();
    await ui.tab('Methods');
    await ui.tab('Auto');
    await ui.pick('PSF source', 'From the library: point');
    for (const method of ['auto', 'wiener']) {
      await eventually(async () => (await latest(method))?.outcome.psf?.description).toMatch(/^From point,/);
    }
    const { scans, scan } = await ui.study();
    expect([scans.map(({ name }) => name), scan.name]).toEqual([['vials', 'point'], 'vials']);
    const { text } = await readPdf((await ui.saveReport()).bytes);
    for (const part of ['Robust POCS', '--variant robust', '--use-psf']) expect(text).toContain(part);
  });

  it('opens an empty scan in one pane and says why, also after a restart, and runs the methods on request', async () => {
    await ui.import(fixturePath('faults', 'round', 'empty.dcm'));
    const note = () => ui.page.getByRole('note').getByText('holds no tracer above its noise');
    await note().waitFor();
    await ui.idle();
    expect(await ui.study()).toMatchObject({ results: [], view: { panes: [{ kind: 'scan' }] } });
    await ui.open('chromium');
    await note().waitFor();
    await ui.press('Run the methods anyway');
    await eventually(async () => (await latest('pocs'))?.frame).toBe(0);
    expect(await note().count()).toBe(0);
  });

  it('deblurs with the PSF that the standards show', async () => {
    ui.runOnly('wiener');
    await ui.import(fixturePath('commercial', 'standard-20.npz'));
    await ui.tab('Iron');
    await ui.spot('Reconstruction', [0, 0]);
    await ui.named('application', 'Reconstruction image').click();
    await ui.page.keyboard.type('20\n');
    await ui.idle();
    await ui.tab('Methods');
    await ui.tab('Wiener');
    await ui.pick('PSF source', 'From the standards, as they are now');
    await eventually(async () => (await latest('wiener'))?.outcome.psf?.description).toMatch(
      /^Fitted to the standards, .*two core sizes.*measured departure/,
    );
  });

  it('says in the pane when Auto declines, and when a PSF had to be assumed', async () => {
    ui.runOnly('wiener', 'auto');
    await ui.import(await ui.write('sharp.npz', draw(VIALS)));
    await ui.pane('Auto').getByText('Not deblurred').waitFor();
    await ui.pane('Wiener').getByText('Assumed PSF').waitFor();
    expect((await latest('wiener')).outcome.notices.join()).toMatch(/No PSF could be fitted/);
  });
});
