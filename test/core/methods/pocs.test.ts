import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withWorkspace } from '../../../src/core/engine/engine.ts';
import { statisticsOf, withData } from '../../../src/core/image/image.ts';
import { cosineTaper, extend, extendedShape, gaussianTaper } from '../../../src/core/methods/extend.ts';
import { l1Threshold } from '../../../src/core/methods/pocs/l1-threshold.ts';
import { fadeLikePsf } from '../../../src/core/methods/pocs/psf-fade.ts';
import { totalVariationProjection } from '../../../src/core/methods/pocs/total-variation.ts';
import { waveletProjection } from '../../../src/core/methods/pocs/wavelet.ts';
import { ENGINES, randomValues, relativeError, simdEngine } from '../engine/engines.ts';
import { centreOf, gaussian, gaussianPsf, imageOf, run } from './scenes.ts';

const sumOf = (values) => statisticsOf(values).sum;
const scaled = (image, factor) =>
  withData(
    image,
    image.data.map((value) => value * factor),
  );

function noisyBlob(shape) {
  const clean = gaussian(
    shape,
    shape.map((length) => length >> 1),
    2.5,
    { spacingMm: shape.map(() => 0.4) },
  );
  const noise = randomValues(clean.data.length, 3);
  return withData(
    clean,
    clean.data.map((value, i) => value + 0.02 * noise[i]),
  );
}

test('the extension replicates the border under cos², and leaves the field of view alone', () => {
  const extended = extend(Float32Array.of(4, 1, 1, 8), [1, 4], cosineTaper, new Float32Array(8));
  expect(relativeError(extended, [4, 1, 1, 8, 6, 2, 1, 3])).toBeLessThan(1e-7);
  expect(extendedShape([201, 4001])).toEqual([405, 8100]);
});

test('the paper’s Gaussian mask halves the border', () => {
  expect([-0.5, 49.5, 99.5].map((position) => gaussianTaper(position, 100).toFixed(4))).toEqual([
    '0.5000',
    '1.0000',
    '0.5000',
  ]);
});

test('one iteration subtracts (1 − ρ)·mean|c|, and keeps the sum of the positive pixels', () => {
  const scan = imageOf([1, 4], ([, column]) => [6, 3, -2, 1][column]);
  const { data } = run(scan, 'pocs', { iterations: 1, l1Ratio: 0.5 }).image;
  expect(relativeError(data, [7.5, 2.5, 0, 0])).toBeLessThan(1e-6);
});

test('a long, strong run neither underflows nor loses signal', () => {
  const scan = noisyBlob([16, 20]);
  const { data } = run(scan, 'pocs', { iterations: 3000, l1Ratio: 0.3 }).image;
  expect(sumOf(data) / sumOf(scan.data.map((value) => Math.max(value, 0)))).toBeCloseTo(1, 4);
});

