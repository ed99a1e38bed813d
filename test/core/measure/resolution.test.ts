import { expect, test } from 'vitest';
import { vialCsv } from '../../../src/core/measure/vials/csv.ts';
import { resolutionSeries } from '../../../src/core/measure/vials/resolution.ts';
import { limitTable, pairTable } from '../../../src/core/measure/vials/resolution-text.ts';
import { spots, tableOf, withNoise } from './scenes.ts';

const pairOf = (separation, fwhm, height = 1) =>
  spots(
    [21, 121],
    [
      { at: [10, 60 - separation / 2], fwhm },
      { at: [10, 60 + separation / 2], fwhm, height },
    ],
  );
/** Two equal Gaussians, from their closed form on a fine lattice. */
function trueDip(separation, fwhm) {
  const valueAt = (x) =>
    [-1, 1].reduce((sum, side) => sum + 2 ** (-4 * ((x + (side * separation) / 2) / fwhm) ** 2), 0);
  return 1 - valueAt(0) / Math.max(...Array.from({ length: 4000 }, (_, nth) => valueAt(nth / 100)));
}

test.each([24, 30, 40])('two peaks %d pixels apart have the dip of the closed form, also in noise', (separation) => {
  const clean = pairOf(separation, 20);
  for (const [image, error] of [
    [clean, 0.005],
    [withNoise(clean, 0.01, 1), 0.03],
  ]) {
    const [pair] = tableOf({ reconstruction: image }).rows[0].pairs;
    expect(Math.abs(pair.dip - trueDip(separation, 20))).toBeLessThan(error);
    expect(pair.isResolved).toBe(separation === 40 || separation === 30);
  }
});

test('a dip is a share of the lower peak, and the user’s share decides', () => {
  const images = { reconstruction: pairOf(40, 20, 0.5) };
  const [{ dip, isResolved }] = tableOf(images).rows[0].pairs;
  expect([dip.toFixed(1), isResolved]).toEqual(['0.8', true]);
  expect(tableOf(images, undefined, { resolvedDip: 0.9 }).rows[0].pairs[0].isResolved).toBe(false);
});

test('an image that shows one hump where the others show two has no dip', () => {
  const table = tableOf({ reconstruction: pairOf(14, 20), wiener: pairOf(14, 10), auto: pairOf(14, 5) });
  expect(pairTable(table).rows.map(({ cells }) => cells.map(({ text }) => text))).toEqual([
    ['Reconstruction', '–', '0 %', 'not resolved'],
    ['Wiener', expect.stringMatching(/^13\.8/), '48 %', 'not resolved'],
    ['Auto', '14.00', '99 %', 'resolved'],
  ]);
  expect(vialCsv([table])).toMatch(/,14,99\.1\d*,resolved\r\n/);
});

test('a series gives the smallest separation that each image resolves', () => {
  const scans = [14, 40, 24, 30].map((separation) => ({
    name: String(separation),
    lines: [
      tableOf({ reconstruction: pairOf(separation, 20), wiener: pairOf(separation, 10), auto: pairOf(separation, 5) }),
    ],
  }));
  const series = resolutionSeries([...scans, { name: 'Lone', lines: [tableOf({ reconstruction: pairOf(0, 20) })] }]);
  expect(series.pairs.map(({ separation }) => Math.round(separation))).toEqual([40, 30, 24, 14]);
  expect(
    limitTable(series).rows.map(({ cells }) => cells.slice(1).map(({ value }) => value && Math.round(value))),
  ).toEqual([
    [30, 24],
    [24, 14],
    [14, undefined],
  ]);
  expect(series.leftOut).toEqual(['Lone']);
});
