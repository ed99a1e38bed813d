import { greatest, quantile, range, sum } from 'd3-array';
import { norm, unit, type Vector } from '../../image/vector.ts';
import { type Imager, inWidths } from '../objects/imager.ts';
import { weightOf } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import { nearestOn, type Polyline, stationAt } from './centreline.ts';
import type { TracedVessel } from './trace.ts';

/** Tracer within this many widths of the vessel's wall is its own. A width is the PSF's and the radius in quadrature. */
const OWN_WIDTHS = 0.3;
/** A branch is looked for this many widths beyond that. */
const BRANCH_WIDTHS = 1;
/** A branch has at least this share of the vessel's own tracer per unit length. */
const LEAST_BRANCH_SHARE = 0.2;

/** Where a branch joins the vessel, or other tracer lies against it. */
export interface Junction {
  readonly position: number;
  /** How far it reaches along the vessel to each side. */
  readonly reach: number;
}

export interface Surroundings {
  /** The tracer that is no part of the vessel between its ends. */
  readonly others: readonly WeightedPoint[];
  readonly junctions: readonly Junction[];
}

/** The PSF's FWHM in a direction. */
const widthTowards = ({ widths }: Imager, direction: Vector): number => 1 / inWidths(unit(direction), widths);

/** The PSF's FWHM along a line at a position. */
export const widthAlong = (imager: Imager, line: Polyline, position: number): number =>
  widthTowards(imager, stationAt(line, position).tangent);

/** Parts the scan's tracer into the vessel's own and the rest. The vessel's ends go on by `overhangs`. */
export function surroundingsOf(
  imager: Imager,
  { line, radius }: TracedVessel,
  tracer: readonly WeightedPoint[],
  overhangs: readonly number[],
): Surroundings {
  const width = Math.min(...imager.widths);
  const placed = tracer.map((point) => {
    const { position, offset } = nearestOn(line, point.at, overhangs);
    const distance = norm(offset);
    return {
      ...point,
      position,
      widthsOut: distance > radius ? (distance - radius) / Math.hypot(widthTowards(imager, offset), radius) : 0,
    };
  });
  const own = placed.filter(({ widthsOut }) => widthsOut <= OWN_WIDTHS);
  const others = placed.filter(({ widthsOut }) => widthsOut > OWN_WIDTHS);
  const perLength = weightOf(own.filter(({ position }) => position > 0 && position < line.length)) / line.length;

  const reach = radius + width / 2;
  let beside = others.filter(
    ({ position, widthsOut }) => widthsOut < OWN_WIDTHS + BRANCH_WIDTHS && position > 0 && position < line.length,
  );
  const around = (centre: number): typeof beside =>
    beside.filter(({ position }) => Math.abs(position - centre) < 2 * reach);
  const windows = (): (typeof beside)[] => range(0, line.length, reach / 2).map(around);
  // What a PSF's errors leave beside the vessel is about the same all along it.
  const haze = quantile(windows(), 0.25, weightOf) ?? 0;
  const leastWeight =
    haze + LEAST_BRANCH_SHARE * perLength * BRANCH_WIDTHS * Math.hypot(Math.max(...imager.widths), radius);
  const junctions: Junction[] = [];
  for (;;) {
    const fullest = greatest(windows(), weightOf) ?? [];
    const weight = weightOf(fullest);
    if (!(weight > leastWeight)) break;
    junctions.push({ position: sum(fullest, (point) => point.weight * point.position) / weight, reach });
    beside = beside.filter((point) => !fullest.includes(point));
  }
  return { others, junctions };
}