describe('the extensions', () => {
  test.each([
    { totalVariation: 0.3 },
    { wavelet: 0.3 },
    { l1Projection: 'exact' },
    { phaseProjection: 'orthogonal' },
    { start: 'wiener' },
    { taper: 'psf' },
    { taper: 'gaussian' },
    { adaptiveBound: true },
  ])('%j changes the result, scales with the input and moves nothing, in 2-D and 3-D', (option) => {
    for (const shape of [
      [25, 30],
      [14, 15, 16],
    ]) {
      const scan = noisyBlob(shape);
      const { image } = run(scan, 'pocs', { iterations: 10, ...option });
      expect(relativeError(image.data, run(scan, 'pocs', { iterations: 10 }).image.data)).toBeGreaterThan(1e-3);
      const tiny = run(scaled(scan, 1e-12), 'pocs', { iterations: 10, ...option }).image;
      expect(relativeError(tiny.data, scaled(image, 1e-12).data)).toBeLessThan(1e-3);
      centreOf(image).forEach((at, axis) => expect(Math.abs(at - (shape[axis] >> 1))).toBeLessThan(0.1));
    }
  });

  test('the exact projection lands on the ℓ1 ball, and the adaptive one where λ is the mean that is left', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 2, max: 200 }),
        fc.nat(),
        fc.integer({ min: 1, max: 99 }),
        (size, seed, percent) => {
          const values = randomValues(size, seed).map(Math.abs);
          const mean = sumOf(values) / size;
          const meanAfter = (threshold) => sumOf(values.map((value) => Math.max(value - threshold, 0))) / size;
          const exact = l1Threshold(values, mean, size, { l1Projection: 'exact', l1Ratio: percent / 100 });
          expect(meanAfter(exact) / mean).toBeCloseTo(percent / 100, 4);
          const adaptive = l1Threshold(values, mean, size, { adaptiveBound: true });
          expect(meanAfter(adaptive)).toBeCloseTo(adaptive, 5);
        },
      ),
      { seed: 6, numRuns: 50 },
    );
  });

  test.each(ENGINES)('the orthogonal projection drops what opposes the phase, on $name', (engine) => {
    const wave = (k, shift) => Float32Array.from({ length: 8 }, (_, i) => Math.cos((Math.PI * k * i) / 4 + shift));
    const mix = (a, b) => a.map((value, i) => value + b[i]);
    const values = mix(wave(1, Math.PI / 3), wave(2, Math.PI));
    withWorkspace(engine, (workspace) => {
      const zeroPhase = workspace.transform(Float32Array.of(1, 0, 0, 0, 0, 0, 0, 0), [1, 8]);
      const result = new Float32Array(8);
      workspace.filter('project-phase', zeroPhase, [1, 8], values, result);
      expect(
        relativeError(
          result,
          wave(1, 0).map((value) => value / 2),
        ),
      ).toBeLessThan(1e-6);
      workspace.filter('replace-phase', zeroPhase, [1, 8], values, result);
      expect(relativeError(result, mix(wave(1, 0), wave(2, 0)))).toBeLessThan(1e-6);
    });
  });

  test.each([0, 1, 2])('total variation lowers a step along axis %d by μ over its length', (axis) => {
    const step = imageOf([4, 4, 4], (at) => (at[axis] < 2 ? 1 : 3));
    const values = withWorkspace(simdEngine, (workspace) => {
      const c = workspace.array(step.data.length);
      c.set(step.data);
      totalVariationProjection(workspace, step.shape, 300)(c, 0.2);
      return c.slice();
    });
    expect(
      relativeError(
        values,
        step.data.map((value) => (value === 1 ? 1.1 : 2.9)),
      ),
    ).toBeLessThan(1e-4);
  });

  test('the wavelet step keeps the sum, flattens noise and barely touches a strong edge', () => {
    const clean = imageOf([16, 32], ([, column]) => (column < 16 ? 1 : 11));
    const noise = randomValues(clean.data.length, 2);
    const values = clean.data.map((value, i) => value + noise[i]);
    const error = () => sumOf(values.map((value, i) => (value - clean.data[i]) ** 2));
    const sum = sumOf(values);
    const before = error();
    waveletProjection(clean.shape, 0.1)(values);
    expect(sumOf(values)).toBeCloseTo(sum, 2);
    expect(error()).toBeLessThan(before / 4);
  });

  test('a known PSF fades the border as it would blur it, and leaves the scan alone', () => {
    const scan = imageOf([1, 40], () => 1);
    withWorkspace(simdEngine, (workspace) => {
      const extended = workspace.array(80);
      fadeLikePsf(workspace, scan, gaussianPsf([1, 21], 2), extended);
      expect(relativeError(extended.slice(0, 40), scan.data)).toBeLessThan(1e-6);
      // Φ(−0.25) / Φ(0.25), under the cosine taper.
      expect(extended[40]).toBeCloseTo((0.4013 / 0.5987) * cosineTaper(40, 40), 2);
      expect(Math.abs(extended[50])).toBeLessThan(1e-5);
    });
  });

  test('a drawn support holds all of the result, and one with no tracer is refused', () => {
    const scan = noisyBlob([20, 24]);
    const support = Uint8Array.from(imageOf(scan.shape, ([, column]) => Number(column > 9)).data);
    const { data } = run(scan, 'pocs', {}, { support }).image;
    expect(data.some((value, i) => value !== 0 && !support[i])).toBe(false);
    expect(sumOf(data)).toBeGreaterThan(0.9 * sumOf(scan.data));
    expect(() => run(scan, 'pocs', {}, { support: support.map(() => 0) })).toThrow(/holds no positive pixel/);
  });

  test('a run stops once it has settled, with the result of that many iterations', () => {
    const { image, facts } = run(noisyBlob([20, 24]), 'pocs', { iterations: 1000, tolerance: 0.002 });
    const iterations = Number(/^after (\d+) iterations$/.exec(facts[0].value)[1]);
    expect(iterations).toBeGreaterThan(2);
    expect(image.data).toEqual(run(noisyBlob([20, 24]), 'pocs', { iterations }).image.data);
  });
});
