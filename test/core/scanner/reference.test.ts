import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createImage } from '../../../src/core/image/image.ts';
import { psnrDb } from '../../../src/core/image/psnr.ts';
import { PAPER_VIALS } from '../../../src/core/scanner/examples.ts';
import { simulate } from '../../../src/core/scanner/simulate/simulate.ts';
import { loadEngine } from '../../../src/workers/engine.ts';
import { fixturePath, hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { readBytes } from './point-scan.ts';
import { peakNear } from './widths.ts';

const read = async (path, options) => (await readBytes(readFileSync(sharedPath(path)), options)).frames[0];
/** With both at a peak of one, since a raw signal does not fix the image's scale. */
const rmsError = (image, wanted) => 10 ** (-psnrDb(image, wanted) / 20);

describe.skipIf(!hasSharedData)('against an independent NumPy model', () => {
  test.each([{}, { relaxationUs: 2, pixelMm: 0.1 }])(
    'its raw vials reconstruct to its image with %j',
    async (options) => {
      const { spacingMm, vialZMm, fwhmMm } = JSON.parse(readFileSync(fixturePath('vials/vials.json'), 'utf8'));
      const image = await read('vials/vials.raw.mdf', options);
      expect(image.spacingMm).toEqual(spacingMm);
      expect(rmsError(image, await read('vials/vials.npy'))).toBeLessThan(0.003);
      vialZMm.forEach((zMm, vial) => {
        expect(Math.abs(peakNear(image, 4, zMm).fwhmMm / fwhmMm.reconstruction[vial] - 1)).toBeLessThan(0.01);
      });
    },
  );

  test('the simulated vials are as wide as its vials', async () => {
    const { scan } = simulate({ ...PAPER_VIALS, snrDb: null }, { engine: await loadEngine() });
    const wanted = { ...(await read('vials/vials.npy')), spacingMm: [1, 0.1] };
    for (const zMm of [-23, 0, 23]) {
      expect(Math.abs(peakNear(scan.frames[0], 4, zMm).fwhmMm / peakNear(wanted, 4, zMm).fwhmMm - 1)).toBeLessThan(
        0.03,
      );
    }
  });

  test.each([
    ['blurred', { data: 'blurred' }],
    ['40db', { data: 'scanned' }],
  ])('its vessel tree gives its %s image', async (kind, settings) => {
    const { data, shape } = await read('scans/tree.truth.npy');
    const phantom = createImage(data, shape, { spacingMm: [0.2, 0.1] });
    const grid = { phantom: 'image', fovZMm: 0.1 * (shape[1] - 1), pixelMm: 0.1, samplingRateMsps: 2.5 };
    const { scan } = simulate({ ...grid, ...settings }, { engine: await loadEngine(), phantom });
    expect(rmsError(scan.frames[0], await read(`scans/tree.${kind}.npy`))).toBeLessThan(0.01);
  });
});
