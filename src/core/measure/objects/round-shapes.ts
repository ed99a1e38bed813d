import { range, sum } from 'd3-array';
import { pixelCount, positionOf } from '../../image/image.ts';
import { crossProduct, mainAxis, norm, unit, type Vector } from '../../image/vector.ts';
import { clamp } from '../../numerics/statistics.ts';

/** A point of a shape, and the share of the shape that it stands for. */
export interface WeightedPoint {
  readonly at: Vector;
  readonly weight: number;
}

/** Points this many working pixels apart draw an even shape. */
export const POINT_SPACING_PX = 0.8;
const FEWEST_POINTS_ACROSS = 4;
const MOST_POINTS_ACROSS = { 1: 200, 2: 120, 3: 40 } as Record<number, number>;

const lattices = new Map<string, WeightedPoint[]>();

function unitBall(dimensions: number, count: number): WeightedPoint[] {
  const shape = new Array<number>(dimensions).fill(count);
  const points = range(pixelCount(shape))
    .map((nth) => positionOf(nth, shape).map((index) => (2 * index + 1) / count - 1))
    .map((at) => ({ at, weight: clamp(0.5 + ((1 - norm(at)) * count) / 2, 0, 1) }))
    .filter(({ weight }) => weight > 0);
  const total = sum(points, ({ weight }) => weight);
  const meanSquare = sum(points, ({ at, weight }) => weight * norm(at) ** 2) / total;
  const stretch = Math.sqrt(dimensions / (dimensions + 2) / meanSquare);
  return points.map(({ at, weight }) => ({ at: at.map((part) => stretch * part), weight: weight / total }));
}

/** A filled segment, disc or ball of radius one, with its exact second moment, for drawing at a radius in working pixels. */
export function ballPoints(dimensions: number, radiusPx: number): readonly WeightedPoint[] {
  const count = clamp(2 * Math.ceil(radiusPx / POINT_SPACING_PX), FEWEST_POINTS_ACROSS, MOST_POINTS_ACROSS[dimensions]);
  const key = `${dimensions} ${count}`;
  if (!lattices.has(key)) lattices.set(key, unitBall(dimensions, count));
  return lattices.get(key) as WeightedPoint[];
}

/** Unit vectors at right angles to a direction and to each other: one in a plane, and two in space. */
export function normalsOf(direction: Vector): number[][] {
  if (direction.length === 2) return [unit([-direction[1], direction[0]])];
  const other = [0, 0, 0].with((mainAxis(direction) + 1) % 3, 1);
  const first = unit(crossProduct(direction, other));
  return [first, unit(crossProduct(direction, first))];
}

/** A round cross-section of radius one, in the directions of `normalsOf`. In a plane, it is the projection of one. */
export function sectionPoints(dimensions: number, radiusPx: number): readonly WeightedPoint[] {
  if (dimensions === 3) return ballPoints(2, radiusPx);
  // These are the nodes and weights of Gauss-Chebyshev quadrature of the second kind.
  const count = clamp(Math.ceil((Math.PI * radiusPx) / POINT_SPACING_PX), FEWEST_POINTS_ACROSS, MOST_POINTS_ACROSS[1]);
  return range(1, count + 1).map((nth) => {
    const angle = (Math.PI * nth) / (count + 1);
    return { at: [Math.cos(angle)], weight: (2 * Math.sin(angle) ** 2) / (count + 1) };
  });
}

/** The sum of some directions, each times its own factor and a common one. */
export function combined(directions: readonly Vector[], factors: Vector, scale: number): number[] {
  return directions[0].map(
    (_, axis) => scale * factors.reduce((total, factor, nth) => total + factor * directions[nth][axis], 0),
  );
}
