import { describe, expect, test } from 'vitest';
import { statisticsOf } from '../../../src/core/image/image.ts';
import { extractPlane } from '../../../src/core/image/planes.ts';
import { relativeError } from '../engine/engines.ts';
import { CLASSIC_METHODS, gaussian, gaussianPsf, imageOf, run } from './scenes.ts';

const SHAPE = [13, 16, 19];
const FEW = { iterations: 10, nsr: 1e-3 };
const volume = (grid) => gaussian(SHAPE, [6, 7, 9], 2, { spacingMm: [0.5, 0.4, 0.3], ...grid });

/** The second slice beside the middle one, over the middle one. */
function spreadAcrossSlices(image) {
  const [side, middle] = [8, 6].map((index) => statisticsOf(extractPlane(image, { axis: 0, index }).data).max);
  return side / middle;
}

describe.each(CLASSIC_METHODS)('%s', (method) => {
  test.each([
    [2, 0],
    [1, 0],
    [0, 1],
  ])('with the drive along axis %d gives each slice across axis %d its 2-D result', (driveAxis, axis) => {
    const scan = volume({ driveAxis });
    const { image } = run(scan, method, FEW, { sliceBySlice: true });
    for (const index of [0, 5, SHAPE[axis] - 1]) {
      const alone = run(extractPlane(scan, { axis, index }), method, FEW).image;
      expect(extractPlane(image, { axis, index }).data).toEqual(alone.data);
    }
  });

  test('sharpens across the slices in true 3-D, and only then', () => {
    const psf = gaussianPsf([11, 11, 11], 1.6);
    const before = spreadAcrossSlices(volume());
    const spread = (sliceBySlice) =>
      spreadAcrossSlices(run(volume(), method, { nsr: 1e-3 }, { psf, sliceBySlice }).image);
    expect(spread(true)).toBeCloseTo(before, 2);
    expect(spread(false)).toBeLessThan(0.9 * before);
  });

  test('leaves an empty slice at zero, and reports progress that only grows', () => {
    const scan = imageOf([3, 8, 9], ([slice, row]) => (slice === 1 ? 0 : 1 + row), { spacingMm: [1, 1, 1] });
    const shares = [];
    const onProgress = ({ done, total }) => shares.push(done / total);
    const { image, notices } = run(scan, method, FEW, { sliceBySlice: true, onProgress });
    expect(extractPlane(image, { axis: 0, index: 1 }).data.every((value) => value === 0)).toBe(true);
    expect(notices.join()).toMatch(/1 of the 3 slices/);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });
});

test('POCS treats a volume’s axes alike', () => {
  const value = (k, i, j) => Math.exp(-((k - 4) ** 2 + (i - 6) ** 2 / 2 + (j - 5) ** 2 / 3) / 6) + 0.01 * k;
  const straight = run(
    imageOf([9, 12, 14], ([k, i, j]) => value(k, i, j)),
    'pocs',
    FEW,
  ).image;
  const turned = run(
    imageOf([14, 9, 12], ([j, k, i]) => value(k, i, j)),
    'pocs',
    FEW,
  ).image;
  const expected = imageOf(turned.shape, ([j, k, i]) => straight.data[(k * 12 + i) * 14 + j]);
  expect(relativeError(turned.data, expected.data)).toBeLessThan(1e-3);
});
