import { median, range } from 'd3-array';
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
const GOING_ON_SHARE = 0.4;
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
    const distances = direction.map((part, axis) => (part === 0 ? Infinity : ((part > 0 ? far : near)[axis] - place[axis]) / part));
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

/** Whether the vessel, or the user's path where no vessel was found, reaches a border of the drive axis. */
export function runsOutAlong(imager: Imager, scan: Image, traced: TracedVessel | null, clicks: readonly Vector[]): boolean {
  const { grid, widths } = imager;
  const near = imager.placeOf(grid.shape.map(() => 0));
  const far = imager.placeOf(grid.shape.map((length) => length - 1));
  return exitsOf(traced?.line ?? polylineThrough(clicks), near, far).some(({ axis, distance, from, direction }) => {
    if (!driveAxesOf(scan).includes(axis)) return false;
    const stretch = distance - (BORDER_WIDTHS * widths[axis]) / Math.abs(direction[axis]);
    if (!traced || stretch <= 0) return stretch <= 0;
    const levels = range(11).map((nth) => traced.levelAt(add(from, times(direction, (stretch * nth) / 10))));
    if (process.env.DBG) console.log('levels', levels.map((x) => x.toFixed(2)).join(' '));
    return Math.min(...levels) > GOING_ON_SHARE;
  });
}
