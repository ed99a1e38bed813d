import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { psnrDb } from '../../../src/core/image/psnr.ts';
import { findPeaks } from '../../../src/core/measure/profile/peaks.ts';
import { sampleProfile } from '../../../src/core/measure/profile/profile.ts';
import { psfOnGrid } from '../../../src/core/psf/given/prepare.ts';
import { fixturePath, hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { ENGINES, relativeError } from '../engine/engines.ts';
import { measuredPsf, readFixture, readShared, run } from './scenes.ts';

const reference = (name) => readFixture('reference', `${name}.npy`);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

describe('other implementations', () => {
  describe.each(ENGINES)('on $name', (engine) => {
    test.each([
      ['wiener', 'image', 'wiener', { nsr: 0.001, edges: 'periodic' }, 1e-4],
      [
        'lucy-richardson-30',
        'compact',
        'lucy-richardson',
        { iterations: 30, acceleration: false, edges: 'periodic' },
        1e-4,
      ],
      ['pocs-1', 'image', 'pocs', { iterations: 1 }, 1e-4],
      ['pocs-100', 'image', 'pocs', {}, 1e-3],
    ])('matches %s', async (expected, input, method, parameters, tolerance) => {
      const psf = measuredPsf(await reference('psf'));
      const { image } = run(await reference(input), method, parameters, { engine, psf });
      expect(relativeError(image.data, (await reference(expected)).data)).toBeLessThan(tolerance);
    });
  });

  test('the model PSF matches theirs', async () => {
    const expected = await reference('psf');
    const grid = { ...(await reference('image')), spacingMm: [0.4, 0.25] };
    const { data } = psfOnGrid({ kind: 'scanner', gradientTPerM: [6, 3], diameterNm: 25 }, grid, expected.shape);
    expect(relativeError(data, expected.data)).toBeLessThan(1e-5);
  });

  test('the vials have their widths before and after POCS', async () => {
    const { spacingMm, fwhmMm, vialZMm, firstColumnZMm } = readJson(fixturePath('vials', 'vials.json'));
    const scan = { ...(await readFixture('vials', 'vials.npy')), spacingMm };
    const line = { from: [4, 0], to: [4, scan.shape[1] - 1] };
    for (const [image, expected, tolerance] of [
      [scan, fwhmMm.reconstruction, 0.02],
      [run(scan, 'pocs').image, fwhmMm.pocs, 0.1],
    ]) {
      const peaks = findPeaks(sampleProfile(image, line), 'zero');
      vialZMm.forEach((z, vial) => {
        const { fwhm } = peaks.find(({ position }) => Math.abs(firstColumnZMm + position - z) < 1);
        expect(Math.abs(fwhm / expected[vial] - 1)).toBeLessThan(tolerance);
      });
    }
  });
});

describe.skipIf(!hasSharedData)('the reference scans', () => {
  test.each(['tree.25db.npy', 'ladder.blurred.npy'])('%s reaches their PSNR', async (file) => {
    const entry = readJson(sharedPath('scans', 'index.json')).find((each) => each.file === file);
    const scan = { ...(await readShared('scans', file)), spacingMm: entry.spacingMm };
    const truth = await readShared('scans', entry.truth);
    const plain = { acceleration: false, edges: 'periodic' };
    expect(psnrDb(run(scan, 'pocs', { l1Ratio: 0.8 }).image, truth)).toBeCloseTo(entry.psnrDb['pocs0.8'], 0);
    expect(psnrDb(run(scan, 'lucy-richardson', plain).image, truth)).toBeCloseTo(entry.psnrDb.lucyRichardsonTruePsf, 0);
  });

  test.each(['tree', 'ladder', 'stenosis', 'dilution'])('Wiener’s own ratio improves %s at 10 dB', async (name) => {
    const scan = { ...(await readShared('scans', `${name}.10db.npy`)), spacingMm: [0.2, 0.1] };
    const truth = await readShared('scans', `${name}.truth.npy`);
    expect(psnrDb(run(scan, 'wiener').image, truth)).toBeGreaterThan(psnrDb(scan, truth) + 2);
  });
});
