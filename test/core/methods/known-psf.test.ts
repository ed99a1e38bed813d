import { describe, expect, test } from 'vitest';
import { withSmoothNoise } from '../../../bench/quality-scanners.ts';
import { blurWith } from '../../../bench/quality-scans.ts';
import { statisticsOf, withData } from '../../../src/core/image/image.ts';
import { psnrDb } from '../../../src/core/image/psnr.ts';
import { ENGINES, randomValues, relativeError, simdEngine } from '../engine/engines.ts';
import { draw, vial } from './auto/scenes.ts';
import { gaussian, gaussianPsf, imageOf, measuredPsf, run } from './scenes.ts';

/** A lopsided kernel, which tells convolution from correlation. Its weights are at offsets −1, 0 and 1. */
const WEIGHTS = [0.1, 0.6, 0.3];
const lopsided = measuredPsf(imageOf([1, 3], ([, column]) => WEIGHTS[column]));
const blur = (values, sign = 1) =>
  values.map((_, i) => WEIGHTS.reduce((sum, w, k) => sum + w * values.at((i - sign * (k - 1)) % values.length), 0));
const row = (values) => imageOf([1, values.length], ([, column]) => values[column]);
const SHARP = [1, 1, 1, 9, 2, 1, 5, 1, 1, 1, 1];

describe.each(ENGINES)('Lucy-Richardson on $name', (engine) => {
  test.each([true, false])('stays finite on an exactly zero background (acceleration %s)', (acceleration) => {
    for (const shape of [
      [40, 48],
      [14, 15, 16],
    ]) {
      const scan = imageOf(shape, (at) => Number(at.every((i) => i >= 6 && i < 9)));
      const psf = gaussianPsf(
        shape.map(() => 5),
        0.8,
      );
      for (const edges of ['fade', 'periodic']) {
        const { data } = run(scan, 'lucy-richardson', { acceleration, edges, iterations: 40 }, { engine, psf }).image;
        const { min, sum } = statisticsOf(data);
        expect(min).toBeGreaterThanOrEqual(0);
        expect(sum / 3 ** shape.length).toBeCloseTo(1, 3);
      }
    }
  });

  test.each([[[17, 24]], [[7, 8, 9]]])('keeps a constant %j image constant with periodic edges', (shape) => {
    const scan = imageOf(shape, () => 3, { spacingMm: shape.map(() => 0.5) });
    for (const acceleration of [true, false]) {
      const { data } = run(scan, 'lucy-richardson', { edges: 'periodic', acceleration }, { engine }).image;
      expect(relativeError(data, scan.data)).toBeLessThan(1e-4);
    }
  });

  test.each([true, false])('follows the equations, worked directly (acceleration %s)', (acceleration) => {
    const scan = blur(SHARP);
    const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
    let estimate = scan.map(
      () =>
        dot(
          scan,
          scan.map(() => 1),
        ) / scan.length,
    );
    let previous = scan;
    const changes = [];
    for (let done = 0; done < 8; done++) {
      const [last, older] = changes;
      const momentum = acceleration && older ? Math.min(Math.max(dot(last, older) / dot(older, older), 0), 1) : 0;
      const ahead = estimate.map((value, i) => Math.max(value + momentum * (value - previous[i]), 0));
      const factors = blur(
        blur(ahead).map((value, i) => scan[i] / value),
        -1,
      );
      [previous, estimate] = [estimate, ahead.map((value, i) => value * factors[i])];
      changes.unshift(estimate.map((value, i) => value - ahead[i]));
    }
    const parameters = { iterations: 8, edges: 'periodic', acceleration };
    const { data } = run(row(scan), 'lucy-richardson', parameters, { engine, psf: lopsided }).image;
    expect(relativeError(data, estimate)).toBeLessThan(1e-4);
  });
});

