import type { Image } from '../image/image.ts';
import { hasShapeOf, resampleCubic } from '../image/interpolate.ts';
import { averageWithinMask } from '../image/left-out.ts';
import { estimateNoise, withNoiseModel } from '../noise/estimate.ts';
import { binnedNoise } from '../noise/model.ts';
import { binningOf, onWorkingGrid } from './grids.ts';

/**
 * A scan on a working grid: the same field of view on fewer pixels, without the frequencies that those cannot hold. It is a
 * scan like any other, with its own spacing, mask and noise model.
 */
export function reduceScan(scan: Image, shape: readonly number[]): Image {
  if (hasShapeOf(scan, { shape })) return scan;
  const data = averageWithinMask(scan.data, (values) => resampleCubic({ data: values, shape: scan.shape }, shape));
  const noise = binnedNoise(estimateNoise(scan), binningOf(scan, shape));
  return withNoiseModel(onWorkingGrid({ data, shape }, scan), () => noise);
}
