import { bisectRight, cumsum, least, pairs, range } from 'd3-array';
import { add, dotProduct, norm, subtract, times, unit, type Vector } from '../../image/vector.ts';
import { clamp } from '../../numerics/statistics.ts';

const PIECES_PER_KNOT = 12;

/** A path of straight pieces. Positions are distances along it, and beyond its ends it goes straight on. */
export interface Polyline {
  readonly points: readonly Vector[];
  readonly positions: readonly number[];
  readonly length: number;
}

export function polylineThrough(given: readonly Vector[]): Polyline {
  const points = given.filter((point, nth) => nth === 0 || norm(subtract(point, given[nth - 1])) > 0);
  const positions = [0, ...cumsum(pairs(points), ([from, to]) => norm(subtract(to, from)))];
  return { points, positions, length: positions[positions.length - 1] };
}

/** The place at a position, and the path's direction there. */
export function stationAt({ points, positions }: Polyline, position: number): { place: number[]; tangent: number[] } {
  const piece = clamp(bisectRight(positions, position) - 1, 0, points.length - 2);
  const tangent = unit(subtract(points[piece + 1], points[piece]));
  return { place: add(points[piece], times(tangent, position - positions[piece])), tangent };
}

/** `count` places at even steps from one position to another. */
export function placesBetween(line: Polyline, from: number, to: number, count: number): number[][] {
  return range(count).map((nth) => stationAt(line, from + ((to - from) * nth) / (count - 1)).place);
}

/** The position of the point of a path that is nearest to a place, and the offset from there. The ends go on by `overhangs`. */
export function nearestOn(
  { points, positions }: Polyline,
  place: Vector,
  overhangs: Vector = [0, 0],
): { position: number; offset: number[] } {
  const feet = pairs(points).map(([from, to], piece) => {
    const tangent = unit(subtract(to, from));
    const low = piece === 0 ? -overhangs[0] : 0;
    const high = positions[piece + 1] - positions[piece] + (piece === points.length - 2 ? overhangs[1] : 0);
    const along = clamp(dotProduct(subtract(place, from), tangent), low, high);
    return { position: positions[piece] + along, offset: subtract(place, add(from, times(tangent, along))) };
  });
  return least(feet, ({ offset }) => norm(offset)) as (typeof feet)[number];
}

/** Catmull and Rom's spline through some knots. Its end pieces are parabolas. */
export function splineThrough(knots: readonly Vector[]): Polyline {
  if (knots.length < 3) return polylineThrough(knots);
  const beyond = (a: Vector, b: Vector, c: Vector): number[] => add(times(subtract(a, b), 3), c);
  const last = knots.length - 1;
  const all = [beyond(knots[0], knots[1], knots[2]), ...knots, beyond(knots[last], knots[last - 1], knots[last - 2])];
  const points = range(last * PIECES_PER_KNOT + 1).map((nth) => {
    const span = Math.min(Math.floor(nth / PIECES_PER_KNOT), last - 1);
    const t = nth / PIECES_PER_KNOT - span;
    const weights = [-t * (1 - t) ** 2, 2 - 5 * t ** 2 + 3 * t ** 3, t + 4 * t ** 2 - 3 * t ** 3, t ** 2 * (t - 1)];
    return weights.map((weight, index) => times(all[span + index], weight / 2)).reduce(add);
  });
  return polylineThrough(points);
}
