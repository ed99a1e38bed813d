import { max, min } from 'd3-array';
import { mat3 } from 'gl-matrix';
import type { Raster } from '../../image/resample.ts';
import { directionsIn, extentAlong, momentsOf } from '../../numerics/moments.ts';

/** A vial or a straight tube fills nine tenths of the ellipsoid that has its moments. A bent or branched vessel fills less than this. */
const MIN_FILLED_SHARE = 0.6;
/** Smaller regions have no shape to speak of. */
const MIN_PIXELS = 12;
/** A straight vessel is this many times as long as it is wide, and between its peaks it stays above this share of them. */
const MIN_ELONGATION = 5;
const MIN_SADDLE_SHARE = 0.7;

/** The volume of the ellipse or ellipsoid with these second moments. */
function ellipsoidVolume(covariance: readonly number[][]): number {
  if (covariance.length === 2)
    return 4 * Math.PI * Math.sqrt(covariance[0][0] * covariance[1][1] - covariance[0][1] ** 2);
  return (4 / 3) * Math.PI * 5 ** 1.5 * Math.sqrt(mat3.determinant(covariance.flat() as mat3));
}

/**
 * Whether the pixels above half of a peak are a vessel: bent, branched or closed, or long and joining several peaks with
 * only shallow dips. `saddleShares` has, for each further peak among them, its saddle's height over its own.
 */
export function isVessel(
  pixels: readonly number[],
  { shape }: Raster,
  steps: readonly number[],
  saddleShares: readonly number[],
): boolean {
  if (pixels.length < MIN_PIXELS) return false;
  const moments = momentsOf(pixels, shape);
  if (pixels.length < MIN_FILLED_SHARE * ellipsoidVolume(moments.covariance)) return true;
  if (saddleShares.length < 2 || saddleShares.some((share) => share < MIN_SADDLE_SHARE)) return false;
  const extents = directionsIn(shape.length).map((direction) => extentAlong(direction, moments, steps));
  return (max(extents) ?? 0) > MIN_ELONGATION * (min(extents) ?? 0);
}
