import { type Plane, planeAxes } from '../../../core/image/planes.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import type { Point } from '../../../core/study/annotations.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import type { Camera, View } from '../../../core/study/view.ts';
import { setView, shown } from '../study/study-store.ts';
import { perAxis } from './projection.ts';

// Of a volume's three planes, the one that was last touched is the view's own, so tools work in it as in any pane.

/** The voxel in which the three planes meet. */
export function crosshairOf(
  { crosshair, plane }: Pick<View, 'crosshair' | 'plane'>,
  shape: readonly number[],
): number[] {
  return shape.map((length, axis) =>
    clamp(
      axis === plane.axis && plane.index !== 'mip' ? plane.index : (crosshair?.[axis] ?? length >> 1),
      0,
      length - 1,
    ),
  );
}

export function planeAlong(view: Pick<View, 'crosshair' | 'plane'>, shape: readonly number[], axis: number): Plane {
  return { axis, index: view.plane.index === 'mip' ? 'mip' : crosshairOf(view, shape)[axis] };
}

export function planesOnShow(view: View, shape: readonly number[]): Plane[] {
  return view.layout === 'planes' && shape.length === 3
    ? [0, 1, 2].map((axis) => planeAlong(view, shape, axis))
    : [view.plane];
}

/** The camera of the plane at right angles to `to`, which looks at the same point as that of `from`. */
export function cameraAlong({ zoom, centre, depth = 0.5 }: Camera, from: number, to: number): Camera {
  const point = centre.toSpliced(from, 0, depth);
  return { zoom, centre: perAxis((axis) => point.toSpliced(to, 1)[axis]), depth: point[to] };
}

export function focusPlane(axis: number): void {
  const { scan, view } = shown();
  const { shape } = gridOfScan(scan);
  if (axis === view.plane.axis) return;
  setView({
    plane: planeAlong(view, shape, axis),
    crosshair: crosshairOf(view, shape),
    camera: cameraAlong(view.camera, view.plane.axis, axis),
  });
}

/** To a point of the view's own plane. */
export function moveCrosshair(point: Point): void {
  const { scan, view } = shown();
  const grid = gridOfScan(scan);
  const crosshair = crosshairOf(view, grid.shape);
  planeAxes(grid, view.plane.axis).forEach(
    (axis, i) => (crosshair[axis] = clamp(Math.round(point[i]), 0, grid.shape[axis] - 1)),
  );
  setView({ crosshair });
}
