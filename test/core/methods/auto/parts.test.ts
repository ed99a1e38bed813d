import { describe, expect, test } from 'vitest';
import { pixelCount } from '../../../../src/core/image/image.ts';
import { resample } from '../../../../src/core/image/resample.ts';
import { restoringGrid } from '../../../../src/core/methods/auto/restore.ts';
import { driftFilter } from '../../../../src/core/noise/drift.ts';
import { solveSymmetric } from '../../../../src/core/numerics/linear.ts';
import { viewFor } from '../../../../src/core/psf/fit/region.ts';

test.each([0, 2, 8])('drift leaves cosine %d the weight L/(L + κ)', (k) => {
  const cosine = Float32Array.from({ length: 64 }, (_, i) => Math.cos((Math.PI * k * (i + 0.5)) / 64));
  const curvature = 2 - 2 * Math.cos((Math.PI * k) / 64);
  const kappa = ((Math.PI * 4) / 64) ** 2;
  driftFilter(
    { data: cosine, shape: [1, 64] },
    { axis: 1, knee: 4 },
  )(cosine).forEach((value, i) => expect(value).toBeCloseTo((cosine[i] * curvature) / (curvature + kappa), 5));
});

test('a background leaves an odd cosine that weight too, and lines lose their slope', () => {
  const cosine = Float32Array.from({ length: 64 }, (_, i) => Math.cos((Math.PI * 9 * (i + 0.5)) / 64));
  const curvature = 2 - 2 * Math.cos((Math.PI * 9) / 64);
  const scan = { data: cosine, shape: [1, 64] };
  driftFilter(scan, { axis: null, knee: 4 })(cosine).forEach((value, i) =>
    expect(value).toBeCloseTo((cosine[i] * curvature) / (curvature + (Math.PI / 16) ** 2), 5),
  );
  const ramp = cosine.map((_, i) => 3 - i / 10);
  expect(Math.max(...driftFilter(scan, { axis: 1, knee: 4 })(ramp).map(Math.abs))).toBeLessThan(1e-5);
});

test('resampling averages areas and interpolates between centres', () => {
  expect([...resample({ data: Float32Array.of(3, 6, 9), shape: [1, 3] }, [1, 2])]).toEqual([4, 8]);
  expect([...resample({ data: Float32Array.of(0, 4), shape: [2, 1] }, [4, 1])]).toEqual([0, 1, 3, 4]);
});

test('an unknown that a system does not determine is zero', () => {
  expect(
    solveSymmetric(
      [
        [2, 1],
        [1, 3],
      ],
      [4, 7],
    ),
  ).toEqual([1, 2]);
  expect(
    solveSymmetric(
      [
        [1, 1],
        [1, 1],
      ],
      [3, 3],
    ),
  ).toEqual([3, 0]);
});

describe('working grids', () => {
  test('stay bounded on a large volume, or are refused', () => {
    for (const width of [6, 12, 40])
      expect(pixelCount(restoringGrid([256, 256, 256], [width, width, width]))).toBeLessThanOrEqual(2 ** 20);
    expect(restoringGrid([256, 256, 256], [3, 3, 3])).toBeNull();
  });

  test('look at the brightest part of a scan that is too large for its PSF', () => {
    const data = new Float32Array(600 * 600);
    data[500 * 600 + 20] = 1;
    const { part } = viewFor({ data, shape: [600, 600] }, [2, 2], { perFwhm: 3, leastPerFwhm: 2, pixels: 2500 });
    expect(part.shape).toEqual([50, 50]);
    expect(part.data).toContain(1);
  });
});
