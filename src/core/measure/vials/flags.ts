import { planeAxes, planeGrid, type Plane } from '../../image/planes.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { Point, ProfileLine } from '../../study/annotations.ts';
import { WARNING_LABELS, type WarningKind } from '../../trust/verdict.ts';
import { type MeasuredImage, trustOf } from '../measured-image.ts';
import { pointAlong } from '../profile/line.ts';
import type { Peak } from '../profile/peaks.ts';
import type { Widths } from './widths.ts';

export type WidthWarning = WarningKind | 'saturated' | 'masked';

const UNRELIABLE = 'Do not rely on this number; compare it with the other methods.';

/** What each warning is called, and what it means for a width. */
export const WIDTH_WARNINGS: Readonly<Record<WidthWarning, { label: string; meaning: string }>> = {
  saturated: {
    label: 'Saturated',
    meaning:
      'The peak is cut off at the scan’s highest value, so it reads too wide. Scan with less gain or less iron, or export without clipping.',
  },
  masked: {
    label: 'Cut by the mask',
    meaning: 'The peak reaches pixels that hold no data, so its full width is not known. Export a larger region.',
  },
  lost: { label: WARNING_LABELS.lost, meaning: `This result lacks tracer that the scan shows here. ${UNRELIABLE}` },
  invented: {
    label: WARNING_LABELS.invented,
    meaning: `The scan does not bear out what this result shows here. ${UNRELIABLE}`,
  },
  distorted: { label: WARNING_LABELS.distorted, meaning: `This result changes the source’s shape. ${UNRELIABLE}` },
  unexplained: {
    label: WARNING_LABELS.unexplained,
    meaning: `This result does not account for the scan. ${UNRELIABLE}`,
  },
};

export const warningSentence = (kind: WidthWarning): string =>
  `${WIDTH_WARNINGS[kind].label}. ${WIDTH_WARNINGS[kind].meaning}`;

/** What is wrong with a vial in the scan itself, and so in every result that is made from it. */
export function warningsInScan({ along, across, through }: Widths): WidthWarning[] {
  return [
    ...([along, across, through].some((peak) => peak?.isSaturated) ? (['saturated'] as const) : []),
    ...(along?.isMasked ? (['masked'] as const) : []),
  ];
}

/** The kinds of the trust check's warnings that concern any of these points of a plane. */
function warningsAt(measured: MeasuredImage, plane: Plane, points: readonly Point[]): WarningKind[] {
  const trust = trustOf(measured);
  if (!trust) return [];
  const axes = planeAxes(measured.image, plane.axis);
  const reaches = ({ at, reachPx }: { at: number[]; reachPx: number[] }): boolean => {
    const isNear = (axis: number, index: number): boolean => Math.abs(index - at[axis]) <= reachPx[axis];
    const isOnPlane = at.length === 2 || plane.index === 'mip' || isNear(plane.axis, plane.index);
    return isOnPlane && points.some((point) => axes.every((axis, nth) => isNear(axis, point[nth])));
  };
  const found = trust.warnings.filter(
    ({ at, places }) => !at || (places ?? [{ at, reachPx: psfFwhmPx(trust.psf) }]).some(reaches),
  );
  return [...new Set(found.map(({ kind }) => kind))];
}

/** The kinds of the trust check's warnings that concern a peak on a line. */
export function warningsOnPeak(measured: MeasuredImage, line: ProfileLine, peak: Peak | null): WarningKind[] {
  if (!peak) return [];
  const { position, halfMaximum } = peak;
  const grid = planeGrid(measured.image, line.plane.axis);
  const positions = halfMaximum ? [halfMaximum.left, position, halfMaximum.right] : [position];
  return warningsAt(
    measured,
    line.plane,
    positions.map((along) => pointAlong(grid, line, along)),
  );
}
