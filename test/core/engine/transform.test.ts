import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FILTER_RULES, withWorkspace } from '../../../src/core/engine/engine.ts';
import { fastSize } from '../../../src/core/engine/sizes.ts';
import { pixelCount } from '../../../src/core/image/image.ts';
import { ENGINES, indicesOf, randomValues, relativeError } from './engines.ts';

const lengths = (max, count) => fc.array(fc.integer({ min: 1, max }), { minLength: count, maxLength: count });
const smallShapes = fc.oneof(lengths(20, 2), lengths(7, 3));

function directDft(values, shape, frequency) {
  const bin = [0, 0];
  indicesOf(shape).forEach((at, index) => {
    const angle = -2 * Math.PI * at.reduce((turns, i, axis) => turns + (i * frequency[axis]) / shape[axis], 0);
    bin[0] += values[index] * Math.cos(angle);
    bin[1] += values[index] * Math.sin(angle);
  });
  return bin;
}

const keptFrequencies = (shape) => indicesOf([...shape.slice(0, -1), (shape.at(-1) >> 1) + 1]);

function expectDirectDft(workspace, shape, seed, frequencies) {
  const values = randomValues(pixelCount(shape), seed);
  const spectrum = workspace.transform(values, shape);
  const bins = frequencies.flatMap((k) => [spectrum.re[spectrum.indexOf(k)], spectrum.im[spectrum.indexOf(k)]]);
  const expected = frequencies.flatMap((k) => directDft(values, shape, k));
  expect(relativeError(bins, expected)).toBeLessThan(5e-6);
  const back = new Float32Array(values.length);
  workspace.inverse(spectrum, back);
  expect(relativeError(back, values)).toBeLessThan(5e-6);
}

describe.each(ENGINES)('$name', (engine) => {
  test('matches a direct DFT and undoes it, for any shape', () => {
    fc.assert(
      fc.property(smallShapes, fc.nat(), (shape, seed) =>
        withWorkspace(engine, (workspace) => expectDirectDft(workspace, shape, seed, keptFrequencies(shape))),
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  test.each([
    [[2, 8100]],
    [[405, 9]],
    [[3, 4001]],
    [[1, 2048]],
    [[1000, 2]],
    [[128, 3, 5]],
    [[2, 125, 16]],
    [[2, 64, 17]],
  ])('matches a direct DFT along the long lines of %j', (shape) => {
    const frequencies = keptFrequencies(shape);
    const some = frequencies.filter((_, index) => index % Math.ceil(frequencies.length / 11) === 0);
    withWorkspace(engine, (workspace) => expectDirectDft(workspace, shape, 7, [...some, frequencies.at(-1)]));
  });

  test.each(['convolve', 'correlate'])('%s equals the direct sum over a zero-padded array', (rule) => {
    fc.assert(
      fc.property(smallShapes, lengths(5, 3), fc.nat(), (shape, margins, seed) => {
        const padded = shape.map((length, axis) => length + margins[axis] - 1);
        const input = randomValues(pixelCount(shape), seed);
        const kernel = randomValues(pixelCount(padded), seed + 1);
        const sign = rule === 'convolve' ? 1 : -1;
        const indices = indicesOf(shape);
        const offset = (to, from) =>
          padded.reduce((at, n, axis) => at * n + ((sign * (to[axis] - from[axis]) + n) % n), 0);
        const expected = indices.map((to) =>
          indices.reduce((sum, from, i) => sum + input[i] * kernel[offset(to, from)], 0),
        );
        const output = new Float32Array(input.length);
        withWorkspace(engine, (workspace) =>
          workspace.filter(rule, workspace.transform(kernel, padded), shape, input, output),
        );
        output.forEach((value, i) => expect(Math.abs(value - expected[i])).toBeLessThan(1e-5));
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  test('refuses arrays that do not fit the shape', () => {
    withWorkspace(engine, (workspace) => {
      const spectrum = workspace.transform(new Float32Array(12), [3, 4]);
      const wide = new Float32Array(15);
      expect(() => workspace.transform(wide, [3, 4])).toThrow(RangeError);
      expect(() => workspace.filter('convolve', spectrum, [3, 5], wide, wide)).toThrow(RangeError);
    });
  });
});

test.each(FILTER_RULES)('both engines agree on the rule %s', (rule) => {
  fc.assert(
    fc.property(fc.oneof(lengths(70, 2), lengths(14, 3)), fc.nat(), (shape, seed) => {
      const padded = shape.map((length) => fastSize(2 * length - 1));
      const [expected, actual] = ENGINES.map((engine) =>
        withWorkspace(engine, (workspace) => {
          const values = randomValues(pixelCount(shape), seed);
          workspace.filter(
            rule,
            workspace.transform(randomValues(pixelCount(padded), seed + 1), padded),
            shape,
            values,
            values,
          );
          return values;
        }),
      );
      expect(relativeError(actual, expected)).toBeLessThan(2e-5);
    }),
    { seed: 3, numRuns: 25 },
  );
});

test('a fast size is the next with no prime factor above 5', () => {
  expect([1, 7, 401, 8001, 512, 511].map(fastSize)).toEqual([1, 8, 405, 8100, 512, 512]);
});
