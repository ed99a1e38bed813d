import { describe, expect, it } from 'vitest';
import { placePath } from '../formats/places.ts';
import { lacksHost } from '../support/hosts.ts';
import { blobs, twoVials } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

describe.skipIf(lacksHost('chromium'))('the figure dialog', () => {
  const ui = useWindow('chromium', { methods: ['wiener'] });
  const caption = () => ui.box('Caption').inputValue();
  const tick = (name) => ui.named('dialog', 'Export figure').getByRole('checkbox', { name, exact: true });

  it('shows the three planes and the anatomy', async () => {
    ui.runOnly();
    await ui.import(placePath('las.nii.gz'));
    await ui.pick('Layout', 'Three planes');
    await ui.tab('Overlay');
    await ui.choose(placePath('ct.nii.gz'), () => ui.press('Import anatomy…'));
    await ui.press('Done');
    await ui.press('Figure…');
    await eventually(caption).toContain('(A) Axial, (B) Coronal and (C) Sagittal.');
    await tick('ct').check();
    await eventually(caption).toMatch(/\(D\) Sagittal, ct\..*The anatomy by itself is in grey/);
    expect(await ui.text('dialog')).toContain('“ct” is left out: it does not reach the axial plane on show.');
  });

  it('follows the zoom, the layout and Normalise, and remembers its own choices over a restart', async () => {
    await ui.import(await ui.write('vials.npz', twoVials()));
    await ui.press('Find vials');
    await ui.named('checkbox', 'Normalise').uncheck();
    await ui.page.mouse.move(...(await ui.spot('Reconstruction', [0.28, 0.45])));
    await ui.page.mouse.wheel(0, -800);
    await eventually(async () => (await ui.study()).view.camera.zoom).toBe(4);
    await ui.press('Figure…');
    await ui.pick('Plot', 'Profile plot');
    await ui.type('Width', 85);
    await tick('Reconstruction').uncheck();
    const chosen =
      /: \(A\) Wiener\. Only a part of the field is shown.*\(B\) Profiles along the line, in arbitrary units/;
    await eventually(caption).toMatch(chosen);

    await ui.study();
    await ui.open('chromium');
    await ui.press('Figure…');
    await eventually(caption).toMatch(chosen);
    expect(await ui.box('Width').inputValue()).toBe('85');
    await ui.press('Close');
    await ui.pick('Layout', 'One pane');
    await ui.press('Fit to pane');
    await ui.press('Figure…');
    await eventually(caption).toMatch(/: \(A\) Reconstruction\. The colour scale.*\(B\) Profiles/);
  });

  it('opens on a few of many scans, takes the ones that are ticked, and names an image that is missing', async () => {
    ui.runOnly();
    // Slices on each side of the middle are equal, and are scans of their own all the same.
    await ui.import(await ui.write('days.npy', blobs([30, 12, 12], null, [{ at: [15, 6, 6], fwhm: 30 }])));
    await ui.tab('Study');
    await ui.pick('Read as', '30 separate scans (its slices)');
    await ui.button('Show scan 30').waitFor();
    await ui.pick('Pane 1 shows', 'Wiener');
    await ui.idle();
    await ui.press('Figure…');
    await tick('Reconstruction').check();
    await tick('days (30)').check();
    await eventually(caption).toContain('(A) days (1), Reconstruction and (B) days (30), Reconstruction.');
    expect(await ui.text('dialog')).toContain(
      '“Wiener” of “days (30)” is left out: no run has finished on this frame.',
    );
  });
});
