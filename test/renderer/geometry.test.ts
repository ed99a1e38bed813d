import fc from 'fast-check';
import { expect, it } from 'vitest';
import { extractPlane, transposeImage } from '../../src/core/image/planes.ts';
import { transposeMark } from '../../src/core/study/geometry.ts';
import { parseNumber } from '../../src/core/typed-number.ts';
import { arrange } from '../../src/renderer/features/panes/arrangement.ts';
import { cellMeans } from '../../src/renderer/features/stage/tile.ts';
import { projectionOf, toPoint, toSpot, zoomedAt } from '../../src/renderer/state/view/projection.ts';
import { imageOf } from './scenes.ts';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const pair = (part) => fc.tuple(part, part);

it('keeps the pixel under the mouse in place while it zooms in', () => {
  const size = { width: 640, height: 400 };
  const camera = { zoom: 1, centre: [0.5, 0.5] };
  const property = fc.property(
    pair(fc.integer({ min: 2, max: 4001 })),
    pair(between(0.01, 5)),
    pair(between(0, 1)),
    between(1, 50),
    (shape, spacingMm, shares, factor) => {
      const grid = { shape, spacingMm };
      const point = shares.map((share, axis) => share * (shape[axis] - 1));
      const before = projectionOf(grid, camera, size);
      const spot = toSpot(before, point);
      toPoint(projectionOf(grid, zoomedAt(camera, before, spot, factor), size), spot).forEach((index, axis) =>
        expect(index).toBeCloseTo(point[axis], 5),
      );
    },
  );
  fc.assert(property, { seed: 1 });
});

it('keeps an annotation on its own voxel through a transpose, in every plane', () => {
  const volume = imageOf([4, 5, 6], null, (slice, row, column) => 100 * slice + 10 * row + column);
  const valueAt = (image, { plane, at: [row, column] }) => {
    const { data, shape } = extractPlane(image, plane);
    return data[row * shape[1] + column];
  };
  for (const axis of [0, 1, 2]) {
    const text = { kind: 'text', plane: { axis, index: 1 }, at: [2, 3] };
    expect(valueAt(transposeImage(volume), transposeMark(text))).toBe(valueAt(volume, text));
  }
});

it('averages the pixels that share a screen pixel, also at the border', () => {
  const ramp = imageOf([1, 5], null, (_, column) => column);
  expect([...cellMeans(ramp, { first: [0, 0], stride: [1, 2], cells: [1, 3] })]).toEqual([0.5, 2.5, 4]);
});

it('lays square scans out in a grid, and long, thin ones in rows', () => {
  const size = { width: 734, height: 484 };
  expect(arrange('fit', 4, [40, 40], size)).toEqual({ columns: 2, isBeside: false });
  expect(arrange('fit', 6, [9, 110], size).columns).toBe(1);
});

it('reads a decimal comma, but does not guess at one that may group thousands', () => {
  expect(['0,125', '1,5', ' −2e-3', ''].map((text) => parseNumber(text).value)).toEqual([0.125, 1.5, -0.002, null]);
  for (const text of ['1,000', '1.2.3', '0x10', '1e999']) expect(parseNumber(text)).toHaveProperty('problem');
});
