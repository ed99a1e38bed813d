import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { transposeImage } from '../../../src/core/image/planes.ts';
import { sampleProfile } from '../../../src/core/measure/profile/profile.ts';
import { widthTable } from '../../../src/core/measure/vials/vial-text.ts';
import { GAUSSIAN_FWHM, imageOf, lineOf, mapped, peaksOf, rowOf, SHAPES, spots, tableOf, withNoise } from './scenes.ts';

const gaussian = (length, centre, sigma) =>
  imageOf([1, length], (_, x) => Math.exp(-((x - centre) ** 2) / (2 * sigma ** 2)));
const statuses = (peaks) => peaks.map(({ status }) => status);

describe('a profile', () => {
  test('is bilinear, in millimetres from the centre of the first pixel', () => {
    const ramp = imageOf([5, 9], (row, column) => 10 * row + column, [2, 0.5]);
    const { positions, values } = sampleProfile(ramp, lineOf([0, 0], [3, 8]));
    const length = Math.hypot(6, 4);
    expect(positions[0]).toBe(0);
    expect(positions.at(-1)).toBeCloseTo(length, 12);
    expect(positions.length).toBeGreaterThanOrEqual(9);
    positions.forEach((position, i) => expect(values[i]).toBeCloseTo((38 * position) / length, 5));
  });

  test('holds only what lies inside the image, and keeps the line’s own positions', () => {
    const [peak] = peaksOf(gaussian(41, 20, 4), lineOf([0, -100], [0, 300]));
    expect(peak.position).toBeCloseTo(120, 6);
    expect(peaksOf(gaussian(41, 20, 4), lineOf([5, 0], [5, 40]))).toEqual([]);
    expect(peaksOf(gaussian(41, 20, 4), lineOf([0, 20], [0, 20]))).toEqual([]);
  });
});

