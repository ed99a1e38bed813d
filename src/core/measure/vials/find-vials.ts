import { greatest, sum } from 'd3-array';
import { createImageCache } from '../../image/cache.ts';
import { pixelSize, type Image } from '../../image/image.ts';
import { FIRST_PLANE, type Plane } from '../../image/planes.ts';
import { clamp, extremeIndex } from '../../numerics/statistics.ts';
import type { Point } from '../../study/annotations.ts';
import { planeOf } from '../measured-image.ts';
import { lineLength, pointAlong, projectOnLine, stretchInside, type Line } from '../profile/line.ts';
import { findMaxima, type LocalMaximum } from '../profile/maxima.ts';
import { indexAt, sampleProfile } from '../profile/profile.ts';
import { findBlobs, type Blob } from './blobs.ts';

export interface FoundVials {
  /** One line for vials in a row. Otherwise as many as it takes, each in the slice of its vials. */
  readonly lines: readonly (Line & { readonly plane: Plane })[];
  /** How many vials the lines pass through. */
  readonly vials: number;
  /** How many more there are, faint at the border, or past the limit on lines. */
  readonly missed: number;
}

const MAX_LINES = 12;
const MAX_SLICES = 24;
/** A line passes through a vial when it misses the centre by less than this share of the vial's reach. */
const MAX_MISS_SHARE = 0.4;
/** Within this many reaches of its centre, a vial can raise a peak on a line that passes it. */
const FLANK_REACHES = 8;
const FAINT_HEIGHT_SHARE = 0.1;
/** A source that is this many times longer than wide is a tube. */
const MIN_TUBE_ASPECT_RATIO = 2.5;

const centreOf = ({ centre }: Blob): Point => [centre[0], centre[1]];
/** Height times area, so that a hot pixel counts for little. */
const signalOf = (blobs: readonly Blob[]): number =>
  blobs.reduce((sum, { height, reach }) => sum + height * reach[0] * reach[1], 0);

const strongestOf = (blobs: readonly Blob[]): Blob => greatest(blobs, (blob) => signalOf([blob])) as Blob;

/** Deconvolution leaves faint speckle along the border. A line of its own could not be laid through a centre there. */
function withoutFaintOnBorder(blobs: readonly Blob[], { shape }: Image): Blob[] {
  const strongest = strongestOf(blobs);
  return blobs.filter(({ centre, reach, height }) => {
    const isCut = centre.some((place, axis) => Math.min(place, shape[axis] - 1 - place) < reach[axis]);
    return !(isCut && height < FAINT_HEIGHT_SHARE * strongest.height);
  });
}

/** How far a line misses a blob's centre, in that blob's reach towards it. */
function miss({ from, to }: Line, { centre, reach }: Blob): number {
  const down = (to[0] - from[0]) / reach[0];
  const across = (to[1] - from[1]) / reach[1];
  const row = (centre[0] - from[0]) / reach[0];
  const column = (centre[1] - from[1]) / reach[1];
  return Math.abs(row * across - column * down) / Math.hypot(down, across);
}

const lineThrough = (from: Point, [down, across]: Point): Line => ({ from, to: [from[0] + down, from[1] + across] });

/** The line nearest to the blobs' centres. It lies on a row or a column of pixels if one serves about as well. */
function bestLine(plane: Image, members: readonly Blob[], direction: Point, keepsDirection: boolean): Line {
  const size = pixelSize(plane);
  const total = members.reduce((sum, { height }) => sum + height, 0);
  const average = (of: (blob: Blob) => number): number =>
    members.reduce((sum, blob) => sum + blob.height * of(blob), 0) / total;
  const middle: Point = [average(({ centre }) => centre[0]), average(({ centre }) => centre[1])];
  const spread = (a: number, b: number): number =>
    average(({ centre }) => (centre[a] - middle[a]) * size[a] * (centre[b] - middle[b]) * size[b]);
  const angle = Math.atan2(2 * spread(0, 1), spread(1, 1) - spread(0, 0)) / 2;
  const turns = members.length > 1 && !keepsDirection;
  const heading: Point = turns ? [Math.sin(angle) / size[0], Math.cos(angle) / size[1]] : direction;
  const across = Math.abs(heading[0] * size[0]) > Math.abs(heading[1] * size[1]) ? 1 : 0;
  const isStraight = turns
    ? members.every(
        ({ centre, reach }) => Math.abs(centre[across] - middle[across]) <= Math.max(0.25, 0.1 * reach[across]),
      )
    : heading[across] === 0;
  if (!isStraight) return lineThrough(middle, heading);
  return lineThrough([Math.round(middle[0]), Math.round(middle[1])], across === 0 ? [0, 1] : [1, 0]);
}

