import { deviation, mean, range } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { portableEngine } from '../../../src/core/engine/portable/engine.ts';
import { noiseByAxis, noiseSd } from '../../../src/core/noise/along-line.ts';
import { PAPER_VIALS } from '../../../src/core/scanner/examples.ts';
import { simulate } from '../../../src/core/scanner/simulate/simulate.ts';
import { imageOf, lineOf, mapped, normals, peaksOf, spots, tableOf, withNoise } from './scenes.ts';

const dilution = (shape, fwhm, form) =>
  spots(
    shape,
    [1, 0.5, 0.1].map((height, nth) => ({ at: [shape[0] >> 1, (shape[1] * (nth + 1)) / 4 + 0.3], fwhm, height })),
    { form },
  );

describe('the noise estimate', () => {
  test.each([0, 1, 3])('finds noise blurred by %i px between the vials', (blur) => {
    const [, along] = noiseByAxis(withNoise(dilution([64, 400], 20, 'gaussian'), 0.01, 1, blur));
    expect(Math.abs(noiseSd(along) / 0.01 - 1)).toBeLessThan(0.2);
  });

  test('does not take the tails of Lorentzian peaks for noise', () => {
    const [, along] = noiseByAxis(withNoise(dilution([9, 600], 40, 'lorentzian'), 0.003, 1));
    expect(Math.abs(noiseSd(along) / 0.003 - 1)).toBeLessThan(0.15);
  });
});

describe('noise adds no peak, and a vial at a tenth of the brightest is found', () => {
  const NOISES = {
    white: (image, seed) => withNoise(image, 0.02, seed),
    correlated: (image, seed) => withNoise(image, 0.005, seed, 1),
    magnitude: (image, seed) => mapped(withNoise(image, 0.02, seed), Math.abs),
    clipped: (image, seed) => mapped(withNoise(image, 0.02, seed), (value) => Math.max(0, value)),
    rounded: (image, seed) => mapped(withNoise(image, 0.004, seed), (value) => Math.round(100 * value)),
    counted: (image, seed, draw = normals(seed)) =>
      mapped(image, (value) => Math.round(400 * value + 20 * Math.sqrt(value) * draw())),
  };

  test.each(Object.keys(NOISES))('in %s noise', (kind) => {
    for (const image of [dilution([1, 200], 10, 'gaussian'), dilution([9, 600], 40, 'lorentzian')]) {
      const counts = range(15).map((seed) => peaksOf(NOISES[kind](image, seed)).length);
      expect(counts).toEqual(counts.map(() => 3));
    }
  });

  test.each([1, 1.5, 2, 3])('peaks %d px wide are not taken for noise', (fwhm) => {
    const list = range(12).map((nth) => ({ at: [0, 10 + 17.3 * nth], fwhm, height: 1 - 0.04 * nth }));
    expect(peaksOf(spots([1, 215], list))).toHaveLength(12);
  });

  test.each([
    [5, 1.8],
    [10, 1.7],
    [2.5, 2],
  ])('a line crowded with peaks %d px wide is not taken for noise', (fwhm, gap) => {
    const list = [1, 0.5, 0.8, 0.4, 0.9, 0.6, 0.7].map((height, nth) => ({
      at: [0, fwhm * (1 + gap * nth)],
      fwhm,
      height,
    }));
    const { data } = spots([1, Math.ceil(fwhm * (2 + 6 * gap))], list);
    for (const rows of [1, 21])
      expect(peaksOf(imageOf([rows, data.length], (_, column) => data[column]))).toHaveLength(7);
  });

  test('noise alone has a peak on under 1 % of lines', () => {
    const empty = imageOf([1, 300], () => 0);
    expect(range(400).filter((seed) => peaksOf(withNoise(empty, 1, seed)).length > 0).length).toBeLessThan(4);
  });

  test('noise on a top does not split it when the background was set to zero', () => {
    const image = spots(
      [1, 400],
      [100, 300].map((x) => ({ at: [0, x], fwhm: 60 })),
    );
    const counts = range(20).map(
      (seed) =>
        peaksOf(mapped(withNoise(image, 0.03, seed), (v) => (v < 0.15 ? 0 : v))).filter(
          ({ height, status }) => height > 0.5 && status === 'ok',
        ).length,
    );
    expect(counts).toEqual(counts.map(() => 2));
  });
});

describe('the uncertainty is the scatter of repeated measurements', () => {
  test.each([
    ['gaussian', [1, 101], 9.42, 0.01, 0, null],
    ['gaussian', [1, 401], 40, 0.05, 0, null],
    ['lorentzian', [1, 401], 40, 0.003, 0, null],
    ['gaussian', [5, 401], 40, 0.02, 1, null],
    ['gaussian', [41, 41], 8, 0.02, 0, lineOf([0, 3], [40, 37])],
    ['gaussian', [6, 101], 12, 0.02, 0, lineOf([2.5, 0], [2.5, 100])],
  ])('%s on %j, %d px wide, noise %d blurred by %d', (form, shape, fwhm, sd, blur, line) => {
    const clean = spots(shape, [{ at: [shape[0] >> 1, shape[1] >> 1], fwhm }], { form });
    const peaks = range(200).map((seed) => peaksOf(withNoise(clean, sd, seed, blur), line ?? undefined)[0]);
    const widths = peaks.map((peak) => peak.fwhm);
    const ratio = mean(peaks, (peak) => peak.uncertainty) / deviation(widths);
    expect(ratio).toBeGreaterThan(0.8);
    expect(ratio).toBeLessThan(1.25);
    expect(Math.abs(mean(widths) / fwhm - 1)).toBeLessThan(0.015);
  });

  test('on scans from the simulator, whose noise comes through the x-space reconstruction', () => {
    const scans = range(16).map((seed) => simulate({ ...PAPER_VIALS, snrDb: 25, seed }, { engine: portableEngine }));
    const peaks = scans.map(({ scan }) => peaksOf(scan.frames[0]));
    expect(peaks.map(({ length }) => length)).toEqual(peaks.map(() => 3));
    const scatter = mean(range(3), (vial) => deviation(peaks, (row) => row[vial].fwhm));
    const ratio = mean(peaks.flat(), (peak) => peak.uncertainty) / scatter;
    expect(ratio).toBeGreaterThan(0.7);
    expect(ratio).toBeLessThan(1.4);
  });

  test('a result has no uncertainty until it has been resampled', () => {
    const pair = (fwhm, gap) =>
      spots(
        [1, 200],
        [100 - gap, 100 + gap].map((x) => ({ at: [0, x], fwhm })),
      );
    const measure = (gap) =>
      tableOf({ reconstruction: withNoise(pair(20, gap), 0.01, 1), pocs: pair(6, gap) }).rows.map(
        ({ cells }) => cells[0].along,
      );
    const [scan, result] = measure(40);
    expect(scan.uncertainty).toBeGreaterThan(0.05);
    expect(result.uncertainty).toBeNull();
    expect(measure(12)).toMatchObject([{ status: 'merged' }, { fwhm: expect.closeTo(6, 2), uncertainty: null }]);
  });
});
