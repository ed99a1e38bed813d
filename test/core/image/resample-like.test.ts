import { sum } from 'd3-array';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { affineFrom } from '../../../src/core/image/affine.ts';
import { createImage } from '../../../src/core/image/image.ts';
import { resampleLike, shareOutside } from '../../../src/core/image/resample-like.ts';

const SIDE = 120;
const placed = (shape, row, column, origin) =>
  createImage(new Float32Array(shape[0] * shape[1]), shape, {
    affineLps: affineFrom([[0, 0, 1], row, column], origin),
  });

function speckAt(row, column) {
  const image = placed([SIDE, SIDE], [0, 1, 0], [1, 0, 0], [0, 0, 0]);
  image.data[row * SIDE + column] = 1;
  return image;
}

/** A grid of this step and turn about the middle of the specks' own. */
function gridOf(step, angle, count) {
  const row = [-step * Math.sin(angle), step * Math.cos(angle), 0];
  const column = [step * Math.cos(angle), step * Math.sin(angle), 0];
  const origin = [0, 1].map((axis) => SIDE / 2 - ((count - 1) / 2) * (row[axis] + column[axis]));
  return placed([count, count], row, column, [...origin, 0]);
}

const place = fc.integer({ min: 50, max: 70 });
const steps = fc.double({ min: 1.1, max: 25, noNaN: true });

it.each([
  ['parallel to it, exactly', fc.integer({ min: 0, max: 3 }).map((turns) => (turns * Math.PI) / 2), 1e-5],
  ['turned against it, to within a fifth', fc.double({ min: 0.1, max: 1.4, noNaN: true }), 0.2],
])('a speck keeps its signal on any coarser grid that is %s', (_, angles, tolerance) => {
  const keepsSignal = fc.property(place, place, steps, angles, (row, column, step, angle) => {
    const { image } = resampleLike(speckAt(row, column), gridOf(step, angle, Math.ceil(60 / step)));
    expect(Math.abs(sum(image.data) * step ** 2 - 1)).toBeLessThan(tolerance);
  });
  fc.assert(keepsSignal, { seed: 1, numRuns: 200 });
});

it('gives the share of all frames’ signal that a grid leaves out', () => {
  const frames = [speckAt(60, 60), speckAt(60, 69), speckAt(60, 71), speckAt(3, 60)];
  expect(shareOutside(frames, gridOf(4, 0, 5))).toBe(0.5);
});
