import { planeAxes } from '../../../core/image/planes.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { FITTED_CAMERA } from '../../../core/study/view.ts';
import { setView, shown } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { zoomed } from './projection.ts';

export function zoomBy(factor: number): void {
  setView({ camera: zoomed(shown().view.camera, factor) });
}

export function stepSlice(by: number): void {
  const { scan, view } = shown();
  const { shape } = gridOfScan(scan);
  const { axis, index } = view.plane;
  if (shape.length === 3 && index !== 'mip') setView({ plane: { axis, index: clamp(index + by, 0, shape[axis] - 1) } });
}

export function stepFrame(by: number): void {
  const { scan, view } = shown();
  setView({ frame: clamp(view.frame + by, 0, scan.origin.frames - 1) });
}

/** Turns to another of the three planes, through what was in the middle of the panes. */
export function turnPlane(axis: number): void {
  const { scan, view } = shown();
  const grid = gridOfScan(scan);
  const { plane, camera } = view;
  if (axis === plane.axis) return;
  const share = camera.centre[planeAxes(grid, plane.axis).indexOf(axis)];
  const index = plane.index === 'mip' ? 'mip' : clamp(Math.floor(share * grid.shape[axis]), 0, grid.shape[axis] - 1);
  useViewer.setState({ cursor: null });
  setView({ plane: { axis, index }, camera: FITTED_CAMERA });
}

/** Brings a place into view. It is one index per axis of the image. */
export function goTo(place: readonly number[]): void {
  const { scan, view } = shown();
  const grid = gridOfScan(scan);
  const { plane, camera } = view;
  const [row, column] = planeAxes(grid, plane.axis).map((axis) => (place[axis] + 0.5) / grid.shape[axis]);
  const index = grid.shape.length === 3 ? Math.round(place[plane.axis]) : plane.index;
  setView({ plane: { ...plane, index }, camera: { zoom: Math.max(2, camera.zoom), centre: [row, column] } });
}