describe('the FWHM', () => {
  test('of a Gaussian of σ = 4 px is 9.42 px', () => {
    const peaks = peaksOf(gaussian(65, 32, 4));
    expect(peaks).toMatchObject([{ status: 'ok', position: 32, height: 1 }]);
    expect(Math.abs(peaks[0].fwhm - 9.42)).toBeLessThan(0.015);
  });

  test('of 0, 0, 10, 10, 10, 0, 0 is 3.0 px in both directions, along a row or a column', () => {
    const box = rowOf([0, 0, 10, 10, 10, 0, 0]);
    const expected = [{ fwhm: 3, position: 3, height: 10, uncertainty: 0 }];
    expect(peaksOf(box, lineOf([0, 0], [0, 6]))).toMatchObject(expected);
    expect(peaksOf(box, lineOf([0, 6], [0, 0]))).toMatchObject(expected);
    expect(peaksOf(transposeImage(box), lineOf([6, 0], [0, 0]))).toMatchObject(expected);
  });

  test.each([0, 17, 45, 90, 135])('of a round 10 mm blob on 0.25 × 1 mm pixels is the same at %i°', (degrees) => {
    const blob = spots([201, 51], [{ at: [100, 25], fwhm: 10 }], { spacingMm: [0.25, 1] });
    const down = 80 * Math.sin((degrees * Math.PI) / 180);
    const across = 20 * Math.cos((degrees * Math.PI) / 180);
    const table = tableOf({ reconstruction: blob }, lineOf([100 - down, 25 - across], [100 + down, 25 + across]));
    const [{ along, across: atRightAngles }] = table.rows[0].cells;
    expect(table.unit).toBe('mm');
    expect(along.position).toBeCloseTo(20, 1);
    for (const { fwhm } of [along, atRightAngles]) expect(Math.abs(fwhm / 10 - 1)).toBeLessThan(0.01);
  });

  test('across the line is the other axis of an oval', () => {
    const oval = imageOf(
      [61, 81],
      (row, column) => SHAPES.gaussian((row - 30) / 16) * SHAPES.gaussian((column - 40) / 8),
    );
    const [{ along, across }] = tableOf({ reconstruction: oval }).rows[0].cells;
    expect([along.fwhm, across.fwhm]).toEqual([expect.closeTo(8, 3), expect.closeTo(16, 3)]);
  });

  test('is from zero or from the minimum, and the table says which', () => {
    const raised = rowOf([2, 2, 2, 6, 10, 6, 2, 2, 2]);
    expect(peaksOf(raised)[0]).toMatchObject({ height: 10, fwhm: 2.5 });
    const table = tableOf({ reconstruction: raised }, undefined, { baseline: 'minimum' });
    expect(table.rows[0].cells[0].along).toMatchObject({ height: 8, fwhm: 2 });
    expect(widthTable(table, 'along').notes[0]).toContain('minimum (Reconstruction 2)');
  });

  test('on a high offset is not given, and the table points to the other baseline', () => {
    const table = tableOf({ reconstruction: mapped(gaussian(65, 32, 4), (value) => value + 4) });
    expect(table.rows[0].cells[0].along.fwhm).toBeNull();
    expect(widthTable(table, 'along').notes[0]).toMatch(/never falls below 80 %.*use the minimum/);
  });

  test('of under two pixels is marked as limited by them', () => {
    const { rows, notes } = widthTable(tableOf({ reconstruction: rowOf([0, 0, 5, 0, 0]) }), 'along');
    expect(rows[0].cells[1].text).toBe('1.00 ± 0.00*');
    expect(notes.join()).toContain('pixel size limits');
  });

  test.each([1e-12, 1e9, 1e-30, 1e30])('of values near %d is that of values near 1', (scale) => {
    const noisy = withNoise(
      spots(
        [9, 200],
        [50, 100, 150].map((x) => ({ at: [4, x], fwhm: 12 })),
      ),
      0.02,
      1,
    );
    const numbers = (image) =>
      peaksOf(image).flatMap(({ position, fwhm, uncertainty }) => [position, fwhm, uncertainty]);
    expect(numbers(noisy)).toHaveLength(9);
    expect(numbers(mapped(noisy, (value) => value * scale))).toEqual(
      numbers(noisy).map((value) => expect.closeTo(value, 3)),
    );
  });
});

describe('no width is better than a wrong one', () => {
  test('a line that starts at 70 % of a peak reports it truncated', () => {
    const start = 32 - 4 * Math.sqrt(-2 * Math.log(0.7));
    const expected = [{ status: 'truncated', fwhm: null, uncertainty: null }];
    expect(peaksOf(gaussian(65, 32, 4), lineOf([0, start], [0, 64]))).toMatchObject(expected);
    expect(peaksOf(gaussian(65, 32, 4), lineOf([0, 64], [0, start]))).toMatchObject(expected);
    expect(peaksOf(rowOf([7, 9, 10, 9, 7, 4, 2, 1, 0, 0]))).toMatchObject(expected);
  });

  test('two peaks with a valley at 55 % are merged, and at 45 % they are not', () => {
    const pair = (valley) => peaksOf(rowOf([0, 0, 2, 6, 10, 8, valley, 8, 10, 6, 2, 0, 0]));
    expect(pair(5.5)).toMatchObject([0, 1].map(() => ({ status: 'merged', fwhm: null, uncertainty: null })));
    expect(statuses(pair(4.5))).toEqual(['ok', 'ok']);
  });

  test('a small peak on a tall one’s flank is merged, and the tall one keeps its width', () => {
    expect(statuses(peaksOf(rowOf([0, 0, 5, 10, 5, 3, 4, 2, 0, 0])))).toEqual(['ok', 'merged']);
  });

  test('the mean leaves out what has no width, and says so', () => {
    const image = spots(
      [1, 100],
      [0, 40, 70].map((x, nth) => ({ at: [0, x], fwhm: 6 + 2 * nth })),
    );
    const [{ cells }] = widthTable(tableOf({ reconstruction: image }), 'along').rows;
    expect([cells[1].text, cells[4].text]).toEqual(['truncated', '9.00 ± 1.41 (n = 2)']);
  });

  test('a flat line has no peak', () => {
    for (const level of [0, 3, -1]) expect(peaksOf(imageOf([3, 30], () => level))).toEqual([]);
  });
});

