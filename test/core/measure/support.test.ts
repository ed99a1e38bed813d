import { expect, test } from 'vitest';
import { supportMask } from '../../../src/core/measure/regions/region-pixels.ts';
import { recipeOf } from '../../../src/core/study/recipe.ts';
import { readScan } from '../../../src/main/store/scans.ts';
import { addBlob, scratchLibrary } from '../../support/library.ts';
import { imageOf, regionOf } from './scenes.ts';

const isInSquare = (row, column) => Math.abs(row - 7) <= 1 && Math.abs(column - 10) <= 1;
const IMAGE = imageOf([12, 20], (row, column) => (isInSquare(row, column) ? 50 : (row + column) % 2));
const BACKGROUND = regionOf('Air', [0, 0], [3, 19], { role: 'background' });
const grown = (rule) => regionOf('Grown', null, null, { kind: 'threshold', role: 'support', at: [7, 10], rule });
const ABOVE_BACKGROUND = grown({ kind: 'background-sd', multiple: 5 });

function supportOf(regions) {
  const { db } = scratchLibrary();
  const { scan } = addBlob(db, 1);
  return recipeOf({ ...readScan(db, scan), marks: regions }, 'pocs').support;
}

test('a support grows from the SD of the background, and leaves the background out', () => {
  const square = imageOf(IMAGE.shape, (row, column) => Number(isInSquare(row, column)));
  expect([...supportMask(IMAGE, supportOf([BACKGROUND, ABOVE_BACKGROUND]))]).toEqual([...square.data]);
});

test('a support that lacks its background says so', () => {
  expect(() => supportMask(IMAGE, supportOf([ABOVE_BACKGROUND]))).toThrow(
    'a support cannot be grown. Its rule needs a background.',
  );
});

test('a background that no support uses is no part of the recipe', () => {
  const roles = supportOf([BACKGROUND, grown({ kind: 'peak-fraction', fraction: 0.5 })]).map(({ role }) => role);
  expect(roles).toEqual(['support']);
  expect(supportOf([BACKGROUND])).toEqual([]);
});
