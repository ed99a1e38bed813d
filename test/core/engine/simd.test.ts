import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withWorkspace } from '../../../src/core/engine/engine.ts';
import { InputError } from '../../../src/core/errors.ts';
import { createImage, pixelCount } from '../../../src/core/image/image.ts';
import { checkFitsEngine } from '../../../src/core/methods/memory.ts';
import { loadEngine } from '../../../src/workers/engine.ts';
import { scratchFolder } from '../../support/cli.ts';
import { CLASSIC_METHODS, gaussian, run } from '../methods/scenes.ts';
import { ENGINES, randomValues, relativeError, simdEngine } from './engines.ts';

const STEPS = {
  sumOfMagnitudes: (workspace, [a]) => [workspace.sumOfMagnitudes(a)],
  multiply: (workspace, [a, b]) => workspace.multiply(a, b),
  shrink: (workspace, [a]) => workspace.shrink(a, 0.1, 3),
  divideInto: (workspace, [a, b]) => workspace.divideInto(a, b, 0.01),
  extrapolate: (workspace, [a, b]) => workspace.extrapolate(a, b, 0.7),
  largest: (workspace, [a]) => [workspace.largest(a)],
  dot: (workspace, [a, b]) => [workspace.dot(a, b)],
  combine: (workspace, [a, b, c]) => workspace.combine(a, 0.3, b, -2, c),
  ascendL1Dual: (workspace, [a, b, c]) => workspace.ascendL1Dual(a, b, { scale: 0.5, weights: b, relaxation: 1.5 }, c),
  correct: (workspace, [a, b, c]) => workspace.correct(a, b, c),
};

const gridWith = (shape) => ({ shape, axes: [], driveAxis: shape.length - 1, spacingMm: null });

test.each(Object.keys(STEPS))('both engines agree on the step %s, at any length', (step) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3000 }), fc.nat(), (length, seed) => {
      const [expected, actual] = ENGINES.map((engine) =>
        withWorkspace(engine, (workspace) => {
          const arrays = [0, 1, 2].map(() => workspace.array(length));
          arrays.forEach((array, i) => array.set(randomValues(length, seed + i)));
          const sums = STEPS[step](workspace, arrays) ?? [];
          // The last sum shows whether the step left anything in the padding after the array.
          return [...arrays.map((array) => array.slice()), [1, ...sums, workspace.sumOfMagnitudes(arrays[0])]];
        }),
      );
      actual.forEach((values, i) => expect(relativeError(values, expected[i])).toBeLessThan(1e-5));
    }),
    { seed: 5, numRuns: 20 },
  );
});

describe.each(CLASSIC_METHODS)('the thread count does not change a bit of %s', (method) => {
  test.each([[[301, 400]], [[30, 33, 40]]])('on %j', async (shape) => {
    const scan = createImage(randomValues(pixelCount(shape), 1), shape, { spacingMm: shape.map(() => 0.3) });
    const bytesOn = (engine) => Buffer.from(run(scan, method, { iterations: 8 }, { engine }).image.data.buffer);
    const expected = bytesOn(simdEngine);
    for (const threads of [2, 3]) expect(bytesOn(await loadEngine({ threads })).equals(expected)).toBe(true);
  });
});

describe('the engine’s memory', () => {
  test('is zeroed when it is used again, and spares the arrays of another open workspace', () => {
    withWorkspace(simdEngine, (outer) => {
      const kept = outer.array(100).fill(7);
      withWorkspace(simdEngine, (inner) => inner.array(1000).fill(1));
      outer.release(outer.array(50).fill(2));
      expect(outer.sumOfMagnitudes(outer.array(2000))).toBe(0);
      outer.array(30_000_000);
      expect(outer.sumOfMagnitudes(kept)).toBe(700);
    });
  });

  test('refuses more than it can address, and works afterwards', () => {
    withWorkspace(simdEngine, (workspace) => {
      expect(() => workspace.array(2 ** 31)).toThrow(InputError);
      expect(workspace.sumOfMagnitudes(workspace.array(3).fill(2))).toBe(6);
    });
  });

  test.each(CLASSIC_METHODS)('gives the same %s above 2 GB, where a signed address would be negative', (method) => {
    for (const shape of [
      [21, 34],
      [9, 11, 13],
    ]) {
      const scan = createImage(randomValues(pixelCount(shape), 1), shape, { spacingMm: shape.map(() => 0.3) });
      const resultOf = () => run(scan, method, { iterations: 3 }).image.data;
      const expected = resultOf();
      withWorkspace(simdEngine, (workspace) => {
        workspace.array(0.6e9);
        expect(resultOf()).toEqual(expected);
      });
    }
  });

  test.each(CLASSIC_METHODS)('holds %s at 256³ and at 4001², and a larger run is refused beforehand', (method) => {
    const request = { method, parameters: {} };
    for (const shape of [
      [256, 256, 256],
      [4001, 4001],
    ])
      expect(() => checkFitsEngine(gridWith(shape), request)).not.toThrow();
    expect(() => checkFitsEngine(gridWith([400, 400, 400]), request)).toThrow(/slice by slice/);
    expect(() => checkFitsEngine(gridWith([400, 400, 400]), { ...request, sliceBySlice: true })).not.toThrow();
  });

  test('refuses a step on an array from elsewhere', () => {
    withWorkspace(simdEngine, (workspace) => {
      expect(() => workspace.shrink(new Float32Array(4), 0, 1)).toThrow(/does not belong/);
    });
  });
});

test('missing or damaged kernels give the fft.js engine, and the result says so', async () => {
  const [missing, damaged] = ['missing', 'damaged'].map((name) => join(scratchFolder(), `${name}.wasm`));
  writeFileSync(damaged, 'not WebAssembly');
  for (const kernelsPath of [missing, damaged]) {
    const engine = await loadEngine({ kernelsPath });
    expect(engine.name).toBe('fft.js');
    expect(run(gaussian([8, 8], [4, 4], 1), 'pocs', {}, { engine }).notices.join()).toMatch(/slower fft\.js engine/);
  }
});
