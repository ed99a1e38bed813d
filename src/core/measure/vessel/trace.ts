import { median, pairs, range } from 'd3-array';
import { nearestPixel } from '../../band/binned-scan.ts';
import { indexOf, isInside, pixelCount, positionOf } from '../../image/image.ts';
import { add, centroid, norm, subtract, times, type Vector } from '../../image/vector.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { clamp } from '../../numerics/statistics.ts';
import type { Imager } from '../objects/imager.ts';
import { normalsOf, type WeightedPoint } from '../objects/round-shapes.ts';
import { placesBetween, type Polyline, polylineThrough, stationAt } from './centreline.ts';

// A first centreline is the cheapest path between the user's points, where a step costs less the more tracer it crosses.

/** The tracer is smoothed by this share of the PSF's width, so that a vessel does not fall into beads. */
const SMOOTHING_WIDTHS = 0.3;
/** Empty space is as dear as tracer at this share of the brightest, so that the path can cross a tight stenosis. */
const EMPTY_SHARE = 0.1;
/** The vessel ends where its tracer falls below this share of its median. */
const END_SHARE = 0.4;

/** The first guess of a vessel. */
export interface TracedVessel {
  readonly line: Polyline;
  readonly radius: number;
  /** How far its tracer goes straight on beyond the line's start, and beyond its end. */
  readonly overhangs: readonly number[];
  /** The smoothed tracer at a place, over its median along the line. */
  levelAt(place: Vector): number;
}

/** The pixels of the cheapest path from one pixel to another, by Bellman and Ford's relaxation with a queue. */
function cheapestPath({ grid, steps }: Imager, costs: Float32Array, from: number, to: number): number[] {
  const { shape } = grid;
  const cube = shape.map(() => 3);
  const moves = range(pixelCount(cube))
    .map((nth) => positionOf(nth, cube).map((index) => index - 1))
    .map((move) => ({
      move,
      stride: indexOf(move, shape),
      length: norm(move.map((part, axis) => part * steps[axis])),
    }));
  const totals = new Float64Array(costs.length).fill(Infinity);
  const previous = new Int32Array(costs.length).fill(-1);
  totals[from] = 0;
  const queue = new Set([from]);
  for (const pixel of queue) {
    queue.delete(pixel);
    if (totals[pixel] >= totals[to]) continue;
    const position = positionOf(pixel, shape);
    for (const { move, stride, length } of moves) {
      const next = pixel + stride;
      const total = totals[pixel] + (length * (costs[pixel] + costs[next])) / 2;
      if (!(total < totals[next]) || !isInside(add(position, move), shape)) continue;
      totals[next] = total;
      previous[next] = pixel;
      queue.add(next);
    }
  }
  const path = [to];
  while (path[0] !== from) path.unshift(previous[path[0]]);
  return path;
}

/** A moving average of a path's places, which leaves its ends where they are. */
function smoothed(places: readonly Vector[], reach: number): Vector[] {
  return places.map((_, nth) => {
    const own = Math.min(reach, nth, places.length - 1 - nth);
    return centroid(places.slice(nth - own, nth + own + 1));
  });
}

/** Follows the tracer from each of these places to the next. It is null if there is no tracer along most of the way. */
export function traceVessel(
  imager: Imager,
  tracer: readonly WeightedPoint[],
  clicks: readonly Vector[],
): TracedVessel | null {
  const { grid, steps, widths } = imager;
  const { shape } = grid;
  const noOffset = shape.map(() => 0);
  const data = imager.draw((addPoint) => tracer.forEach(({ at, weight }) => addPoint(at, noOffset, weight)));
  const width = Math.min(...widths);
  const levels = gaussianSmooth(
    { data, shape },
    steps.map((step) => (SMOOTHING_WIDTHS * width) / step),
  );
  const pixelAt = (place: Vector): number => nearestPixel(imager.indicesOf(place), shape);
  const brightest = levels.reduce((most, level) => Math.max(most, level), 1e-30);
  const costs = levels.map((level) => 1 / (level / brightest + EMPTY_SHARE) ** 2);
  const pixels = pairs(clicks.map(pixelAt)).flatMap(([from, to]) => cheapestPath(imager, costs, from, to));
  const path = polylineThrough(pixels.map((pixel) => imager.placeOf(positionOf(pixel, shape)))).points;
  const usual = median(path, (place) => levels[pixelAt(place)]) ?? 0;
  const levelAt = (place: Vector): number =>
    isInside(imager.indicesOf(place), shape) ? levels[pixelAt(place)] / usual : 0;
  const isFilled = (place: Vector): boolean => levelAt(place) > END_SHARE;
  const filled = path.slice(path.findIndex(isFilled), path.findLastIndex(isFilled) + 1);
  if (!(usual > EMPTY_SHARE ** 2 * brightest) || filled.length < 3) return null;

  const step = Math.min(...steps);
  const rough = polylineThrough(smoothed(filled, clamp(Math.round(width / step / 2), 2, 10)));
  const halfWidths = range(1, 20).flatMap((nth) => {
    const { place, tangent } = stationAt(rough, (nth / 20) * rough.length);
    const reachTowards = (direction: Vector): number => {
      let reach = 0;
      while (levelAt(add(place, times(direction, reach))) > levelAt(place) / 2) reach += step / 4;
      return reach;
    };
    return normalsOf(tangent).map((normal) => (reachTowards(normal) + reachTowards(times(normal, -1))) / 2);
  });
  const radius = Math.max(median(halfWidths) ?? 0, step / 2);
  // A click beside the vessel's middle bends the first and the last stretch, so those go straight on from further in.
  const inset = Math.min(radius + width / 2, rough.length / 4);
  const count = clamp(Math.ceil(rough.length / step / 2), 4, 120);
  const inner = polylineThrough(smoothed(placesBetween(rough, inset, rough.length - inset, count), 2));
  const [start, end] = [0, rough.length].map((position) => stationAt(rough, position).place);
  const insets = [subtract(inner.points[0], start), subtract(end, inner.points[inner.points.length - 1])].map(norm);
  const line = polylineThrough(placesBetween(inner, -insets[0], inner.length + insets[1], count));
  const overhangFrom = (position: number, direction: number): number => {
    let overhang = 0;
    while (isFilled(stationAt(line, position + direction * overhang).place)) overhang += step;
    return overhang;
  };
  return { line, radius, overhangs: [overhangFrom(0, -1), overhangFrom(line.length, 1)], levelAt };
}
