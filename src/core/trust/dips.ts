import { indexOf, positionOf, statisticsOf, stridesOf } from '../image/image.ts';
import { directionsIn } from '../numerics/moments.ts';
import { findBasins, neighboursOf } from '../numerics/watershed.ts';
import { type Comparison, CONFIRMING_SDS, distancesFrom, type Finding, LEAST_WEIGHT, reliefOf } from './comparison.ts';
import { type Amount, Regression } from './regression.ts';

/** A place at which the result is lower than on two opposite sides, or than the rest of the vessel that it ends. */
interface Dip {
  readonly kind: 'dip' | 'faded';
  readonly at: number;
  /** The height of the lower side, and the distance to the sides in FWHMs. */
  readonly top: number;
  readonly reach: number;
}

type Side = Pick<Dip, 'top' | 'reach'>;

const MOST_DIPS = 8;
/** The least that is worth a warning: the sides' share of the peak, and the dip's share of the sides. */
const LEAST_SIDES = 0.3;
const LEAST_DEPTH = 0.3;
/** A dip that the residual led to was picked from many places, so it needs more standard deviations. */
const SEARCHED_SDS = 5;
/** How far from a dip its sides are looked for, in FWHMs. */
const FARTHEST_SIDE = 2.5;
/** A dim end lacks this share of its vessel's height, and rises by less than this factor on a third of the way there. */
const LEAST_END_DEPTH = 0.5;
const LEVEL_RISE = 1.5;

/** Every method rounds ends off, so a dim one counts only if it makes up this share of the misfit. */
const LEAST_END_SHARE = 0.2;

/** How much of the tracer that would fill a dip the scan asks for. */
function fillingOf({ at, top, reach }: Dip, comparison: Comparison, regression: Regression): Amount {
  const { result } = comparison;
  const distances = distancesFrom(at, comparison);
  const bottom = Math.max(result[at], 0.01 * top);
  const filling = result.map(
    (value, i) =>
      Math.max(Math.min((value * top) / bottom, top) - value, 0) * Math.max(1 - distances[i] / reach ** 2, 0),
  );
  return regression.amountOfExtra(comparison.blur(filling));
}

function findingOf({ kind, at, top, reach }: Dip, { result, fwhmPx }: Comparison): Finding {
  return { kind, at, reachPx: fwhmPx.map((width) => width * (reach + 0.5)), size: 1 - result[at] / top };
}

/** Saddles between two basins that the scan would rather have filled, or that are within its noise. */
function betweenBasins(comparison: Comparison): Finding[] {
  const { result, basins, byBasin } = comparison;
  const joined = basins.flatMap(({ peak, saddle, pixels }, index) =>
    saddle && result[peak] >= LEAST_SIDES * result[basins[0].peak]
      ? [{ top: result[peak], saddle, pixels, weight: byBasin.amountOf(index).value }]
      : [],
  );
  return joined.slice(0, MOST_DIPS).flatMap(({ top, saddle, pixels, weight }) => {
    // A side that the scan does not hold makes no dip.
    if (weight < LEAST_WEIGHT) return [];
    const distances = distancesFrom(saddle.at, comparison);
    const [near, far] = [pixels, saddle.basin.pixels].map((side) =>
      side.reduce((nearest, i) => (result[i] >= 0.85 * top ? Math.min(nearest, distances[i]) : nearest), Infinity),
    );
    const dip: Dip = { kind: 'dip', at: saddle.at, top, reach: (Math.sqrt(near) + Math.sqrt(far)) / 2 };
    const { value, sd } = fillingOf(dip, comparison, byBasin);
    return value > weight / 2 || weight - value < CONFIRMING_SDS * sd ? [findingOf(dip, comparison)] : [];
  });
}

/** The highest places on the two sides of a place, along each straight line through it. */
function sidesAround(at: number, { grid: { shape }, result, fwhmPx }: Comparison): Side[][] {
  const centre = positionOf(at, shape);
  const sideOf = (direction: number[], sign: number): Side => {
    let side = { top: result[at], reach: 0 };
    for (let reach = 0.125; reach <= FARTHEST_SIDE; reach += 0.125) {
      const place = centre.map((index, axis) => Math.round(index + sign * reach * direction[axis] * fwhmPx[axis]));
      if (place.some((index, axis) => index < 0 || index >= shape[axis])) break;
      const value = result[indexOf(place, shape)];
      // The line has left the vessel.
      if (value < 0.6 * side.top) break;
      if (value > 1.05 * side.top) side = { top: value, reach };
    }
    return side;
  };
  return directionsIn(shape.length).map((direction) => [sideOf(direction, -1), sideOf(direction, 1)]);
}

/** The dip at a place, along the line on which its lower side is highest. At a vessel's dim end, it has one side. */
function dipAt(at: number, comparison: Comparison): Dip | null {
  const { result } = comparison;
  const { max } = statisticsOf(result);
  const lines = sidesAround(at, comparison);
  const highest = (sides: Side[]): Dip => ({ kind: 'dip', at, ...sides.reduce((a, b) => (b.top > a.top ? b : a)) });
  const isDeep = ({ top }: Dip, depth: number): boolean => top >= LEAST_SIDES * max && result[at] <= (1 - depth) * top;

  const dip = highest(lines.map(([a, b]) => ({ top: Math.min(a.top, b.top), reach: (a.reach + b.reach) / 2 })));
  if (isDeep(dip, LEAST_DEPTH)) return dip;

  // On a flank the result is dim too, but it rises at once.
  const end = highest(lines.flat());
  if (!isDeep(end, LEAST_END_DEPTH)) return null;
  const distances = distancesFrom(at, comparison);
  const { shape } = comparison.grid;
  const near = [...result.keys()].filter((i) => distances[i] < (end.reach / 3) ** 2);
  const isLevel = [...near, ...neighboursOf(at, shape, stridesOf(shape))].every(
    (i) => result[i] < LEVEL_RISE * result[at],
  );
  return isLevel ? { ...end, kind: 'faded', reach: Math.min(end.reach, 1) } : null;
}

/** Dips at which the residual peaks. One in a loop of vessels parts no basins, and is found only in this way. */
function underResidual(comparison: Comparison): Finding[] {
  const { grid, result, asWhole } = comparison;
  const { max } = statisticsOf(result);
  const left = reliefOf(asWhole.residual, comparison);
  return findBasins({
    data: left.map((value, i) => value * Math.min(Math.max(result[i], 0) / max, 0.2)),
    shape: grid.shape,
  })
    .slice(0, MOST_DIPS)
    .flatMap(({ peak }) => {
      const dip = dipAt(peak, comparison);
      if (!dip) return [];
      const { value, sd } = fillingOf(dip, comparison, asWhole);
      if (dip.kind === 'faded' && asWhole.shareOfMisfit({ value, sd }) < LEAST_END_SHARE) return [];
      return value > 0.5 && value > SEARCHED_SDS * sd ? [findingOf(dip, comparison)] : [];
    });
}

/** Narrowings and gaps that the scan does not confirm. Several in a row are the beads of an even tube. */
export function inventedDips(comparison: Comparison): Finding[] {
  const found = betweenBasins(comparison);
  const isNew = ({ at }: Finding): boolean => {
    const distances = distancesFrom(at, comparison);
    return found.every((other) => distances[other.at] > 1);
  };
  return [...found, ...underResidual(comparison).filter(isNew)];
}
