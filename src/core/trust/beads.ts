import { positionOf } from '../image/image.ts';
import { findBasins } from '../numerics/watershed.ts';
import type { Comparison, Finding } from './comparison.ts';

const FEWEST_BEADS = 3;
/** A bead's least share of the peak, and the least dip beside it as a share of its own height. */
const LEAST_BEAD = 0.25;
const LEAST_DIP = 0.2;
/** Beads lie closer together than this many FWHMs of the PSF, so the scan cannot part them. */
const MOST_GAP = 1.5;

/** A row of fine peaks on one source, as where a method has amplified the noise along an even tube. */
export function inventedBeads(comparison: Comparison): Finding[] {
  const {
    grid: { shape },
    sharp,
    result,
    fwhmPx,
  } = comparison;
  const basins = findBasins({ data: sharp, shape }, LEAST_DIP);
  const peaks = basins.filter(({ peak }) => sharp[peak] > LEAST_BEAD * sharp[basins[0].peak]).slice(0, 200);
  const places = peaks.map(({ peak }) => positionOf(peak, shape));
  const isNear = (a: number[], b: number[]): boolean =>
    a !== b && Math.hypot(...a.map((index, axis) => (index - b[axis]) / fwhmPx[axis])) < MOST_GAP;
  const beads = peaks.filter(
    ({ peak, saddle }, nth) =>
      saddle && sharp[saddle.at] > LEAST_DIP * sharp[peak] && places.some((other) => isNear(places[nth], other)),
  );
  if (beads.length < FEWEST_BEADS || comparison.rulesOut(result)) return [];
  return beads.map(({ peak }) => ({ kind: 'beads', at: peak, reachPx: fwhmPx, size: sharp[peak] }));
}