test.each([
  ['a box', () => 1],
  ['a ring', ([y, x]) => Number(Math.abs(Math.hypot(y - 8, x - 8) - 5) < 1.5)],
])('a computed PSF that is %s, like no formula, is taken as it stands', (_, valueAt) => {
  const kernel = imageOf([17, 17], valueAt);
  const scan = imageOf([48, 48], (at) => (at.every((i) => Math.abs(i - 24) <= 8) ? valueAt(at.map((i) => i - 16)) : 0));
  const { data } = run(scan, 'lucy-richardson', {}, { psf: measuredPsf(kernel) }).image;
  expect(data[24 * 48 + 24] / statisticsOf(scan.data).sum).toBeGreaterThan(0.5);
});

test('Lucy-Richardson says how many pixels were negative', () => {
  const { notices } = run(row([1, -1, 4, -2, 1, 0, 0, 0]), 'lucy-richardson', {}, { psf: lopsided });
  expect(notices).toContain('2 negative pixels (25 %) counted as zero.');
});

describe('Wiener', () => {
  const periodic = (scan, parameters, psf) => run(scan, 'wiener', { edges: 'periodic', ...parameters }, { psf });

  test('undoes a lopsided blur at a ratio of zero', () => {
    expect(relativeError(periodic(row(blur(SHARP)), { nsr: 0 }, lopsided).image.data, SHARP)).toBeLessThan(1e-5);
  });

  test('scales a 3-D wave by H / (H² + NSR)', () => {
    const shape = [24, 25, 26];
    const frequency = [2, 1, 3].map((k, axis) => (2 * Math.PI * k) / shape[axis]);
    const wave = imageOf(shape, (at) => Math.cos(at.reduce((angle, i, axis) => angle + i * frequency[axis], 0)));
    const transfer = Math.exp(-((1.5 * Math.hypot(...frequency)) ** 2) / 2);
    const expected = wave.data.map((value) => (value * transfer) / (transfer ** 2 + 0.05));
    const { data } = periodic(wave, { nsr: 0.05 }, gaussianPsf([21, 21, 21], 1.5)).image;
    expect(relativeError(data, expected)).toBeLessThan(1e-5);
  });

  test('takes a ratio for a PSF with a peak of one as that times (max h)²', () => {
    const expected = periodic(row(SHARP), { nsr: 0.36 }, lopsided).image.data;
    const { data } = periodic(row(SHARP), { nsr: 1, psfScale: 'peak' }, lopsided).image;
    expect(relativeError(data, expected)).toBeLessThan(1e-6);
  });

  test.each([0.01, 0.1, 0.5])('estimates a ratio within 1.5 dB of the best, at a noise of %d', (noise) => {
    const shape = [64, 80];
    const psf = gaussianPsf([31, 31], 3);
    const truth = gaussian(shape, [30, 41], 2.5);
    const blurred = gaussian(shape, [30, 41], Math.hypot(2.5, 3));
    const jitter = randomValues(truth.data.length, 5);
    const scan = withData(
      truth,
      blurred.data.map((value, i) => value + noise * jitter[i]),
    );
    const score = (nsr) => psnrDb(run(scan, 'wiener', { nsr }, { psf }).image, truth);
    const best = Math.max(...[1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3].map(score));
    expect(score(null)).toBeGreaterThan(best - 1.5);
  });
});

test('Wiener’s estimated ratio allows for smooth noise', () => {
  const truth = draw([vial([0, 0], 1, 5)], [100, 120]);
  const model = { family: 'isotropic', driveAxis: 1, scalePx: [2, 2] };
  const scan = withSmoothNoise(blurWith(simdEngine, truth, model), 0.004, 2, 1);
  const dbAt = (nsr) => psnrDb(run(scan, 'wiener', { nsr }, { psf: { kind: 'fitted', model } }).image, truth);
  expect(dbAt(null)).toBeGreaterThan(Math.max(...[1e-6, 1e-5, 1e-4, 1e-3, 1e-2].map(dbAt)) - 3);
});
