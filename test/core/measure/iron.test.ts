import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FIRST_PLANE, planeAxes } from '../../../src/core/image/planes.ts';
import { calibrate } from '../../../src/core/measure/iron/calibration.ts';
import { regionOutline } from '../../../src/core/measure/regions/region-outline.ts';
import { drawnPixels, supportMask } from '../../../src/core/measure/regions/region-pixels.ts';
import { BACKGROUND, IRON_IMAGE, IRON_REGIONS, SQUARES } from './iron-scene.ts';
import { imageOf, mapped, measurementsOf, regionOf, spots, withNoise } from './scenes.ts';

const measure = (image, regions) => measurementsOf({ reconstruction: image }, regions).quantification;
const grown = (at, rule, more = {}) => regionOf('Grown', null, null, { kind: 'threshold', at, rule, ...more });
const HALF = { kind: 'peak-fraction', fraction: 0.5 };
const BACKGROUND_SD = 0.5 * Math.sqrt(160 / 159);

describe('a region', () => {
  const { regions, calibration } = measure(IRON_IMAGE, IRON_REGIONS);

  test('over the values 1 to 6 has their statistics, its area and its SNR', () => {
    expect(regions[0]).toMatchObject({
      statistics: { count: 6, mean: 3.5, sd: Math.sqrt(3.5), max: 6, total: 21 },
      size: 6,
      snr: expect.closeTo(3.5 / BACKGROUND_SD, 9),
      rule: 'Pixels whose centres lie inside the rectangle, over rows -0.5 to 1.5 and columns -0.5 to 2.5',
    });
  });

  test('reads 3 µg and 150,000 cells from standards of 1, 2 and 4 µg', () => {
    const detectionLimitUg = expect.closeTo((3.3 * BACKGROUND_SD * 4) / 80, 9);
    expect(calibration).toMatchObject({
      slopePerUg: expect.closeTo(80, 9),
      rSquared: expect.closeTo(1, 9),
      detectionLimitUg,
    });
    expect(regions.at(-1)).toMatchObject({ ironUg: expect.closeTo(3, 9), cells: expect.closeTo(150_000, 4) });
  });

  test.each([1e-12, 1e9])('reads the same iron from values near %d', (scale) => {
    const scaled = measure(
      mapped(IRON_IMAGE, (value) => value * scale),
      [BACKGROUND, ...SQUARES],
    );
    expect(scaled.regions.at(-1).ironUg).toBeCloseTo(3, 5);
    expect(scaled.calibration.detectionLimitUg).toBeCloseTo(calibration.detectionLimitUg, 5);
  });

  test('holds the pixels whose centres are inside it, in any plane of a volume', () => {
    const grid = imageOf([5, 6, 7], () => 0);
    const point = fc.tuple(...[0, 1].map(() => fc.integer({ min: -20, max: 90 }).map((tenths) => tenths / 10 + 0.013)));
    const plane = fc.record({ axis: fc.nat(2), index: fc.oneof(fc.nat(4), fc.constant('mip')) });
    const check = (kind, from, to, { axis, index }, extraSlices) => {
      const expected = imageOf(grid.shape, (...place) => {
        const offsets = planeAxes(grid, axis).map((own, nth) =>
          Math.abs((2 * place[own] - from[nth] - to[nth]) / (to[nth] - from[nth])),
        );
        const isInside = (kind === 'ellipse' ? Math.hypot(...offsets) : Math.max(...offsets)) <= 1;
        return Number(isInside && (index === 'mip' || Math.abs(place[axis] - index) <= extraSlices));
      });
      const mask = supportMask(expected, [regionOf('', from, to, { kind, plane: { axis, index }, extraSlices })]);
      expect([...mask]).toEqual([...expected.data]);
    };
    fc.assert(fc.property(fc.constantFrom('rectangle', 'ellipse'), point, point, plane, fc.nat(2), check), {
      seed: 5,
      numRuns: 200,
    });
  });

  test('has an outline along its pixels’ edges', () => {
    const segments = regionOutline(IRON_IMAGE, drawnPixels(IRON_IMAGE, SQUARES[0]), FIRST_PLANE);
    expect(segments.map(String).sort()).toEqual([
      '5.5,2.5,5.5,6.5',
      '5.5,2.5,9.5,2.5',
      '5.5,6.5,9.5,6.5',
      '9.5,2.5,9.5,6.5',
    ]);
  });
});

