import { max, min } from 'd3-array';
import { mat3 } from 'gl-matrix';
import type { Raster } from '../../image/resample.ts';
import { directionsIn, extentAlong, momentsOf } from '../../numerics/moments.ts';
import { halfMaximumRegion } from '../../numerics/watershed.ts';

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
function isVessel(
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

/** A peak, and the height at which it meets a higher one. */
interface Top {
  readonly pixel: number;
  readonly saddleHeight: number;
}

/** The pixels of those tops that lie on a vessel. The highest top comes first, and `steps` are the pixels' lengths. */
export function topsOnVessels(heights: Raster, tops: readonly Top[], steps: readonly number[]): Set<number> {
  const { data, shape } = heights;
  const judged = new Set<number>();
  const onVessels = new Set<number>();
  tops.forEach(({ pixel }, nth) => {
    if (judged.has(pixel)) return;
    const pixels = halfMaximumRegion(data, shape, pixel);
    const region = new Set(pixels);
    const higher = tops.slice(0, nth).filter((top) => region.has(top.pixel));
    const lower = tops.slice(nth + 1).filter((top) => region.has(top.pixel));
    const saddleShares = lower.map((top) => top.saddleHeight / data[top.pixel]);
    // A faint peak on a brighter one's tail has no shape of its own, and is on a vessel only if that one is.
    const isOnVessel =
      higher.length > 0
        ? higher.some((top) => onVessels.has(top.pixel))
        : isVessel(pixels, heights, steps, saddleShares);
    for (const each of [pixel, ...lower.map((top) => top.pixel)]) {
      judged.add(each);
      if (isOnVessel) onVessels.add(each);
    }
  });
  return onVessels;
}
