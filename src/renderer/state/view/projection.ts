import { type Grid, pixelSize } from '../../../core/image/image.ts';
import { clamp } from '../../../core/numerics/statistics.ts';
import type { Point } from '../../../core/study/annotations.ts';
import type { Camera } from '../../../core/study/view.ts';
import type { Size } from '../../controls/use-size.ts';

/** The strip along a pane's foot that holds its scale bar and colour bar. */
export const LEGEND_HEIGHT = 19;
const MARGIN = 3;
/** A 1-D signal has no true height, and is drawn as a band that can be seen. */
const BAND_PX = 26;
const MIN_ZOOM = 0.25;
const MAX_ZOOM = 256;

/** A place in a pane, in CSS pixels. Like a `Point`, it is [down, across]. */
export type Spot = readonly [number, number];

/** Where a plane's pixels fall in a pane. */
export interface Projection {
  readonly size: Size;
  readonly shape: readonly number[];
  /** The centre of pixel [0, 0]. */
  readonly origin: Spot;
  /** One pixel's height and width. */
  readonly step: Spot;
}

export function perAxis(value: (axis: 0 | 1) => number): [number, number] {
  return [value(0), value(1)];
}

/** A plane's height and width in its own unit. */
export function extentOf(grid: Grid): Spot {
  return perAxis((axis) => grid.shape[axis] * pixelSize(grid)[axis]);
}

function middleOf({ width, height }: Size): Spot {
  return [(height - LEGEND_HEIGHT) / 2, width / 2];
}

/** Screen pixels per unit of length when the whole plane just fits. */
export function fittedScale(extent: Spot, size: Size): number {
  return Math.min(...perAxis((axis) => Math.max(1, 2 * (middleOf(size)[axis] - MARGIN)) / extent[axis]));
}

export function projectionOf(grid: Grid, { zoom, centre }: Camera, size: Size, widthShare = 1): Projection {
  const scale = zoom * fittedScale(extentOf(grid), { ...size, width: widthShare * size.width });
  const step = perAxis((axis) => Math.max(scale * pixelSize(grid)[axis], grid.shape[axis] === 1 ? BAND_PX : 0));
  const origin = perAxis((axis) => middleOf(size)[axis] - (centre[axis] * grid.shape[axis] - 0.5) * step[axis]);
  return { size, shape: grid.shape, origin, step };
}

/** The projection of a raster that covers the same field of view with other pixels. */
export function refined(projection: Projection, shape: readonly number[]): Projection {
  const step = perAxis((axis) => (projection.step[axis] * projection.shape[axis]) / shape[axis]);
  const origin = perAxis((axis) => projection.origin[axis] + (step[axis] - projection.step[axis]) / 2);
  return { size: projection.size, shape, origin, step };
}

export function toSpot({ origin, step }: Projection, point: Spot): Spot {
  return perAxis((axis) => origin[axis] + point[axis] * step[axis]);
}

export function toPoint({ origin, step }: Projection, spot: Spot): Point {
  return perAxis((axis) => (spot[axis] - origin[axis]) / step[axis]);
}

/** The middle of the pane stays on the plane, so that the image cannot be lost. */
export function panned(camera: Camera, { step, shape }: Projection, by: Spot): Camera {
  return {
    ...camera,
    centre: perAxis((axis) => clamp(camera.centre[axis] - by[axis] / step[axis] / shape[axis], 0, 1)),
  };
}

export function zoomed(camera: Camera, factor: number): Camera {
  return { ...camera, zoom: clamp(camera.zoom * factor, MIN_ZOOM, MAX_ZOOM) };
}

/** Zooms so that what lies under `spot` stays there. */
export function zoomedAt(camera: Camera, projection: Projection, spot: Spot, factor: number): Camera {
  const next = zoomed(camera, factor);
  const share = camera.zoom / next.zoom - 1;
  return panned(
    next,
    projection,
    perAxis((axis) => share * (spot[axis] - middleOf(projection.size)[axis])),
  );
}
