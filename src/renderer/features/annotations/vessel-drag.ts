import { greatest, leastIndex, pairs, range } from 'd3-array';
import { type Image, indexOf } from '../../../core/image/image.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import { MAX_VESSEL_POINTS, type Point, seenAlong, type Vessel } from '../../../core/study/annotations.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { attempt } from '../../controls/messages.ts';
import { shown } from '../../state/study/study-store.ts';
import { newVessel, putAnnotation, selectAnnotation, selectedAnnotation } from '../../state/view/annotation-edits.ts';
import { type Projection, toPoint } from '../../state/view/projection.ts';
import { type Drag, toHundredths } from './drag.ts';

/** A point of the plane on show as a place in the scan. In a projection it lies at the brightest voxel behind that point. */
export function placeAt(point: Point, image: Image | null, depth?: number): number[] {
  const { shape } = gridOfScan(shown().scan);
  const { axis, index } = shown().view.plane;
  const inside = (place: readonly number[]): number[] =>
    place.map((at, each) => toHundredths(clamp(at, 0, shape[each] - 1)));
  if (shape.length === 2) return inside(point);
  const along = (slice: number): number[] => inside(point.toSpliced(axis, 0, slice));
  if (index !== 'mip') return along(depth ?? index);
  const valueAt = (slice: number): number => image?.data[indexOf(along(slice).map(Math.round), shape)] ?? 0;
  return along(greatest(range(shape[axis]), valueAt) ?? 0);
}

function withPoint(vessel: Vessel, nth: number, place: number[]): Vessel {
  if (vessel.points.length >= MAX_VESSEL_POINTS)
    throw new Error(
      `A centreline takes up to ${MAX_VESSEL_POINTS} points. It follows the tracer between them, so a few are enough.`,
    );
  return { ...vessel, points: vessel.points.toSpliced(nth, 0, place) };
}

/** Drags one point of a vessel. In a slice, the point keeps its depth. */
function dragPoint(vessel: Vessel, nth: number, image: Image | null, projection: Projection): Drag['move'] {
  const depth = vessel.points[nth][shown().view.plane.axis];
  return (spot) => {
    const points = vessel.points.with(nth, placeAt(toPoint(projection, spot), image, depth));
    attempt(() => putAnnotation({ ...vessel, points }, `drag ${vessel.id}`));
  };
}

function put(vessel: Vessel): void {
  putAnnotation(vessel, `drag ${vessel.id}`);
  selectAnnotation(vessel);
}

/** A click begins a vessel, or adds a point to the end of the selected one. A drag marks both ends of a new one. */
export function beginVessel(from: Point, image: Image | null, projection: Projection): Drag {
  const selected = selectedAnnotation();
  const place = placeAt(from, image);
  const vessel = newVessel([place]);
  return {
    move: (spot) => attempt(() => put({ ...vessel, points: [place, placeAt(toPoint(projection, spot), image)] })),
    click: () =>
      attempt(() => put(selected?.kind === 'vessel' ? withPoint(selected, selected.points.length, place) : vessel)),
  };
}

/** A press on a point moves it. A drag of the line between two points adds a bend there. */
export function beginMovingVessel(
  vessel: Vessel,
  handle: string | undefined,
  from: Point,
  image: Image | null,
  projection: Projection,
): Drag {
  selectAnnotation(vessel);
  if (handle !== undefined) return { move: dragPoint(vessel, Number(handle), image, projection) };
  const distanceTo = (place: readonly number[]): number => {
    const seen = seenAlong(shown().view.plane.axis, place);
    return Math.hypot(...seen.map((at, axis) => (at - from[axis]) * projection.step[axis]));
  };
  const detourOf = ([a, b]: readonly number[][]): number => {
    const [first, second] = [a, b].map((place) => seenAlong(shown().view.plane.axis, place));
    return (
      distanceTo(a) +
      distanceTo(b) -
      Math.hypot(...first.map((at, axis) => (at - second[axis]) * projection.step[axis]))
    );
  };
  const nth = 1 + Math.max(0, leastIndex(pairs(vessel.points), detourOf) ?? 0);
  const place = placeAt(from, image);
  return {
    move: (spot) => attempt(() => dragPoint(withPoint(vessel, nth, place), nth, image, projection)(spot, false)),
  };
}

/** Moves a vessel, or its last point alone, by some pixels of the plane on show. */
export function nudgedVessel(vessel: Vessel, by: Point, isEndOnly: boolean): Vessel {
  const { shape } = gridOfScan(shown().scan);
  const offset = shape.length === 3 ? by.toSpliced(shown().view.plane.axis, 0, 0) : by;
  const moved = (place: number[]): number[] =>
    place.map((at, axis) => toHundredths(clamp(at + offset[axis], 0, shape[axis] - 1)));
  const points = vessel.points.map((place, nth) =>
    isEndOnly && nth < vessel.points.length - 1 ? place : moved(place),
  );
  return { ...vessel, points };
}
