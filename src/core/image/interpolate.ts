import { type Grid, type Image, pixelCount, statisticsOf, withData } from './image.ts';
import { withMaskOf } from './left-out.ts';
import { type Plane, planeGrid } from './planes.ts';
import { changingAxes, cubicTaps, mapAxis, type Raster } from './resample.ts';
import { clipNegative, scaleBy } from './scale.ts';

export const hasShapeOf = (raster: Raster, { shape }: Pick<Grid, 'shape'>): boolean =>
  String(raster.shape) === String(shape);

/** Cubic resampling onto fewer or more pixels over the same field of view. */
export function resampleCubic(raster: Raster, shape: readonly number[], clipsAtZero = false): Float32Array {
  let current = raster;
  for (const axis of changingAxes(raster.shape, shape)) {
    const from = raster.shape[axis];
    current = mapAxis(current, axis, shape[axis], (index) => cubicTaps(index, from, shape[axis]));
    // Two axes' negative lobes would multiply to a positive speck, so each is clipped before the next.
    if (clipsAtZero) clipNegative(current.data);
  }
  return current === raster ? raster.data.slice() : current.data;
}

/** The sum that values on a working grid stand for on their scan's own pixels. */
export function sumOnScanGrid(raster: Raster, scan: Pick<Grid, 'shape'>): number {
  return (statisticsOf(raster.data).sum * pixelCount(scan.shape)) / pixelCount(raster.shape);
}

/** Values on a working grid, on a scan's own pixels and within its mask. Non-negative ones stay so, and keep their total. */
export function onScanGrid(raster: Raster, scan: Image): Image {
  if (hasShapeOf(raster, scan)) return withData(scan, raster.data);
  const { min, sum } = statisticsOf(raster.data);
  const data = withMaskOf(scan.data, resampleCubic(raster, scan.shape, min >= 0));
  if (min >= 0 && sum > 0) scaleBy(data, sumOnScanGrid(raster, scan) / statisticsOf(data).sum);
  return withData(scan, data);
}

/** One plane of `onScanGrid`, but for its scale and its mask, without the cost of the others. */
export function planeOnScanGrid(raster: Raster, grid: Grid, { axis, index }: Plane): Image {
  const isNonNegative = statisticsOf(raster.data).min >= 0;
  const target = planeGrid(grid, axis);
  const cutAt = (slice: number): Float32Array => {
    const taps = cubicTaps(slice, raster.shape[axis], grid.shape[axis]);
    const { data } = mapAxis(raster, axis, 1, () => taps);
    if (isNonNegative) clipNegative(data);
    return resampleCubic({ data, shape: raster.shape.toSpliced(axis, 1) }, target.shape, isNonNegative);
  };
  if (grid.shape.length === 2) return withData(target, resampleCubic(raster, target.shape, isNonNegative));
  if (index !== 'mip') return withData(target, cutAt(index));
  const projection = cutAt(0);
  for (let slice = 1; slice < grid.shape[axis]; slice++) {
    const cut = cutAt(slice);
    for (let i = 0; i < cut.length; i++) if (cut[i] > projection[i]) projection[i] = cut[i];
  }
  return withData(target, projection);
}
