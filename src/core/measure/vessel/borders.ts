import { median } from 'd3-array';
import { nearestPixel } from '../../band/binned-scan.ts';
import type { Image } from '../../image/image.ts';
import { add, times, type Vector } from '../../image/vector.ts';
import { baselineAxesOf } from '../../noise/drift.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import type { Imager } from '../objects/imager.ts';
import { placesBetween, type Polyline, polylineThrough, stationAt } from './centreline.ts';
import type { TracedVessel } from './trace.ts';

// An x-space scan loses each line's offset along the drive axis, and with it the level of a vessel that leaves the field that
// way. A vessel may leave through any other border.

/** A vessel goes on while its tracer is at least this share of its usual level. */
export const GOING_ON_SHARE = 0.35;
/** Tracer within this many PSF widths of a border may as well lie beyond it. */
const BORDER_WIDTHS = 0.5;

/** Where a line would leave a box if it went straight on from one end. */
interface Exit {
  /** The axis whose border it meets. */
  readonly axis: number;
  readonly distance: number;
  readonly from: Vector;
  readonly direction: Vector;
}

function exitsOf(line: Polyline, near: Vector, far: Vector): Exit[] {
  return [0, line.length].map((position) => {
    const { place, tangent } = stationAt(line, position);
    const direction = times(tangent, position === 0 ? -1 : 1);
    const distances = direction.map((part, axis) =>
      part === 0 ? Infinity : ((part > 0 ? far : near)[axis] - place[axis]) / part,
    );
    const distance = Math.min(...distances);
    return { axis: distances.indexOf(distance), distance: Math.max(distance, 0), from: place, direction };
  });
}

/** The axes along which a scan's lines have lost their offsets: the one that shows it, or else the drive axis. */
function driveAxesOf(scan: Image): number[] {
  const shown = baselineAxesOf(estimateNoise(scan).drift);
  return shown.length > 0 ? shown : [scan.driveAxis];
}

/** The other axes through whose borders the scan is as bright as on the vessel. Their lines' offsets are signal. */
export function openAxesOf(scan: Image, points: readonly Vector[]): number[] {
  const line = polylineThrough(points);
  const valueAt = (place: Vector): number => scan.data[nearestPixel(place, scan.shape)];
  const usual = median(placesBetween(line, 0, line.length, 20), valueAt) ?? 0;
  const far = scan.shape.map((length) => length - 1);
  return exitsOf(line, times(far, 0), far)
    .filter(({ axis }) => !driveAxesOf(scan).includes(axis))
    .filter(({ from, direction, distance }) => valueAt(add(from, times(direction, distance))) > GOING_ON_SHARE * usual)
    .map(({ axis }) => axis);
}

/** The way from one end of a line straight on to a border of the drive axis. */
export interface DriveExit {
  /** The end's position on the line, and the position at which the border would be met. */
  readonly end: number;
  readonly border: number;
  /** Tracer within this distance of the border may as well lie beyond it. */
  readonly rim: number;
}

export function driveExitsOf({ grid, widths, placeOf }: Imager, scan: Image, line: Polyline): DriveExit[] {
  const near = placeOf(grid.shape.map(() => 0));
  const far = placeOf(grid.shape.map((length) => length - 1));
  return exitsOf(line, near, far).flatMap(({ axis, distance, direction }, nth) => {
    if (!driveAxesOf(scan).includes(axis)) return [];
    const rim = (BORDER_WIDTHS * widths[axis]) / Math.abs(direction[axis]);
    return nth === 0 ? { end: 0, border: -distance, rim } : { end: line.length, border: line.length + distance, rim };
  });
}

/** Whether a line ends in the rim of an exit, or the traced tracer goes on to there. */
export function reachesBorder({ end, border, rim }: DriveExit, traced: TracedVessel | null): boolean {
  if (Math.abs(border - end) <= rim) return true;
  if (!traced) return false;
  const places = placesBetween(traced.line, end, border - Math.sign(border - end) * rim, 11);
  return places.every((place) => traced.levelAt(place) > GOING_ON_SHARE);
}