/** The blobs on the line that holds most of their signal. Any two lie on a line, so a pair counts only if it follows `direction`. */
function fullestRow(blobs: readonly Blob[], direction: Point, allowsAnyPair: boolean): Blob[] {
  const on = (line: Line): Blob[] => blobs.filter((blob) => miss(line, blob) <= MAX_MISS_SHARE);
  const following = blobs.map((blob) => on(lineThrough(centreOf(blob), direction)));
  const slanted = blobs
    .flatMap((blob, nth) => blobs.slice(0, nth).map((other) => on({ from: centreOf(other), to: centreOf(blob) })))
    .filter(({ length }) => length > 2 || allowsAnyPair);
  return [...following, ...slanted].reduce((best, row) => (signalOf(row) > signalOf(best) ? row : best));
}

/** From one edge of the image to the other, left to right or else downwards. */
function spanImage(plane: Image, line: Line): Line {
  const ends = stretchInside(plane, line, 0).map((share) => {
    const [row, column] = pointAlong(plane, line, share * lineLength(plane, line));
    return [row, column].map((place, axis) => clamp(Math.round(place * 100) / 100, 0, plane.shape[axis] - 1)) as Point;
  });
  const [height, width] = pixelSize(plane);
  const main = Math.abs(ends[1][0] - ends[0][0]) * height > 1.01 * Math.abs(ends[1][1] - ends[0][1]) * width ? 0 : 1;
  return ends[0][main] <= ends[1][main] ? { from: ends[0], to: ends[1] } : { from: ends[1], to: ends[0] };
}

/** Cuts out of a line the flanks of any vials that other lines measure through their centres. */
function piecesThrough(plane: Image, line: Line, members: readonly Blob[], others: readonly Blob[]): Line[] {
  const profile = sampleProfile(plane, line);
  const indexOf = (blob: Blob): number => indexAt(profile, projectOnLine(plane, line, centreOf(blob)).position);
  const own = members.map(indexOf).sort((a, b) => a - b);
  const passed = others.filter((blob) => miss(line, blob) < FLANK_REACHES).map(indexOf);
  const holds = ({ first, last }: LocalMaximum, indices: number[]): boolean =>
    indices.some((i) => i >= first && i <= last);
  const flanks = findMaxima(profile).filter((maximum) => holds(maximum, passed) && !holds(maximum, own));
  const valley = (start: number, end: number): Point =>
    pointAlong(plane, line, profile.positions[extremeIndex(profile.values, start, end, -1)]).map(
      (place) => Math.round(place * 100) / 100,
    ) as Point;
  return [...flanks, undefined].flatMap((after, nth) => {
    const before = nth > 0 ? flanks[nth - 1] : undefined;
    const within = own.filter((index) => index > (before?.index ?? -1) && index < (after?.index ?? Infinity));
    if (within.length === 0) return [];
    const first = within[0];
    const last = within[within.length - 1];
    return { from: before ? valley(before.index, first) : line.from, to: after ? valley(last, after.index) : line.to };
  });
}

/** The drive axis, unless it is too short for a peak, or the brightest spot runs its whole length, as a vessel can. */
function firstAxis({ shape, driveAxis }: Image, blobs: readonly Blob[]): number {
  const fills = (axis: number): boolean => blobs.length > 0 && 2 * blobs[0].reach[axis] >= 0.9 * shape[axis];
  return shape[driveAxis] <= 2 || (fills(driveAxis) && !fills(1 - driveAxis)) ? 1 - driveAxis : driveAxis;
}

/** A single row or column of pixels is its own line. */
function vialsInSignal(flat: Image, plane: Plane): FoundVials | null {
  const line: Line = { from: [0, 0], to: [flat.shape[0] - 1, flat.shape[1] - 1] };
  const vials = findMaxima(sampleProfile(flat, line)).length;
  return vials > 0 ? { lines: [{ ...line, plane }], vials, missed: 0 } : null;
}

/** Whether a source is a tube that lies across this axis. Its centre is then too vague to turn a line by. */
function liesAcross(flat: Image, { reach }: Blob, axis: number): boolean {
  const lengths = reach.map((pixels, each) => pixels * pixelSize(flat)[each]);
  return lengths[1 - axis] > MIN_TUBE_ASPECT_RATIO * lengths[axis];
}

