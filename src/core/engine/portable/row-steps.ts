import { DECIMATION, DECIMATION_TAPS, type RowSteps } from '../steps.ts';

/** Visits each tap of each coarse value, with the place of the fine value under it. */
function forEachTap(length: number, count: number, visit: (coarse: number, fine: number, tap: number) => void): void {
  for (let at = 0; at < length; at++) {
    const column = at % count;
    const rowStart = DECIMATION * (at - column);
    DECIMATION_TAPS.forEach((tap, nth) =>
      visit(at, rowStart + ((DECIMATION * column + nth) % (DECIMATION * count)), tap),
    );
  }
}

export const portableRowSteps: RowSteps = {
  decimateRows(coarse, fine, count) {
    coarse.fill(0);
    forEachTap(coarse.length, count, (at, under, tap) => (coarse[at] += tap * fine[under]));
  },

  interpolateRows(coarse, fine, count) {
    fine.fill(0);
    forEachTap(coarse.length, count, (at, under, tap) => (fine[under] += tap * coarse[at]));
  },
};
