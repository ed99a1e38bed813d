import { describe, expect, test } from 'vitest';
import { readImage, referenceCases } from '../../../../bench/quality-scans.ts';
import { psnrDb } from '../../../../src/core/image/psnr.ts';
import { REASONS } from '../../../../src/core/psf/blind/verdict.ts';
import { fixturePath, hasSharedData, sharedPath } from '../../../support/shared-data.ts';
import { runAuto } from './scenes.ts';

describe.skipIf(!hasSharedData)('auto on the reference files', () => {
  test.each(['tree, 25 dB', 'ladder, 40 dB', 'stenosis, 25 dB'])('%s', async (name) => {
    const cases = await referenceCases(sharedPath('scans'));
    const { scan, truth, gradientTPerM, diametersNm, publishedDb } = cases.find((subject) => subject.name === name);
    const { image, fit } = runAuto(scan, gradientTPerM);
    expect(psnrDb(image, truth)).toBeGreaterThan(publishedDb.lucyRichardsonTruePsf + 7);
    expect(Math.abs(fit.diameterNm / diametersNm[0] - 1)).toBeLessThan(0.1);
  });

  test('finds the PSF of a scan only nine lines wide', async () => {
    const scan = { ...(await readImage(fixturePath('vials', 'vials.npy'))), spacingMm: [1, 0.1] };
    expect(Math.abs(runAuto(scan, [4.8, 2.4]).fit.diameterNm / 15.5 - 1)).toBeLessThan(0.1);
  });

  test.each(['data_1.mat', 'data_29.mat', 'data_62.mat'])('leaves the back-projection %s alone', async (file) => {
    expect(runAuto(await readImage(sharedPath('measured', file))).notices).toEqual([REASONS.unexplained]);
  });
});
