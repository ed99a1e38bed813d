import { InputError } from '../../core/errors.ts';
import { type Affine, affineFrom, isUsable } from '../../core/image/affine.ts';
import { planeAffine } from '../../core/image/place.ts';
import { add, times, type Vector } from '../../core/image/vector.ts';
import { createImage, formatShape, type Grid } from '../../core/image/image.ts';
import type { Scan, ScanDetails } from '../../core/scan.ts';
import type { Numbers } from '../io/bytes.ts';
import { LimitError, MAX_FRAMES, type VolumeLimits } from '../io/limits.ts';
import { type Axis, isStep } from './axes.ts';
import { collectFrames, gatherFrames, type Planes } from './frames.ts';
import { leaveOutMasked } from './mask.ts';
import { markUndeclaredPadding } from './padding.ts';
import { reduceAxes } from './reduce.ts';
import { settledTiming } from './timing.ts';

/** What a reader finds in a file. */
export interface StoredScan {
  /** All of them, or else their planes, for a volume that need not be held whole as the file stores it. */
  readonly values: Numbers | Planes;
  /** In the order in which the image shows them: frames, slices, rows, columns. */
  readonly axes: readonly Axis[];
  /** Where the first stored value lies. */
  readonly originLps?: Vector;
  readonly details?: ScanDetails;
  readonly variable?: string;
  /** Its NaN stand for what the file marks as padding. */
  readonly isPadded?: boolean;
  readonly abscissa?: Grid['abscissa'];
  /** Where the content turns out to be another format than its signature suggests. */
  readonly format?: string;
}

/** Drops axes of length one, but leaves a 1-D signal its one row. */
function imageAxes(space: readonly Axis[]): Axis[] {
  const long = space.filter(({ length }) => length > 1);
  if (long.length === 0) throw new InputError('it holds single values, not an image. Save the whole image.');
  if (long.length > 1) return long;
  const row = space.filter(({ length }) => length === 1).at(-1);
  // No length is ever measured across a single row, so the columns' step can stand in for a missing one.
  const stepMm = isStep(row?.stepMm) ? row.stepMm : long[0].stepMm;
  return [{ length: 1, stride: 0, ...row, stepMm, isDrive: false }, long[0]];
}

function gridFor(axes: readonly Axis[], notices: string[]): Partial<Grid> {
  const names = axes.flatMap(({ name }) => name ?? []);
  // Twelve digits drop the noise of converting units, as in 0.003 m / 6.
  const steps = axes.flatMap(({ stepMm }) => (isStep(stepMm) ? Number(stepMm.toPrecision(12)) : []));
  if (steps.length > 0 && steps.length < axes.length) {
    const known = axes.map(({ stepMm }) => (isStep(stepMm) ? Number(stepMm.toPrecision(6)) : '?')).join(' × ');
    notices.push(`The file gives only part of the spacing (${known} mm), so lengths are in pixels until you set it.`);
  }
  const drive = axes.findIndex(({ isDrive }) => isDrive);
  return {
    axes: names.length === axes.length ? names : undefined,
    driveAxis: drive < 0 ? undefined : drive,
    isDriveAxisAssumed: drive < 0 && axes.every(({ length }) => length > 1),
    spacingMm: steps.length === axes.length ? steps : null,
  };
}

/** The affine of the image's axes. A 2-D image takes its thickness from the axis of length one that it drops. */
function affineFor(shown: readonly Axis[], stored: readonly Axis[], firstLps: Vector | undefined): Affine | undefined {
  const dropped = stored.find(({ stepLps, length }) => length === 1 && shown.every((axis) => axis.stepLps !== stepLps));
  const steps = [...(shown.length === 2 && dropped?.stepLps ? [dropped] : []), ...shown].flatMap(
    ({ stepLps, isReversed }) => (stepLps ? [times(stepLps, isReversed ? -1 : 1)] : []),
  );
  if (!firstLps || shown.some(({ stepLps }) => !stepLps)) return undefined;
  const origin = shown.reduce(
    (at, { stepLps, length, isReversed }) => (isReversed && stepLps ? add(at, times(stepLps, length - 1)) : at),
    firstLps,
  );
  const candidates = steps.length === 3 ? [affineFrom(steps, origin)] : [];
  if (shown.length === 2) candidates.push(planeAffine(steps[steps.length - 2], steps[steps.length - 1], origin));
  return candidates.find(isUsable);
}

function checkAxes(axes: readonly Axis[], time: Axis): void {
  if (imageAxes(axes.filter((axis) => axis !== time)).length > 3) {
    const size = formatShape(axes.map(({ length }) => length).slice(0, 8));
    throw new InputError(`its array is ${size}, which has too many axes. Save at most three of space and one of time.`);
  }
  if (time.length > MAX_FRAMES) {
    throw new LimitError(`it has ${time.length} frames, over the limit of ${MAX_FRAMES}. Save fewer frames.`);
  }
}

export async function assembleScan(stored: StoredScan, limits: VolumeLimits, notices: string[]): Promise<Scan> {
  const { values, details = {}, isPadded = false, abscissa } = stored;
  const time = stored.axes.find(({ isTime }) => isTime) ?? { length: 1, stride: 0 };
  checkAxes(stored.axes, time);
  const isWhole = ArrayBuffer.isView(values);
  const { axes, originLps } = !isWhole && details.isAnatomy ? reduceAxes(stored, limits.keptValues, notices) : stored;
  const space = imageAxes(axes.filter((axis) => axis !== time));
  const frameValues = isWhole
    ? gatherFrames(values, time, space, notices)
    : await collectFrames(values, stored.axes, axes, notices);
  const shape = space.map(({ length }) => length);
  const affineLps = affineFor(space, axes, originLps);
  if (originLps && !affineLps) notices.push('The place that the file gives is not valid, so the scan has none.');
  const grid = { ...gridFor(space, notices), affineLps, abscissa };
  const frames = frameValues.map((data) => createImage(data, shape, grid));
  const hasUndeclared = !details.isAnatomy && markUndeclaredPadding(frames, notices);
  leaveOutMasked(frames, isPadded || hasUndeclared, notices);
  const { frameSeconds, frameTimesSeconds, ...untimed } = details;
  const timing = settledTiming({ frameSeconds, frameTimesSeconds }, frames.length);
  return { frames, details: { ...untimed, ...timing }, notices };
}