describe('properties', () => {
  const between = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((value) => value / 1000);

  test('a Gaussian of any width, place, angle and pixel shape measures 2.355 σ', () => {
    const cases = fc.tuple(between(3, 6), between(0, 1), between(0, 1), between(0, 3.14), between(0.3, 1));
    const check = ([sigma, down, across, angle, step]) => {
      const at = [22 + down, 22 / step + across];
      const fwhm = GAUSSIAN_FWHM * sigma;
      const blob = spots([46, Math.ceil(46 / step)], [{ at, fwhm }], { spacingMm: [1, step] });
      const ends = [-20, 20].map((reach) => [
        at[0] + reach * Math.sin(angle),
        at[1] + (reach * Math.cos(angle)) / step,
      ]);
      const peaks = peaksOf(blob, lineOf(...ends));
      expect(peaks).toHaveLength(1);
      expect(Math.abs(peaks[0].fwhm / fwhm - 1)).toBeLessThan(0.02);
    };
    fc.assert(fc.property(cases, check), { seed: 1, numRuns: 60 });
  });

  test('neither the line’s direction nor where it ends changes a width', () => {
    const check = (seed, start, end) => {
      const image = withNoise(
        spots(
          [1, 160],
          [50, 110].map((x) => ({ at: [0, x], fwhm: 14 })),
        ),
        0.01,
        seed,
      );
      const widths = (from, to) => peaksOf(image, lineOf([0, from], [0, to])).map(({ fwhm }) => fwhm);
      const expected = widths(0, 159).map((width) => expect.closeTo(width, 6));
      expect(expected).toHaveLength(2);
      expect(widths(start, end)).toEqual(expected);
      expect(widths(end, start).reverse()).toEqual(expected);
    };
    fc.assert(fc.property(fc.nat(), between(0, 15), between(145, 159), check), { seed: 2, numRuns: 60 });
  });

  test('on any values and any line, a width lies on the line, and only an ok peak has one', () => {
    const values = fc.array(fc.oneof(fc.integer({ min: -3, max: 9 }), between(-100, 100)), {
      minLength: 1,
      maxLength: 90,
    });
    const point = fc.tuple(between(-1, 3), between(-5, 60));
    const options = fc.record({
      baseline: fc.constantFrom('zero', 'minimum'),
      fit: fc.constantFrom('none', 'gaussian', 'lorentzian'),
    });
    const check = (list, rows, from, to, chosen) => {
      const image = imageOf([rows, list.length], (row, column) => list[(column + row) % list.length]);
      const table = tableOf(
        { reconstruction: image, pocs: mapped(image, (value) => value * Math.abs(value)) },
        lineOf(from, to),
        chosen,
      );
      for (const { along } of table.rows.flatMap(({ cells }) => cells).filter(({ along }) => along)) {
        expect(along.fwhm !== null).toBe(along.status === 'ok');
        expect(along.height).toBeGreaterThan(0);
        if (along.fwhm === null) continue;
        const { left, right } = along.halfMaximum;
        expect(0 <= left && left <= along.position && along.position <= right && right <= table.length + 1e-9).toBe(
          true,
        );
      }
      for (const view of ['along', 'across', 'fit', 'improvement']) {
        expect(JSON.stringify(widthTable(table, view))).not.toMatch(/NaN|Infinity|undefined/);
      }
    };
    fc.assert(fc.property(values, fc.integer({ min: 1, max: 4 }), point, point, options, check), {
      seed: 3,
      numRuns: 400,
    });
  });
});
