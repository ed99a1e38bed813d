import { describe, expect, test } from 'vitest';
import { scannerCases } from '../../../../bench/quality-scanners.ts';
import { blurWith } from '../../../../bench/quality-scans.ts';
import { statisticsOf, withData } from '../../../../src/core/image/image.ts';
import { psnrDb } from '../../../../src/core/image/psnr.ts';
import { deconvolve } from '../../../../src/core/methods/deconvolve.ts';
import { psfCaution } from '../../../../src/core/methods/table.ts';
import { gaussianSmooth } from '../../../../src/core/numerics/smoothing.ts';
import { COLLINEAR, draw, engine, noisy, runAuto, scanOf, VESSEL, vial, VIALS } from './scenes.ts';

const runWith = (scan, psf) => deconvolve(scan, { method: 'auto', parameters: { usePsf: true } }, { engine, psf });
const measured = (image) => ({ kind: 'measured', name: 'point.npy', image });
const cases = scannerCases(1, engine);

test.each([
  ['mixed', { family: 'isotropic' }],
  ['equalised', { family: 'isotropic', equalisation: expect.any(Number) }],
  ['lagged', { family: 'collinear', lag: expect.any(Number) }],
])('a %s PSF is recognised, and leaves the border empty', (trait, model) => {
  const { scan, truth } = cases.find(({ name }) => name === `vials, ${trait}`);
  const { fit, image } = runAuto(scan);
  expect(fit.model).toMatchObject(model);
  expect(psnrDb(image, truth)).toBeGreaterThan(psnrDb(scan, truth) + 8);
  expect(Math.max(...image.data.subarray(0, 3 * scan.shape[1]))).toBeLessThan(0.03 * statisticsOf(image.data).max);
});

test('a filled disc stays filled', () => {
  const disc = draw([vial([0, 0], 1, 6)], [61, 61]);
  const { data } = runAuto(scanOf(disc, { family: 'isotropic', driveAxis: 1, scalePx: [0.5, 0.5] }, 50)).image;
  expect(data[30 * 61 + 30] / statisticsOf(data).max).toBeGreaterThan(0.85);
});

test('says when a large, soft source leaves the PSF in doubt', () => {
  const soft = draw([vial([0, 0], 1, 6)], [81, 81]);
  const outcome = runAuto(
    scanOf(withData(soft, gaussianSmooth(draw([vial([0, 0], 1, 1)], [81, 81]), [9, 9])), COLLINEAR, 50),
  );
  expect(psfCaution('auto', outcome).label).toBe('Uncertain PSF');
  expect(psfCaution('auto', runAuto(scanOf(draw(VIALS))))).toBeNull();
  expect(psfCaution('auto', runAuto(soft)).label).toBe('Not deblurred');
});

describe('with a given PSF', () => {
  const truth = draw([VESSEL, vial([-5, 8], 0.6)]);
  const scan = scanOf(truth);

  test('centres a point source and removes its background', () => {
    const blurred = blurWith(engine, draw([vial([2.1, -3.3], 1, 0.35)]), COLLINEAR);
    const { max } = statisticsOf(blurred.data);
    const point = noisy(
      withData(
        blurred,
        blurred.data.map((value) => value + 0.1 * max),
      ),
      50,
    );
    const { image, psf, fit, notices } = runWith(scan, measured(point));
    expect(psnrDb(image, truth)).toBeGreaterThan(psnrDb(scan, truth) + 10);
    expect([psf.description, fit]).toEqual([expect.stringContaining('point.npy'), null]);
    expect(Number(/background of ([\d.]+) %/.exec(notices.join())[1])).toBeCloseTo(100 / 11, -0.4);
  });

  test('takes a model, but no assumed one', () => {
    expect(psnrDb(runWith(scan, { kind: 'fitted', model: COLLINEAR }).image, truth)).toBeGreaterThan(
      psnrDb(scan, truth) + 10,
    );
    expect(() => runWith(scan, { kind: 'scanner', gradientTPerM: [6, 3], diameterNm: null })).toThrow(/has none/);
  });

  test('refuses a point source that is only noise', () => {
    expect(() =>
      runWith(
        scan,
        measured(
          noisy(
            withData(
              truth,
              truth.data.map(() => 1),
            ),
            10,
          ),
        ),
      ),
    ).toThrow(/no source that stands out/);
  });
});