/** Lines through the wanted blobs of a plane, which keep off the flanks of all the others. */
function linesThrough(flat: Image, wanted: readonly Blob[], all: readonly Blob[]): { lines: Line[]; vials: number } {
  const axis = firstAxis(flat, wanted);
  const isTube = wanted.length > 0 && liesAcross(flat, strongestOf(wanted), axis);
  let direction: Point = axis === 1 ? [0, 1] : [1, 0];
  let remaining = wanted;
  const lines: Line[] = [];
  for (let rows = 0; remaining.length > 0 && rows < MAX_LINES; rows++) {
    const members = fullestRow(remaining, direction, !isTube && wanted.length === 2);
    const line = bestLine(flat, members, direction, isTube);
    if (rows === 0) direction = [line.to[0] - line.from[0], line.to[1] - line.from[1]];
    lines.push(
      ...piecesThrough(
        flat,
        spanImage(flat, line),
        members,
        all.filter((blob) => !members.includes(blob)),
      ),
    );
    remaining = remaining.filter((blob) => !members.includes(blob));
  }
  return { lines, vials: wanted.length - remaining.length };
}

const vialBlobs = (image: Image): Blob[] => findBlobs(image).filter(({ isOnVessel }) => !isOnVessel);

const cachedVerdict = createImageCache<boolean>();

/** Whether all of an image's bright spots lie on vessels. */
export function showsOnlyVessels(image: Image): boolean {
  return cachedVerdict(image, '', () => {
    const blobs = image.shape.includes(1) ? [] : findBlobs(image);
    return blobs.length > 0 && blobs.every(({ isOnVessel }) => isOnVessel);
  });
}

/** Why an image, or one of its planes, has no vial: a sentence for the user. */
export function whyNoVials(image: Image): string {
  const blobs = findBlobs(image);
  if (blobs.length === 0) return 'The scan holds no tracer above its noise.';
  return blobs.some(({ isOnVessel }) => isOnVessel)
    ? 'The tracer has the shape of a vessel, not of vials.'
    : 'No vial stands above the noise here.';
}

/** Null if the plane has no vial. */
export function findVialsInPlane(image: Image, plane: Plane): FoundVials | null {
  const flat = planeOf(image, plane);
  if (flat.shape.includes(1)) return vialsInSignal(flat, plane);
  const blobs = vialBlobs(flat);
  const wanted = withoutFaintOnBorder(blobs, flat);
  const { lines, vials } = linesThrough(flat, wanted, blobs);
  return vials > 0 ? { lines: lines.map((line) => ({ ...line, plane })), vials, missed: blobs.length - vials } : null;
}

/** The blobs by the slice that holds their centre. One that lies about as near to two slices joins the fuller. */
function bySlice(blobs: readonly Blob[], axis: number): Map<number, Blob[]> {
  const isIn = ({ centre, reach }: Blob, index: number): boolean =>
    Math.abs(centre[axis] - index) <= Math.max(0.6, 0.1 * reach[axis]);
  const slices = new Map<number, Blob[]>();
  for (let left = blobs; left.length > 0;) {
    const index = greatest(
      left.map(({ centre }) => Math.round(centre[axis])),
      (each) => left.filter((blob) => isIn(blob, each)).length,
    ) as number;
    slices.set(
      index,
      left.filter((blob) => isIn(blob, index)),
    );
    left = left.filter((blob) => !isIn(blob, index));
  }
  return slices;
}

/**
 * Lines through the centres of an image's vials. A volume's are found in three dimensions, and each is cut by its own
 * slice: along `sliceAxis`, or else along an axis whose slices hold the drive axis.
 */
export function findVials(image: Image, sliceAxis?: number): FoundVials | null {
  if (image.shape.length === 2) return findVialsInPlane(image, FIRST_PLANE);
  const blobs = vialBlobs(image);
  const wanted = withoutFaintOnBorder(blobs, image);
  if (wanted.length === 0) return null;
  const axes = [0, 1, 2].filter((axis) => axis !== image.driveAxis);
  const axis =
    sliceAxis ?? (bySlice(wanted, axes[1]).size === 1 && bySlice(wanted, axes[0]).size > 1 ? axes[1] : axes[0]);
  const flatten = (blob: Blob): Blob => ({
    ...blob,
    centre: blob.centre.toSpliced(axis, 1),
    reach: blob.reach.toSpliced(axis, 1),
  });
  const place = (members: readonly Blob[]): number => Math.min(...members.map(({ centre }) => centre[image.driveAxis]));
  const slices = [...bySlice(wanted, axis)]
    .slice(0, MAX_SLICES)
    .filter(([index]) => findBlobs(planeOf(image, { axis, index })).length > 0)
    .sort(([, a], [, b]) => place(a) - place(b));
  const found = slices.map(([index, members]) => {
    const plane = { axis, index };
    const own = members.map(flatten);
    const others = blobs.filter((blob) => !members.includes(blob)).map(flatten);
    const { lines, vials } = linesThrough(planeOf(image, plane), own, [...own, ...others]);
    return { lines: lines.map((line) => ({ ...line, plane })), vials };
  });
  const vials = sum(found, (slice) => slice.vials);
  return vials > 0 ? { lines: found.flatMap(({ lines }) => lines), vials, missed: blobs.length - vials } : null;
}
