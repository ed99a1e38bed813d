import { describe, expect, it } from 'vitest';
import { discTracer } from '../../bench/commercial-scanner.ts';
import { blurWith } from '../../bench/quality-scans.ts';
import { addNoise } from '../../src/core/scanner/simulate/noise.ts';
import { drawVessel } from '../core/measure/vessel-cases.ts';
import { engine } from '../core/methods/auto/scenes.ts';
import { readPdf } from '../report/pdf-pages.ts';
import { lacksHost } from '../support/hosts.ts';
import { accessFaults } from './access-faults.ts';
import { blobs } from './scenes.ts';
import { eventually, useWindow } from './use-window.ts';

const SHAPE = [40, 64];

function scanOf(tracer, seed = 1) {
  const scan = blurWith(engine, tracer, { family: 'collinear', driveAxis: 1, scalePx: [0.6, 1] });
  addNoise(scan.data, 50, seed);
  return scan;
}

describe.skipIf(lacksHost('chromium'))('objects in the window', () => {
  const ui = useWindow('chromium', { methods: [] });
  const grade = () => ui.named('status', 'Grade').innerText();
  const percentIn = (text) => Number(/area stenosis is (\d+) %/.exec(text)?.[1]);

  it('grades a vessel from two clicks, and follows a drag, an undo, a transposition and a restart', async () => {
    const placeAt = (share) => [26 - 12 * Math.sin(Math.PI * share), 10 + 44 * share];
    const lesions = [{ share: 0.5, lengthMm: 8, areaStenosis: 0.6 }];
    await ui.import(await ui.write('vessel.npz', scanOf(drawVessel(SHAPE, 1, { placeAt, diameterMm: 4, lesions }))));
    await ui.tab('Vessel');
    for (const share of [0, 1]) await ui.clickPixel(placeAt(share), SHAPE);
    const first = await grade();
    expect(Math.abs(percentIn(first) - 60)).toBeLessThan(8);
    expect(await accessFaults(ui.page)).toEqual([]);

    const [start, end] = await Promise.all([0, 1].map((nth) => ui.centreOf(ui.page.locator(`[data-handle="${nth}"]`))));
    await ui.dragBetween(end, [start[0] + 30, start[1] - 20]);
    await eventually(grade).toContain('No stenosis is graded');
    await ui.press('Undo');
    await eventually(grade).toBe(first);

    const { text } = await readPdf((await ui.saveReport()).bytes);
    expect(percentIn(text)).toBe(percentIn(first));
    await ui.open('chromium');
    expect(await grade()).toBe(first);
    const before = (await ui.study()).annotations[0].points;
    await ui.tab('Study');
    await ui.named('checkbox', 'Transpose').check();
    await eventually(async () => (await ui.study()).annotations[0].points).toEqual(
      before.map((point) => point.toReversed()),
    );
    await ui.idle();
    expect(Math.abs(percentIn(await grade()) - 60)).toBeLessThan(8);
  });

  it('sizes a vial beside its FWHM, and again once there is a point source and its size', async () => {
    const discScan = (diameterMm, seed) =>
      scanOf(discTracer(SHAPE, 1, [{ at: [20, 32], diameterMm, ironUg: 1 }]), seed);
    await ui.import(await ui.write('point.npz', discScan(2, 2)));
    await ui.tab('Study');
    await ui.pick('This scan is', 'A point source');
    await ui.import(await ui.write('vial.npz', discScan(3, 3)));
    await ui.press('Find vials');
    const diameter = async () => (await ui.table('FWHM along', 'Diameter')).Diameter['Vial 1'];
    expect(await diameter()).toMatch(/^\d\.\d \([012]\.\d to [34]\.\d\)$/);
    await ui.tab('Methods');
    await ui.tab('Wiener');
    await ui.pick('PSF source', 'From the library: point');
    await ui.tab('Vials');
    // The point source is wider than the usual drop, so the vial reads small until its size is given.
    await eventually(diameter).toMatch(/^2\.[0-5] \(/);
    await ui.type('Source’s diameter', 2);
    await eventually(async () => Math.abs(parseFloat(await diameter()) - 3)).toBeLessThan(0.3);
    expect(await diameter()).toMatch(/\(2\.\d to 3\.\d\)$/);
    expect(String((await ui.saved('Save the FWHM table as CSV')).bytes)).toContain('Diameter (mm)');
  });

  it('makes a series of the pairs in several scans, and follows the dip that resolves', async () => {
    const pairOf = (gap) =>
      blobs(
        [20, 48],
        [0.5, 0.5],
        [-1, 1].map((side) => ({ at: [10, 24 + (side * gap) / 2], fwhm: 4 })),
      );
    await ui.import(await ui.write('wide.npz', pairOf(16)));
    await ui.tab('Study');
    await ui.choose(await ui.write('close.npz', pairOf(10)), () => ui.press('Add…'));
    await ui.press('Done');
    await ui.draw('Profile line', [10, 0], [10, 47]);
    await ui.tab('Vials');
    await ui.press('Series…');
    await ui.press('Use this line in every scan');
    const limits = async () =>
      Object.values((await ui.table('Smallest separation')).Reconstruction)
        .slice(1)
        .map(parseFloat)
        .map(Math.round);
    await eventually(limits).toEqual([8, 5]);
    expect(await accessFaults(ui.page)).toEqual([]);
    await ui.press('Close');
    await ui.type('Resolved at a dip of', 25);
    await ui.press('Series…');
    await eventually(limits).toEqual([5, NaN]);
  });
});
