import { describe, expect, it } from 'vitest';
import { LEFT_OUT } from '../../../src/core/image/left-out.ts';
import { clamp } from '../../../src/core/numerics/statistics.ts';
import { range } from '../scanner/point-scan.ts';
import { imageOf, lineOf, mapped, measurementsOf, peaksOf, SHAPES, spots, tableOf, withNoise } from './scenes.ts';

const warningsOf = (image) => tableOf({ reconstruction: image }).rows[0].cells.flatMap(({ warnings }) => warnings);
const spot = (form, fwhm = 10) => spots([41, 81], [{ at: [20, 40], fwhm, height: 1 }], { form });
const clipped = (image, level) => mapped(image, (value) => Math.min(value, level));
const band = (valueAt) => imageOf([21, 81], (_, column) => valueAt(Math.abs(column - 40)));

describe('saturation', () => {
  it.each([0.15, 0.5, 0.85])('is found in a peak that is cut at %s of its height', (level) => {
    for (const image of [spot('gaussian'), spot('lorentzian'), withNoise(spot('gaussian'), 0.01, 1)])
      expect(warningsOf(clipped(image, level))).toEqual(['saturated']);
  });

  it.each([
    ['a box', band((x) => Number(x < 12))],
    ['a trapezoid', band((x) => clamp((20 - x) / 8, 0, 1))],
    ['a blurred box', band((x) => Math.fround(1 / (1 + Math.exp(1.5 * (x - 22)))))],
    ['a rounded one in 8 bits', band((x) => Math.round(255 / (1 + Math.exp(0.6 * (x - 22)))))],
    ['a broad peak in 8 bits', mapped(spot('gaussian', 36), (value) => Math.round(255 * value))],
    [
      'a noisy plateau',
      withNoise(
        band((x) => Number(x < 12)),
        0.02,
        1,
      ),
    ],
    ['enlarged pixels', band((x) => SHAPES.gaussian(Math.round(x / 3) / 4))],
  ])('is not found in %s', (_, image) => expect(warningsOf(image)).toEqual([]));
});

it('a peak that a mask cuts has no width, and the mask is no baseline', () => {
  const masked = (edge) => mapped(spot('gaussian'), (value, index) => (index % 81 > edge ? LEFT_OUT : value + 0.1));
  expect(peaksOf(masked(43))).toMatchObject([{ status: 'truncated', fwhm: null }]);
  expect(warningsOf(masked(43))).toEqual(['masked']);
  expect(peaksOf(masked(70), undefined, { baseline: 'minimum' })[0].fwhm).toBeCloseTo(10, 1);
});

it('a flat top lies midway between its crossings, wherever its noise is highest', () => {
  for (const seed of range(10))
    expect(
      Math.abs(
        peaksOf(
          withNoise(
            band((x) => 1 / (1 + Math.exp(x - 15))),
            0.03,
            seed,
          ),
        )[0].position - 40,
      ),
    ).toBeLessThan(0.3);
});

it('a wide vial that two methods draw as a ring is one vial, and its rim is given no width', () => {
  const disc = (valueAt) => imageOf([61, 81], (row, column) => valueAt(Math.hypot(row - 30, column - 40)));
  const ring = disc((r) => SHAPES.gaussian((r - 9) / 3));
  const { vials, rows } = tableOf({
    reconstruction: disc((r) => 1 / (1 + Math.exp(r - 12))),
    wiener: ring,
    'lucy-richardson': ring,
  });
  expect(vials).toHaveLength(1);
  expect(rows.map(({ cells }) => cells[0].along.status)).toEqual(['ok', 'split', 'split']);
});

it('a one-pixel spike of noise beside a wide peak is no vial', () => {
  const noisy = withNoise(spots([41, 131], [{ at: [20, 70], fwhm: 20, height: 1 }]), 0.04, 2);
  expect(peaksOf(mapped(noisy, (value, index) => (index === 20 * 131 + 25 ? 0.26 : value)))).toHaveLength(1);
});

it('vials are numbered once for the scan, however many lines cross them', () => {
  const reconstruction = spots(
    [60, 60],
    [
      [15, 15],
      [15, 45],
      [45, 15],
    ].map((at) => ({ at, fwhm: 5, height: 1 })),
  );
  const lines = [lineOf([15, 0], [15, 59]), lineOf([45, 0], [45, 59]), lineOf([59, 15], [0, 15])];
  const tables = measurementsOf({ reconstruction }, lines).lines;
  expect(tables.map(({ vials }) => vials.map(({ label }) => label))).toEqual([
    ['Vial 1', 'Vial 2'],
    ['Vial 3'],
    ['Vial 3', 'Vial 1'],
  ]);
});
