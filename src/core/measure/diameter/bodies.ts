import { max, min, range, sum } from 'd3-array';
import { add, dotProduct, subtract, times, unit, type Vector } from '../../image/vector.ts';
import type { Parameter } from '../../numerics/gauss-newton.ts';
import { directionsIn } from '../../numerics/moments.ts';
import { type Imager } from '../objects/imager.ts';
import { weightOf } from '../objects/other-tracer.ts';
import {
  ballPoints,
  combined,
  normalsOf,
  POINT_SPACING_PX,
  sectionPoints,
  type WeightedPoint,
} from '../objects/round-shapes.ts';

/** An even disc in an image. In a volume it is a ball, or a rod if it has an axis. */
export interface Body {
  readonly centre: Vector;
  /**
   * The square of its diameter, in which the image of a small body is linear. It is negative for a body that is smaller
   * than the source that measured the PSF.
   */
  readonly squaredDiameter: number;
  /** From one end of a rod to the other. */
  readonly axis: Vector | null;
}

/** A body may be this much smaller than a point, as a share of the PSF's squared width. */
const LEAST_SQUARED_DIAMETER_SHARE = -0.5;

/** The points of a body of this diameter, as offsets from its centre. */
export function bodyPoints({ steps }: Imager, { centre, axis }: Body, diameter: number): WeightedPoint[] {
  const step = Math.min(...steps);
  const radius = diameter / 2;
  if (!axis)
    return ballPoints(centre.length, radius / step).map(({ at, weight }) => ({ at: times(at, radius), weight }));
  const normals = normalsOf(unit(axis));
  const count = Math.max(4, Math.ceil(Math.hypot(...axis) / step / POINT_SPACING_PX));
  // This keeps the second moment along the rod exact.
  const stretch = count / Math.sqrt(count ** 2 - 1);
  return sectionPoints(3, radius / step).flatMap(({ at, weight }) => {
    const across = combined(normals, at, radius);
    return range(count).map((nth) => ({
      at: add(across, times(axis, stretch * ((nth + 0.5) / count - 0.5))),
      weight: weight / count,
    }));
  });
}

/** A body's tracer for an amount of one. Below a diameter of zero it goes on as a straight line in the squared diameter. */
export function drawBody(imager: Imager, body: Body): Float32Array {
  const { centre, squaredDiameter } = body;
  const terms =
    squaredDiameter >= 0
      ? [{ squared: squaredDiameter, factor: 1 }]
      : [
          { squared: 0, factor: 2 },
          { squared: -squaredDiameter, factor: -1 },
        ];
  return imager.draw((addPoint) => {
    for (const { squared, factor } of terms)
      for (const { at, weight } of bodyPoints(imager, body, Math.sqrt(squared))) addPoint(centre, at, factor * weight);
  });
}

/** The ball, and in a volume also the rod, with the centre and the second moments of some tracer. */
export function bodiesLike(points: readonly WeightedPoint[]): { ball: Body; rod: Body | null } {
  const total = weightOf(points);
  const centre = points[0].at.map((_, axis) => sum(points, ({ at, weight }) => weight * at[axis]) / total);
  const varianceAlong = (direction: Vector): number =>
    sum(points, ({ at, weight }) => weight * dotProduct(subtract(at, centre), direction) ** 2) / total;
  const directions = directionsIn(centre.length);
  const variances = directions.map(varianceAlong);
  const least = min(variances) ?? 0;
  const most = max(variances) ?? 0;
  const ball = { centre, squaredDiameter: 4 * (centre.length + 2) * least, axis: null };
  if (centre.length === 2 || most === 0) return { ball, rod: null };
  const axis = times(directions[variances.indexOf(most)], Math.sqrt(12 * most));
  return { ball, rod: { centre, squaredDiameter: 16 * least, axis } };
}

/** A body's size as a parameter, which is linear in the squared diameter for a small body and in the diameter for a large one. */
export function sizeParameter({ widths, steps, grid }: Imager): Parameter<Body> {
  const width = Math.min(...widths);
  const valueOf = (squaredDiameter: number): number => Math.sqrt(1 + squaredDiameter / width ** 2);
  return {
    min: valueOf(LEAST_SQUARED_DIAMETER_SHARE * width ** 2),
    max: valueOf(Math.max(...steps.map((step, axis) => step * grid.shape[axis])) ** 2),
    get: ({ squaredDiameter }) => valueOf(squaredDiameter),
    set: (body, value) => ({ ...body, squaredDiameter: (value ** 2 - 1) * width ** 2 }),
  };
}

/** The parameters of a body's centre, and of a rod's axis. */
export function placeParameters({ widths }: Imager, start: Body): Parameter<Body>[] {
  const size = Math.sqrt(Math.max(start.squaredDiameter, 0)) + Math.hypot(...(start.axis ?? []));
  const ofVector = (key: 'centre' | 'axis', reach: number): Parameter<Body>[] =>
    (start[key] ?? []).map((first, axis) => {
      const length = widths[axis] + size / 2;
      return {
        min: first / length - reach,
        max: first / length + reach,
        get: (body) => (body[key] as Vector)[axis] / length,
        set: (body, value) => ({ ...body, [key]: (body[key] as Vector).with(axis, value * length) }),
      };
    });
  return [...ofVector('centre', 0.5), ...ofVector('axis', 3)];
}
