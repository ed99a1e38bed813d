import { type Plane, planeAxes, planeGrid } from '../../image/planes.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { Point, ProfileLine } from '../../study/review.ts';
import type { WarningKind } from '../../trust/verdict.ts';
import type { MeasuredImage } from '../measured-image.ts';
import { pointAlong } from '../profile/line.ts';
import type { Peak } from '../profile/peaks.ts';

/** The kinds of the trust check's warnings that concern any of these points of a plane. */
function warningsAt({ image, result }: MeasuredImage, plane: Plane, points: readonly Point[]): WarningKind[] {
  const trust = result?.trust;
  if (!trust) return [];
  const axes = planeAxes(image, plane.axis);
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
export function warningsOnPeak(source: MeasuredImage, line: ProfileLine, peak: Peak | null): WarningKind[] {
  if (!peak) return [];
  const { position, halfMaximum } = peak;
  const grid = planeGrid(source.image, line.plane.axis);
  const positions = halfMaximum ? [halfMaximum.left, position, halfMaximum.right] : [position];
  return warningsAt(
    source,
    line.plane,
    positions.map((along) => pointAlong(grid, line, along)),
  );
}
