import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detailWidthsOf } from '../../../src/core/band/band.ts';
import { narrowestPeakPx } from '../../../src/core/band/narrowest-peak.ts';
import { reduceScan } from '../../../src/core/band/reduce.ts';
import { statisticsOf, withData } from '../../../src/core/image/image.ts';
import { onScanGrid, planeOnScanGrid } from '../../../src/core/image/interpolate.ts';
import { isLeftOut, LEFT_OUT } from '../../../src/core/image/left-out.ts';
import { extractPlane } from '../../../src/core/image/planes.ts';
import { estimateNoise } from '../../../src/core/noise/estimate.ts';
import { equivalentWhiteSd } from '../../../src/core/noise/model.ts';
import { randomValues, relativeError } from '../engine/engines.ts';
import { imageOf, spots, withNoise } from '../measure/scenes.ts';

const spot = (shape, fwhm, at = shape.map((length) => 0.43 * length)) => spots(shape, [{ at, fwhm, height: 1 }]);

test.each([0, 3])('the detail keeps its width in millimetres, under noise blurred by %d px', (blur) => {
  const fine = detailWidthsOf(withNoise(spot([200, 240], 24), 0.003, 1, blur));
  const coarse = detailWidthsOf(withNoise(spot([100, 120], 12), 0.003, 2, blur / 2));
  fine.forEach((width, axis) => {
    expect(Math.abs(width / (2 * coarse[axis]) - 1)).toBeLessThan(0.15);
    expect(Math.abs(Math.log(width / 24))).toBeLessThan(Math.log(1.5));
  });
});

test('one small, faint source sets the band of a large scan', () => {
  const sources = [
    { at: [90, 100], fwhm: 60, height: 1 },
    { at: [200, 250], fwhm: 4, height: 0.2 },
  ];
  expect(Math.max(...detailWidthsOf(withNoise(spots([256, 320], sources), 0.005, 1)))).toBeLessThan(8);
});

test('the edge of a mask is no detail', () => {
  const scan = withNoise(spot([160, 160], 40), 0.003, 1);
  const masked = withData(
    scan,
    scan.data.map((value, i) => (i % 160 > 85 ? LEFT_OUT : value)),
  );
  expect(Math.min(...detailWidthsOf(masked))).toBeGreaterThan(25);
});

test('a band-limited scan comes back from any working grid that holds it, unshifted and with its total', () => {
  const lengths = fc.array(fc.integer({ min: 24, max: 47 }), { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(lengths, (shape) => {
      const scan = spot([48, 49, 50].slice(-shape.length), 12);
      const back = onScanGrid(reduceScan(scan, shape), scan);
      expect(relativeError(back.data, scan.data)).toBeLessThan(0.01);
      expect(statisticsOf(back.data).sum / statisticsOf(scan.data).sum).toBeCloseTo(1, 3);
    }),
    { seed: 1, numRuns: 12 },
  );
});

test.each([0, 2])('a working grid has the scan’s noise at low frequencies, if that is blurred by %d px', (blur) => {
  const scan = withNoise(
    imageOf([240, 240], () => 0),
    1,
    3,
    blur,
  );
  const reduced = reduceScan(scan, [80, 60]);
  const sdOfTotal = (image) => equivalentWhiteSd(estimateNoise(image), image.shape) / Math.sqrt(image.data.length);
  expect(sdOfTotal(reduced) / sdOfTotal(scan)).toBeCloseTo(1, 1);
  const observed = Math.sqrt(reduced.data.reduce((sum, value) => sum + value ** 2, 0) / reduced.data.length);
  expect(Math.abs(Math.log(estimateNoise(reduced).sd / observed))).toBeLessThan(Math.log(1.3));
});

test('an interpolated result is never negative, and has its scan’s mask', () => {
  const scan = imageOf([30, 40], (at) => (at[1] > 35 ? LEFT_OUT : 1));
  const spike = new Float32Array(10 * 10).with(44, 1);
  const { data } = onScanGrid({ data: spike, shape: [10, 10] }, scan);
  expect(data.some((value) => value < 0)).toBe(false);
  expect(statisticsOf(data).sum).toBeCloseTo(12, 4);
  expect([...data].map(isLeftOut)).toEqual([...scan.data].map(isLeftOut));
});

test.each([0, 1, 2])('a plane across axis %d is that of the whole interpolated volume', (axis) => {
  const raster = { data: randomValues(5 * 6 * 7, 1).map((value) => value - 2), shape: [5, 6, 7] };
  const scan = imageOf([11, 6, 20], () => 1);
  for (const index of [0, 3, 'mip']) {
    const expected = extractPlane(onScanGrid(raster, scan), { axis, index });
    expect(relativeError(planeOnScanGrid(raster, scan, { axis, index }).data, expected.data)).toBeLessThan(1e-5);
  }
});

test('the narrowest peak is found among the main ones, away from the border', () => {
  const image = spots(
    [60, 90],
    [
      { at: [30, 20], fwhm: 10, height: 1 },
      { at: [30, 50], fwhm: 6, height: 0.5 },
      { at: [15, 70], fwhm: 2, height: 0.1 },
      { at: [59, 80], fwhm: 2, height: 9 },
    ],
  );
  for (const width of narrowestPeakPx(image)) expect(width).toBeCloseTo(6, 0.5);
});
