import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CancelledError, InputError } from '../../../src/core/errors.ts';
import { createImage, pixelCount, statisticsOf, withData } from '../../../src/core/image/image.ts';
import { transposeImage } from '../../../src/core/image/planes.ts';
import { ENGINES, randomValues, relativeError } from '../engine/engines.ts';
import { centreOf, CLASSIC_METHODS, gaussian, gaussianPsf, imageOf, peakIndexOf, run } from './scenes.ts';

const spacing = (shape) => ({ spacingMm: shape.map((_, axis) => 0.5 - 0.1 * axis) });

/** With a little noise, without which the phase at high frequencies would be nothing but rounding. */
function blob(shape) {
  const clean = gaussian(
    shape,
    shape.map((length) => 0.45 * length),
    2.5,
    spacing(shape),
  );
  const noise = randomValues(clean.data.length, 9);
  return withData(
    clean,
    clean.data.map((value, i) => value + 0.01 * noise[i]),
  );
}

const FEW = { iterations: 12 };
const FIXED = { ...FEW, nsr: 1e-3 };

describe.each(CLASSIC_METHODS)('%s', (method) => {
  test.each([
    [
      [32, 40],
      [15, 15],
    ],
    [
      [33, 41],
      [15, 15],
    ],
    [
      [32, 41],
      [16, 14],
    ],
    [
      [33, 40],
      [15, 16],
    ],
    [
      [20, 21, 22],
      [11, 12, 13],
    ],
    [
      [21, 20, 23],
      [12, 11, 12],
    ],
  ])('moves no point source in %j, with a PSF of %j', (shape, psfShape) => {
    const source = shape.map((length, axis) => (length >> 1) + axis - 1);
    for (const edges of ['fade', 'periodic']) {
      const psf = gaussianPsf(psfShape, 1.3);
      const { image } = run(gaussian(shape, source, 1.3), method, { ...FEW, edges, nsr: 1e-3 }, { psf });
      expect(peakIndexOf(image)).toEqual(source);
      centreOf(image).forEach((at, axis) => expect(at).toBeCloseTo(source[axis], 2));
      expect(statisticsOf(image.data).max).toBeGreaterThan(1.01);
    }
  });

  test.each([[[32, 40]], [[33, 41]], [[16, 17, 18]]])('moves no point source in %j with the model PSF', (shape) => {
    const source = shape.map((length) => length >> 1);
    const { image } = run(gaussian(shape, source, 1.5, spacing(shape)), method, { ...FEW, nsr: 1e-2 });
    centreOf(image).forEach((at, axis) => expect(at).toBeCloseTo(source[axis], 1));
  });

  test.each([1e-30, 1e-12, 5, 1e9, 1e30])('treats values near %d like values near 1', (factor) => {
    for (const scan of [blob([24, 31]), blob([10, 11, 12])]) {
      const scaled = run(
        withData(
          scan,
          scan.data.map((value) => value * factor),
        ),
        method,
        FEW,
      ).image.data;
      const back = scaled.map((value) => value / factor);
      expect(relativeError(back, run(scan, method, FEW).image.data)).toBeLessThan(1e-4);
    }
  });

  test('gives the transposed result for a transposed scan', () => {
    const scan = blob([24, 31]);
    const expected = transposeImage(run(scan, method, FIXED).image);
    expect(relativeError(run(transposeImage(scan), method, FIXED).image.data, expected.data)).toBeLessThan(1e-4);
  });

  test.each([[[24, 31]], [[1, 50]], [[9, 10, 13]]])('gives the same on both engines for %j', (shape) => {
    const [expected, actual] = ENGINES.map((engine) => run(blob(shape), method, FEW, { engine }).image.data);
    expect(relativeError(actual, expected)).toBeLessThan(1e-4);
  });

  test('gives finite values for any small image, and leaves the input alone', () => {
    const shapes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 3 });
    fc.assert(
      fc.property(shapes, fc.nat(), fc.constantFrom('fade', 'periodic'), (shape, seed, edges) => {
        const data = randomValues(pixelCount(shape), seed).fill(1, 0, 1);
        const scan = createImage(data.slice(), shape, spacing(shape));
        const { image } = run(scan, method, { ...FEW, edges });
        expect(image.shape).toEqual(shape);
        expect(image.data.every(Number.isFinite)).toBe(true);
        expect(scan.data).toEqual(data);
      }),
      { seed: 4, numRuns: 60 },
    );
  });

  test.each([
    [NaN, /NaN or infinite/],
    [Infinity, /NaN or infinite/],
    [0, /every pixel is zero/],
    [-1, /no pixel is above zero/],
  ])('refuses an image of %d', (value, message) => {
    const attempt = () =>
      run(
        imageOf([8, 8], () => value, spacing([8, 8])),
        method,
      );
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });

  test('stops when its progress callback throws, and runs as before afterwards', () => {
    const before = run(blob([24, 31]), method, FEW).image.data;
    const onProgress = () => {
      throw new CancelledError();
    };
    expect(() => run(blob([24, 31]), method, FEW, { onProgress })).toThrow(CancelledError);
    expect(run(blob([24, 31]), method, FEW).image.data).toEqual(before);
  });
});

test.each(['pocs', 'lucy-richardson'])('a preview of %s is the result of that many iterations', (method) => {
  const previews = [];
  run(blob([24, 31]), method, { iterations: 5 }, { onProgress: ({ current }) => previews.push(current().data) });
  expect(previews).toHaveLength(5);
  expect(relativeError(previews[2], run(blob([24, 31]), method, { iterations: 3 }).image.data)).toBeLessThan(1e-6);
});

test.each([
  ['pocs', { iterations: 0 }, /Iterations must be a whole number from 1/],
  ['pocs', { l1Ratio: 1.5 }, /ratio must be a number from 0.01 to 1/],
  ['wiener', { nsr: -1 }, /Noise-to-signal ratio must be/],
  ['lucy-richardson', { iterations: 2.5 }, /whole number/],
])('%s refuses %j', (method, parameters, message) => {
  expect(() => run(blob([8, 8]), method, parameters)).toThrow(message);
});

test('a scan with no spacing gets POCS, and the others say what they need', () => {
  const scan = gaussian([16, 16], [8, 8], 2);
  expect(run(scan, 'pocs').psf).toBeNull();
  for (const method of ['wiener', 'lucy-richardson']) expect(() => run(scan, method)).toThrow(/Give its spacing/);
});
