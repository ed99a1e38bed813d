import { createImageCache } from '../image/cache.ts';
import { type Image, pixelCount } from '../image/image.ts';
import { hasShapeOf, resampleCubic } from '../image/interpolate.ts';
import { averageWithinMask } from '../image/left-out.ts';
import { estimateNoise, withNoiseModel } from '../noise/estimate.ts';
import { binnedNoise } from '../noise/model.ts';
import { binningOf, onWorkingGrid } from './grids.ts';

/** A scan with more pixels is halved once, and every working grid that is coarser still is made from that. */
export const MAX_UNHALVED_PIXELS = 2 ** 22;
/** A shorter axis is not worth halving. */
const MIN_HALVED_LENGTH_PX = 32;

const cachedReduction = createImageCache<Image>(3);

export function halvedShape(shape: readonly number[]): number[] {
  return shape.map((length) => (length < MIN_HALVED_LENGTH_PX ? length : Math.ceil(length / 2)));
}

function reduce(scan: Image, shape: readonly number[]): Image {
  const halved = halvedShape(scan.shape);
  const isFromHalved =
    scan.data.length > MAX_UNHALVED_PIXELS &&
    pixelCount(shape) < pixelCount(halved) &&
    shape.every((length, axis) => length <= halved[axis]);
  const source = isFromHalved ? reduceScan(scan, halved) : scan;
  const data = averageWithinMask(source.data, (values) => resampleCubic({ data: values, shape: source.shape }, shape));
  const noise = binnedNoise(estimateNoise(scan), binningOf(scan, shape));
  return withNoiseModel(onWorkingGrid({ data, shape }, scan), () => noise);
}

/**
 * A scan on a working grid: the same field of view on fewer pixels, without the frequencies that those cannot hold. It is a
 * scan like any other, with its own spacing, mask and noise model.
 */
export function reduceScan(scan: Image, shape: readonly number[]): Image {
  return hasShapeOf(scan, { shape }) ? scan : cachedReduction(scan, String(shape), () => reduce(scan, shape));
}
