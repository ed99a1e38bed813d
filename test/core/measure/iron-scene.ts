import { imageOf, regionOf } from './scenes.ts';

const MASSES_UG = [1, 2, 4, 3];

/**
 * On 0.5 × 2 mm pixels: squares of 4 × 4 pixels with 80 units to the microgram, the values 1 to 6 in a corner,
 * and a background of ±0.5. The last square is a sample.
 */
export const IRON_IMAGE = imageOf(
  [20, 40],
  (row, column) => {
    if (row >= 16) return (row + column) % 2 ? 0.5 : -0.5;
    if (row < 2) return column < 3 ? 1 + 3 * row + column : 0;
    return row >= 6 && row < 10 && column % 10 >= 3 && column % 10 < 7 ? 5 * MASSES_UG[Math.floor(column / 10)] : 0;
  },
  [0.5, 2],
);

export const KNOWN = regionOf('Known', [-0.5, -0.5], [1.5, 2.5]);
export const BACKGROUND = regionOf('Air', [16, 0], [19, 39], { role: 'background' });
export const SQUARES = MASSES_UG.map((mass, nth) =>
  regionOf(
    nth < 3 ? `Standard ${nth + 1}` : 'Tumour',
    [6, 10 * nth + 3],
    [9, 10 * nth + 6],
    nth < 3 ? { role: 'standard', knownIronUg: mass } : {},
  ),
);
export const IRON_REGIONS = [KNOWN, BACKGROUND, ...SQUARES].map((region) => ({ ...region, ironPgPerCell: 20 }));
