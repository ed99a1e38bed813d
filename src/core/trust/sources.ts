import { statisticsOf } from '../image/image.ts';
import { medianSd } from '../noise/differences.ts';
import { findBasins } from '../numerics/watershed.ts';
import { CONFIRMING_SDS, distancesFrom, LEAST_WEIGHT, reliefOf, type Comparison, type Finding } from './comparison.ts';

const MOST_PLACES = 12;
/** The least that is worth a warning, as a share of the peak. */
const LEAST_SPOT = 0.15;
const LEAST_MISSING = 0.025;
/** Missing tracer is looked for everywhere, so it needs more standard deviations than a feature that is in view. */
const MISSING_SDS = 8;
/** A peak of the scan stands this many times above the usual relief. */
const OVER_CLUTTER = 5;

/** Spots that stand apart, and of which the scan holds little or nothing. */
export function inventedSpots({ result, basins, byBasin, fwhmPx }: Comparison): Finding[] {
  return basins.flatMap(({ peak, saddle }, index) => {
    const size = result[peak] / result[basins[0].peak];
    const standsApart = !saddle || result[saddle.at] < 0.5 * result[peak];
    const { value, sd } = byBasin.amountOf(index);
    return size >= LEAST_SPOT && standsApart && value < Math.max(LEAST_WEIGHT, CONFIRMING_SDS * sd)
      ? [{ kind: 'spot', at: peak, reachPx: fwhmPx.map((width) => width / 2), size }]
      : [];
  });
}

/** Places where the scan has a peak or a ridge, most of which is still in the residual, and the result is nearly empty. */
export function missingTracer(comparison: Comparison): Finding[] {
  // With a brightness of its own, the faint remnant of a lost vial would explain that vial away.
  const { grid, result, asWhole, fwhmPx } = comparison;
  const [left, seen] = [asWhole.residual, grid.data].map((values) => reliefOf(values, comparison));
  const clutter = Math.min(medianSd(seen), medianSd(left));
  const [scanPeak, resultPeak] = [seen, result].map((values) => statisticsOf(values).max);
  return findBasins({ data: left, shape: grid.shape })
    .slice(0, MOST_PLACES)
    .flatMap(({ peak }) => {
      const size = Math.min(left[peak], seen[peak]) / scanPeak;
      const agree = left[peak] > 0.5 * seen[peak] && left[peak] < 1.5 * seen[peak];
      if (size < LEAST_MISSING || !agree || seen[peak] < OVER_CLUTTER * clutter) return [];
      const distances = distancesFrom(peak, comparison);
      const present = result.reduce((most, value, i) => (distances[i] < 0.1 ? Math.max(most, value) : most), 0);
      const source = distances.map((square) => Math.exp(-8 * Math.min(square, 4)));
      const { value, sd } = asWhole.amountOfExtra(comparison.blur(source));
      const isLost = value > MISSING_SDS * sd && present < 0.5 * size * resultPeak;
      return isLost ? [{ kind: 'missing', at: peak, reachPx: fwhmPx.map((width) => width / 2), size }] : [];
    });
}
