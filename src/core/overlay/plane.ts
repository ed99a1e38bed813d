import { type Affine, affineFrom, compose, IDENTITY, stepsOf } from '../image/affine.ts';
import { createImageCache } from '../image/cache.ts';
import type { Image } from '../image/image.ts';
import { inThreeAxes, reorderedAffine } from '../image/place.ts';
import { type Plane, planeGrid } from '../image/planes.ts';
import type { Raster } from '../image/resample.ts';
import { projectAlong, type Projected, reslice } from '../image/reslice.ts';
import { clamp } from '../numerics/statistics.ts';
import { mainAxis, norm, times, unit } from '../image/vector.ts';
import { type Placement, toAnatomyIndex } from './placement.ts';

const MOST_PIXELS_PER_SIDE = 1024;

const cachedProjection = createImageCache<Projected>(3);
const cachedPlane = createImageCache<Raster | null>();

function sample(image: Image, placement: Placement, correction: Affine, { axis, index }: Plane): Raster | null {
  const { tracerGrid, anatomy } = placement;
  const isVolume = tracerGrid.shape.length === 3;
  const order = isVolume ? [axis, ...[0, 1, 2].filter((other) => other !== axis)] : [0, 1, 2];
  const toImage = reorderedAffine(toAnatomyIndex(placement, correction), order);
  const [depthStep, ...steps] = stepsOf(toImage);
  const coarse = planeGrid(tracerGrid, axis).shape;
  const factors = coarse.map((length, i) =>
    clamp(Math.round(norm(steps[i])), 1, Math.max(1, Math.floor(MOST_PIXELS_PER_SIDE / length))),
  );
  const depth = index === 'mip' ? (inThreeAxes(tracerGrid.shape, 1)[order[0]] - 1) / 2 : isVolume ? index : 0;
  const toCoarse = affineFrom(
    [
      [1, 0, 0],
      [0, 1 / factors[0], 0],
      [0, 0, 1 / factors[1]],
    ],
    [depth, ...factors.map((factor) => 0.5 / factor - 0.5)],
  );
  const shape = coarse.map((length, i) => length * factors[i]);
  const sampled = (source: Raster, fromImage: Affine): Raster | null => {
    const data = reslice(source, compose(fromImage, toImage, toCoarse), shape);
    return data.every(Number.isNaN) ? null : { data, shape };
  };
  if (image.shape.length === 2) {
    const sizes = stepsOf(anatomy).map(norm);
    const isFacing = mainAxis(depthStep.map((part, i) => part * sizes[i])) === 0;
    return isFacing ? sampled(image, IDENTITY.with(0, [0, 0, 0, 0])) : null;
  }
  if (isVolume && index !== 'mip') return sampled(image, IDENTITY);
  // Moving or turning the anatomy within the plane leaves this direction, and so the projection, as it is.
  const direction = times(unit(depthStep), 1e4).map((part) => Math.round(part) + 0);
  const projected = cachedProjection(image, String(direction), () => projectAlong(image, direction));
  return sampled(projected, projected.fromVolume);
}

/**
 * Another image where a plane of the scan lies. It covers the plane's field of view, at a whole multiple of its pixels,
 * and is NaN where the image does not reach. A 2-D scan or a projection gets a volume's maximum-intensity projection.
 * Null if nothing of the image lies there, as when a photograph is seen edge on.
 */
export function planeThrough(image: Image, placement: Placement, correction: Affine, plane: Plane): Raster | null {
  const key = JSON.stringify([toAnatomyIndex(placement, correction), placement.tracerGrid.shape, plane]);
  return cachedPlane(image, key, () => sample(image, placement, correction, plane));
}
