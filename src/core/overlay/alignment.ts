import { sum } from 'd3-array';
import { formatFixed } from '../display/numbers.ts';
import {
  type Affine,
  affineFrom,
  compose,
  IDENTITY,
  rotationOf,
  stepsOf,
  transformPoint,
  translation,
} from '../image/affine.ts';
import { clamp } from '../numerics/statistics.ts';
import { centroid, crossProduct, dotProduct, norm, subtract, times, unit, type Vector } from '../image/vector.ts';
import type { Marker, Overlay } from '../study/overlay.ts';
import { centreOf, type Placement } from './placement.ts';

/** Each squaring doubles the power of the matrix. */
const SQUARINGS = 60;

const scaling = (factor: number): Affine =>
  affineFrom(
    stepsOf(IDENTITY).map((step) => times(step, factor)),
    [0, 0, 0],
  );
const turning = (axis: Vector, radians: number): Affine =>
  rotationOf([...times(unit(axis), Math.sin(radians / 2)), Math.cos(radians / 2)]);
const inPlane = (offset: Vector, normal: Vector | null): Vector =>
  normal ? subtract(offset, times(normal, dotProduct(offset, normal))) : offset;

/** A turn about an axis through a point, with a change of scale about that point. */
export function turnAbout(centre: Vector, axis: Vector, radians: number, factor = 1): Affine {
  return compose(translation(centre), turning(axis, radians), scaling(factor), translation(times(centre, -1)));
}

/**
 * The rotation that best takes offsets `a` to `b`: the leading eigenvector of Horn's matrix (J. Opt. Soc. Am. A 4, 629,
 * 1987). Where markers in a line leave a turn open, the least one is taken.
 */
function bestRotation(a: readonly Vector[], b: readonly Vector[]): Affine {
  const moment = (i: number, j: number): number => sum(a, (from, nth) => from[i] * b[nth][j]);
  const trace = moment(0, 0) + moment(1, 1) + moment(2, 2);
  const torque = [0, 1, 2].map((i) => moment((i + 1) % 3, (i + 2) % 3) - moment((i + 2) % 3, (i + 1) % 3));
  const size = sum(a, (from, nth) => norm(from) * norm(b[nth])) || 1;
  const horn = [
    ...[0, 1, 2].map((i) => [...[0, 1, 2].map((j) => moment(i, j) + moment(j, i) - (i === j ? trace : 0)), torque[i]]),
    [...torque, trace + 1e-9 * size],
  ];
  let power = horn.map((row, i) => row.map((value, j) => value / size + 2 * Number(i === j)));
  for (let step = 0; step < SQUARINGS; step++) {
    const squared = compose(power, power);
    power = squared.map((row) => times(row, 1 / Math.max(...squared.flat())));
  }
  return rotationOf(unit(power.reduce((best, row) => (norm(row) > norm(best) ? row : best))));
}

function bestCorrection(
  markers: readonly Marker[],
  { normal, hasFreeScale }: Pick<Placement, 'normal' | 'hasFreeScale'>,
): Affine {
  if (markers.length === 0) return IDENTITY;
  const from = centroid(markers.map(({ anatomy }) => anatomy));
  const to = centroid(markers.map(({ tracer }) => tracer));
  const a = markers.map(({ anatomy }) => inPlane(subtract(anatomy, from), normal));
  const b = markers.map(({ tracer }) => inPlane(subtract(tracer, to), normal));
  const angleAbout = (axis: Vector): number =>
    Math.atan2(
      sum(a, (offset, nth) => dotProduct(axis, crossProduct(offset, b[nth]))),
      sum(a, (offset, nth) => dotProduct(offset, b[nth])),
    );
  const rotation = normal ? turning(normal, angleAbout(normal)) : bestRotation(a, b);
  const ratio = Math.sqrt(sum(b, (offset) => norm(offset) ** 2) / sum(a, (offset) => norm(offset) ** 2));
  const factor = hasFreeScale && ratio > 1e-3 && ratio < 1e3 ? ratio : 1;
  return compose(
    translation(inPlane(subtract(to, from), normal)),
    translation(from),
    rotation,
    scaling(factor),
    translation(times(from, -1)),
  );
}

/**
 * The correction that brings the markers closest together. What they leave open stays as it is in `start`, so one pair only
 * shifts the anatomy.
 */
export function fitMarkers(
  markers: readonly Marker[],
  placement: Pick<Placement, 'normal' | 'hasFreeScale'>,
  start = IDENTITY,
): Affine {
  const moved = markers.map(({ tracer, anatomy }) => ({ tracer, anatomy: transformPoint(start, anatomy) }));
  return compose(bestCorrection(moved, placement), start);
}

/** How far apart the two marks of each pair still lie. */
export function markerErrors({ markers, correction }: Overlay, { normal }: Placement): number[] {
  return markers.map(({ tracer, anatomy }) =>
    norm(inPlane(subtract(transformPoint(correction, anatomy), tracer), normal)),
  );
}

/** The correction that also puts the middle of the anatomy on the middle of the scan. */
export function centredCorrection({ tracer, anatomy, tracerGrid, anatomyGrid }: Placement, correction: Affine): Affine {
  return compose(
    translation(subtract(centreOf(tracer, tracerGrid), centreOf(compose(correction, anatomy), anatomyGrid))),
    correction,
  );
}

const lengthUnitOf = ({ tracerGrid }: Placement): string =>
  tracerGrid.spacingMm || tracerGrid.affineLps ? 'mm' : 'px';

/** No click is surer than a hundredth of a millimetre or of a pixel. */
export const markerErrorText = (error: number, placement: Placement): string =>
  `${formatFixed(error, 2)} ${lengthUnitOf(placement)}`;

function markerText(overlay: Overlay, placement: Placement): string {
  const errors = markerErrors(overlay, placement);
  if (errors.length === 0) return '';
  const pairs = errors.length === 1 ? 'One pair of markers' : `${errors.length} pairs of markers`;
  if (errors.length < 3) return ` ${pairs}. It takes three pairs or more to tell the remaining error.`;
  const error = markerErrorText(norm(errors) / Math.sqrt(errors.length), placement);
  return ` ${pairs}, with a remaining error of ${error} (root mean square).`;
}

/** How the anatomy was aligned, in sentences. */
export function alignmentText(overlay: Overlay, placement: Placement): string {
  const { correction, isMirrored } = overlay;
  const { isFromFiles, anatomy, anatomyGrid } = placement;
  const centre = centreOf(anatomy, anatomyGrid);
  const shift = norm(subtract(transformPoint(correction, centre), centre));
  const scale = norm(stepsOf(correction)[0]);
  const trace = sum([0, 1, 2], (axis) => correction[axis][axis]) / scale;
  const degrees = (Math.acos(clamp((trace - 1) / 2, -1, 1)) * 180) / Math.PI;
  const changes = [
    !isFromFiles && isMirrored && 'mirrored',
    shift >= 0.005 && `moved by ${formatFixed(shift, 2)} ${lengthUnitOf(placement)}`,
    degrees >= 0.05 && `turned by ${formatFixed(degrees, 1)}°`,
    Math.abs(scale - 1) >= 5e-4 && `scaled by ${formatFixed(scale, 3)}`,
  ].filter((change) => change !== false);
  const start = isFromFiles
    ? 'Aligned by the positions in the two files'
    : 'The files do not place both images, so they were centred on each other';
  const rest =
    changes.length > 0
      ? `, then ${new Intl.ListFormat('en-GB').format(changes)}.`
      : isFromFiles
        ? '.'
        : ' and are not aligned.';
  return start + rest + markerText(overlay, placement);
}
