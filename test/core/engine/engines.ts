import { portableEngine } from '../../../src/core/engine/portable/engine.ts';
import { loadEngine } from '../../../src/workers/engine.ts';

export const simdEngine = await loadEngine({ threads: 1 });
if (simdEngine.notice) throw new Error(simdEngine.notice);

export const ENGINES = [portableEngine, simdEngine];

/** Seeded values between −0.5 and 0.5. */
export function randomValues(length, seed) {
  let state = seed >>> 0;
  return Float32Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32 - 0.5;
  });
}

/** The largest difference, as a share of the largest expected magnitude. NaN if any value is. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  let error = 0;
  let peak = 0;
  for (let i = 0; i < expected.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    peak = Math.max(peak, Math.abs(expected[i]));
  }
  return error === 0 ? 0 : error / peak;
}

/** Every index of a shape, in row-major order. */
export function indicesOf(shape) {
  return shape.reduce((list, length) => list.flatMap((at) => Array.from({ length }, (_, i) => [...at, i])), [[]]);
}