describe('a grown region', () => {
  const blob = spots([81, 81], [{ at: [40, 40], fwhm: 20 }]);

  test('at half of a Gaussian’s peak is a disc of its FWHM with half of its total, wherever it was clicked', () => {
    const [first, second] = measure(blob, [grown([40, 40], HALF), grown([52, 31], HALF)]).regions;
    expect(first.size / (Math.PI * 100)).toBeCloseTo(1, 1);
    expect(first.statistics.total / blob.data.reduce((a, b) => a + b)).toBeCloseTo(0.5, 1);
    expect(second.pixels).toEqual(first.pixels);
    expect(first.rule).toBe(
      'The pixels around the source that are at least 50 % as bright as its peak, which is a value of 0.5 or more',
    );
  });

  test('grows through a volume', () => {
    const ball = spots([31, 31, 31], [{ at: [15, 15, 15], fwhm: 8.3 }], { spacingMm: [0.5, 0.5, 0.5] });
    const { regions, sizeUnit } = measure(ball, [grown([15, 15], HALF, { plane: { axis: 0, index: 11 } })]);
    expect(sizeUnit).toBe('mm³');
    expect(regions[0].size / ((Math.PI / 6) * 8.3 ** 3)).toBeCloseTo(1, 1);
  });

  test('from the background’s SD needs a background', () => {
    const noisy = withNoise(blob, 0.02, 1);
    const region = grown([40, 40], { kind: 'background-sd', multiple: 5 });
    expect(measure(noisy, [region]).warnings[0]).toContain('needs a background');
    const [{ size }] = measure(noisy, [region, regionOf('Air', [0, 0], [8, 80], { role: 'background' })]).regions;
    expect(size / (Math.PI * 100 * Math.log2(10))).toBeCloseTo(1, 1);
  });
});

describe('the calibration', () => {
  test('is ordinary least squares, with a detection limit from the scatter', () => {
    const line = calibrate({
      rule: 'drawn',
      blankSd: null,
      standards: [
        [1, 12],
        [2, 19],
        [4, 41],
      ].map(([ironUg, signal]) => ({ ironUg, signal })),
    });
    // Sxy = 46, Sxx = 14/3 and Syy = 458.
    const slope = 69 / 7;
    const squares = 458 - (46 * 69) / 7;
    const expected = [slope, 1, 1 - squares / 458, (3.3 * Math.sqrt(squares)) / slope];
    expect([line.slopePerUg, line.intercept, line.rSquared, line.detectionLimitUg]).toEqual(
      expected.map((value) => expect.closeTo(value, 9)),
    );
  });

  test('has no R² for two standards, and passes through zero for one', () => {
    expect(measure(IRON_IMAGE, SQUARES.slice(1)).calibration.rSquared).toBeNull();
    expect(measure(IRON_IMAGE, SQUARES.slice(2)).calibration).toMatchObject({
      throughZero: true,
      slopePerUg: 80,
      intercept: 0,
    });
  });

  const withMasses = (masses) => SQUARES.map((square, nth) => ({ ...square, knownIronUg: masses[nth] ?? null }));

  test.each([
    ['nothing', SQUARES, []],
    ['a curve', withMasses([1, 3.5, 4]), [/not linear/, /Tumour: below the detection limit/]],
    ['a falling line', withMasses([4, 2, 1]), [/no calibration/]],
    [
      'an empty sample',
      [...SQUARES, BACKGROUND, regionOf('Empty', [12, 0], [13, 9])],
      [/Empty: below the detection limit/],
    ],
    ['an overlap', [...SQUARES, { ...SQUARES[3], name: 'Twin' }], [/Tumour, Twin: these regions overlap/]],
    ['a region off the image', [...SQUARES, regionOf('Off', [50, 0], [60, 9])], [/Off: it holds no pixel/]],
  ])('warns of %s', (_, regions, patterns) => {
    expect(measure(IRON_IMAGE, regions).warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
  });

  test('warns of a threshold region that is not the size of the standards', () => {
    const image = spots(
      [40, 120],
      [
        { at: [20, 20], fwhm: 6 },
        { at: [20, 50], fwhm: 6 },
        { at: [20, 90], fwhm: 14 },
      ],
    );
    const regions = [
      grown([20, 20], HALF, { role: 'standard', knownIronUg: 1 }),
      grown([20, 50], HALF, { name: 'Same' }),
      grown([20, 90], HALF, { name: 'Large' }),
    ];
    expect(measure(image, regions).warnings.filter((warning) => /size/.test(warning))).toEqual([
      expect.stringMatching(/^Large: not the size/),
    ]);
  });

  test('warns on a non-linear result', () => {
    expect(measure(IRON_IMAGE, SQUARES)).toMatchObject({ label: 'Reconstruction', warnings: [] });
    expect(measurementsOf({ pocs: IRON_IMAGE }, SQUARES).quantification.warnings[0]).toContain('POCS is non-linear');
  });
});
