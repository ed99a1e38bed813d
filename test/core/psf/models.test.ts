import { describe, expect, test } from 'vitest';
import { statisticsOf } from '../../../src/core/image/image.ts';
import { describePsf } from '../../../src/core/psf/describe.ts';
import { psfFwhmPx } from '../../../src/core/psf/function.ts';
import { psfOnGrid } from '../../../src/core/psf/given/prepare.ts';
import { langevinRatio, langevinSlope, saturationFieldMt } from '../../../src/core/psf/langevin.ts';
import { gradientsByAxis, scannerPsfModel } from '../../../src/core/psf/source.ts';
import { relativeError } from '../engine/engines.ts';
import { ASSUMED_PSF, gaussian, imageOf, measuredPsf, peakIndexOf } from '../methods/scenes.ts';

const gridOf = (shape, grid) => imageOf(shape, () => 0, grid);
const unitSum = ({ data }) => data.map((value) => value / statisticsOf(data).sum);

describe('the Langevin model', () => {
  test('saturates at 1.060 mT for 25 nm, and is 1.47 mm wide at 3 T/m', () => {
    expect(saturationFieldMt(25)).toBeCloseTo(1.06, 3);
    const model = scannerPsfModel(ASSUMED_PSF, gridOf([4, 4], { spacingMm: [1, 0.1] }));
    expect(psfFwhmPx(model)[1]).toBeCloseTo(14.7, 1);
  });

  test('joins its series and its closed form smoothly', () => {
    for (const curve of [langevinSlope, langevinRatio]) {
      expect(curve(0)).toBe(1 / 3);
      expect(curve(0.009999999)).toBeCloseTo(curve(0.010000001), 8);
    }
  });

  test.each([0, 1, 2])('follows its formula in 3-D with the drive along axis %d', (driveAxis) => {
    const grid = gridOf([6, 7, 8], { spacingMm: [0.3, 0.4, 0.5], driveAxis });
    const gradients = [
      [2, 4, 6],
      [4, 2, 6],
      [4, 6, 2],
    ][driveAxis];
    const expected = imageOf(grid.shape, (at) => {
      const r = at.map(
        (i, axis) => ((i - (grid.shape[axis] >> 1)) * grid.spacingMm[axis] * gradients[axis]) / saturationFieldMt(20),
      );
      const size = Math.hypot(...r);
      if (size === 0) return 1 / 3;
      const along = (r[driveAxis] / size) ** 2;
      return (size ** -2 - Math.sinh(size) ** -2) * along + ((1 / Math.tanh(size) - 1 / size) / size) * (1 - along);
    });
    const { data } = psfOnGrid({ kind: 'scanner', gradientTPerM: [6, 4, 2], diameterNm: 20 }, grid, grid.shape);
    expect(relativeError(data, unitSum(expected))).toBeLessThan(1e-6);
  });

  test('takes a missing GY from the field’s zero divergence', () => {
    expect(gradientsByAxis([6, 3], gridOf([2, 2, 2]))).toEqual([3, 6, 3]);
    expect(gradientsByAxis([3, 3], gridOf([2, 2, 2]))).toEqual([6, 3, 3]);
  });

  test('is shown as assumed unless both the gradients and the diameter are given', () => {
    const grid = gridOf([4, 4]);
    expect(describePsf({ ...ASSUMED_PSF, gradientTPerM: [4.8, 2.4] }, grid)).toEqual({
      description: 'Langevin model, 25 nm particles (assumed), gradients 4.8 × 2.4 T/m',
      assumed: true,
    });
    expect(describePsf({ kind: 'scanner', gradientTPerM: [6, 3], diameterNm: 25 }, grid).assumed).toBe(false);
  });
});

describe('a measured PSF', () => {
  const grid = gridOf([20, 21], { spacingMm: [1, 1] });
  const sample = (image, on = grid) => psfOnGrid(measuredPsf(image), on, on.shape);
  const expected = unitSum(gaussian(grid.shape, [10, 10], 2));

  test.each([
    [0.25, 1e-4],
    [0.4, 0.02],
    [1.25, 0.1],
  ])('is resampled from %d mm to the scan’s spacing', (step, tolerance) => {
    const { data, notices } = sample(gaussian([81, 81], [40, 40], 2 / step, { spacingMm: [step, step] }));
    expect(relativeError(data, expected)).toBeLessThan(tolerance);
    expect(notices.join()).toMatch(/resampled/);
  });

  test('is centred on its peak, with a notice', () => {
    const { data, notices } = sample(gaussian([41, 41], [15, 24], 2));
    expect(peakIndexOf({ ...grid, data })).toEqual([10, 10]);
    expect(notices.join()).toMatch(/at pixel 15, 24/);
  });

  test.each([
    [0, /does not sum to more than zero/],
    [NaN, /not finite/],
  ])('of %d is refused', (value, message) => {
    expect(() => sample(imageOf([3, 3], () => value))).toThrow(message);
  });

  test('in 2-D is refused for a volume', () => {
    expect(() => sample(gaussian([5, 5], [2, 2], 1), gridOf([4, 4, 4]))).toThrow(/work slice by slice/);
  });
});
