import { range } from 'd3-array';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findVials } from '../../../src/core/measure/vials/find-vials.ts';
import { imageOf, lineOf, mapped, peaksOf, rowOf, spots, withNoise } from './scenes.ts';

/** The widths on each line that is found. */
function widthsFound(image) {
  return findVials(image).lines.map(({ from, to, plane }) =>
    peaksOf(image, lineOf(from, to, { plane })).map(({ fwhm, status }) => fwhm ?? status),
  );
}

const near = (value, share = 0.03) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share);
const at = (places, fwhm, heights = []) => places.map((place, nth) => ({ at: place, fwhm, height: heights[nth] }));
const dilution = withNoise(
  spots(
    [60, 200],
    at(
      [
        [30, 50],
        [30, 100],
        [30, 150],
      ],
      14,
      [1, 0.5, 0.1],
    ),
  ),
  0.003,
  1,
);

test('a row of vials gets one line along its pixels, from edge to edge', () => {
  expect(findVials(dilution)).toMatchObject({ lines: [{ from: [30, 0], to: [30, 199] }], vials: 3, missed: 0 });
});

test.each([
  [
    'a column',
    spots(
      [200, 40],
      at(
        [
          [50, 20],
          [100, 20],
          [150, 20],
        ],
        12,
      ),
    ),
    [[12, 12, 12]],
  ],
  [
    'a signal',
    spots(
      [1, 200],
      at(
        [
          [0, 50],
          [0, 150],
        ],
        12,
      ),
    ),
    [[12, 12]],
  ],
  ['a box', rowOf([0, 0, 10, 10, 10, 0, 0]), [[3]]],
  [
    'a diagonal',
    spots(
      [128, 128],
      at(
        [
          [30, 98],
          [64, 64],
          [98, 30],
        ],
        10,
      ),
    ),
    [[10, 10, 10]],
  ],
  [
    'a triangle',
    spots(
      [64, 64],
      at(
        [
          [20, 16],
          [20, 46],
          [46, 31],
        ],
        8,
      ),
    ),
    [[8, 8], [8]],
  ],
  [
    '20:1 pixels',
    withNoise(
      spots(
        [41, 1201],
        at(
          [
            [20, 300],
            [20, 900],
          ],
          6,
        ),
        { spacingMm: [1, 0.05] },
      ),
      0.02,
      1,
    ),
    [[6, 6]],
  ],
  ['tiny values', mapped(dilution, (value) => value * 1e-12), [[14, 14, 14]]],
  ['eight bits', mapped(dilution, (value) => Math.round(255 * Math.abs(value))), [[14, 14, 14]]],
  ['a hot pixel', mapped(dilution, (value, index) => (index === 1234 ? 50 : value)), [[14, 14, 14], [1]]],
  ['single pixels', imageOf([21, 61], (row, column) => Number(row === 10 && column % 20 === 10)), [[1, 1, 1]]],
  ['a vessel along the drive axis', imageOf([64, 128], (row) => Math.exp(-((row - 30) ** 2) / 32)), [[9.42]]],
  [
    'twenty in a row',
    spots(
      [9, 1050],
      at(
        range(20).map((nth) => [4, 50 + 50 * nth]),
        16,
      ),
    ),
    [range(20).map(() => 16)],
  ],
  [
    'a rack',
    spots(
      [74, 96],
      at(
        range(12).map((nth) => [15 + 22 * (nth >> 2), 15 + 22 * (nth % 4)]),
        7,
      ),
    ),
    range(3).map(() => [7, 7, 7, 7]),
  ],
])('%s', (_, image, expected) => {
  expect(widthsFound(image)).toEqual(expected.map((widths) => widths.map((width) => near(width))));
});

test('a masked field of view does not turn its noise into vials', () => {
  const noisy = withNoise(
    spots(
      [160, 160],
      at(
        [
          [80, 62],
          [80, 98],
        ],
        12,
      ),
    ),
    0.03,
    1,
  );
  const masked = mapped(noisy, (value, index) => (Math.hypot((index % 160) - 80, index / 160 - 80) < 45 ? value : 0));
  expect(widthsFound(masked)).toEqual([[near(12, 0.06), near(12, 0.06)]]);
});

test('a small vial in a large image is cut through its centre', () => {
  const image = imageOf([600, 1200], (row, column) => Math.exp(-((row - 302) ** 2 + (column - 700) ** 2) / 2));
  expect(findVials(image).lines).toMatchObject([{ from: [302, 0], to: [302, 1199] }]);
});

test('vials at the border are found, and are truncated', () => {
  expect(
    widthsFound(
      spots(
        [40, 120],
        at(
          [
            [20, 1],
            [20, 60],
            [20, 119],
          ],
          12,
        ),
      ),
    ),
  ).toEqual([['truncated', near(12), 'truncated']]);
});

test('a volume gives each vial the slice through its centre', () => {
  const row = spots(
    [40, 16, 16],
    at(
      [
        [8, 6, 9],
        [20, 6, 9],
        [32, 6, 9],
      ],
      4,
    ),
  );
  expect(findVials(row)).toMatchObject({ lines: [{ plane: { axis: 1, index: 6 } }], vials: 3, missed: 0 });
  expect(widthsFound(row)).toEqual([[near(4), near(4), near(4)]]);
  expect(
    findVials(
      spots(
        [24, 24, 24],
        at(
          [
            [6, 6, 6],
            [17, 17, 17],
          ],
          4,
        ),
      ),
    ),
  ).toMatchObject({ lines: [{ plane: { index: 6 } }, { plane: { index: 17 } }], vials: 2, missed: 0 });
});

test('there are none in noise, in a constant or in one pixel', () => {
  const images = [
    [64, 64],
    [9, 600],
    [12, 12, 12],
  ].flatMap((shape) =>
    range(6).map((seed) =>
      withNoise(
        imageOf(shape, () => 0),
        1,
        seed,
      ),
    ),
  );
  for (const image of [...images, imageOf([20, 20], () => 3), imageOf([1, 1], () => 1)])
    expect(findVials(image)).toBeNull();
});

test('each of any scattered vials is measured once', () => {
  const vial = fc.record({
    cell: fc.nat(8),
    down: fc.nat(80),
    across: fc.nat(80),
    height: fc.integer({ min: 2, max: 10 }),
  });
  const check = (vials, seed) => {
    const list = vials.map(({ cell, down, across, height }) => ({
      at: [12 + 28 * Math.floor(cell / 3) + down / 10, 12 + 28 * (cell % 3) + across / 10],
      fwhm: 7,
      height,
    }));
    expect(widthsFound(withNoise(spots([88, 88], list), 0.02, seed)).flat()).toEqual(list.map(() => near(7, 0.05)));
  };
  const vials = fc.uniqueArray(vial, { minLength: 1, maxLength: 6, selector: ({ cell }) => cell });
  fc.assert(fc.property(vials, fc.nat(), check), { seed: 4, numRuns: 40 });
});

test('the strongest row comes first, and faint specks on the border get no line', () => {
  const row = (down, columns, fwhm, height) => columns.map((column) => ({ at: [down, column], fwhm, height }));
  const faint = [...row(0, [20, 60, 100, 140, 180], 5, 0.08), ...row(55, [30, 90, 170], 5, 0.2)];
  const found = findVials(spots([70, 200], [...row(28, [50, 140], 10, 1), ...faint]));
  expect(found.lines.map(({ from }) => from[0])).toEqual([28, 55]);
  expect(found).toMatchObject({ vials: 5, missed: 5 });
});
