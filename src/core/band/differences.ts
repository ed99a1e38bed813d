import { asVolume } from '../engine/sizes.ts';
import { pixelCount, stridesOf } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import { correlationAt, type NoiseModel } from '../noise/model.ts';

/** The mean squares of the second and the fourth differences along one axis. */
export interface DifferencePowers {
  readonly second: number;
  readonly fourth: number;
}

/** The largest powers in any block of pixels, and the largest single second difference. */
export interface LargestDifferences extends DifferencePowers {
  readonly curvature: number;
}

/** The side of a block of pixels, in a plane and in a volume. */
const BLOCK_SIDE_PX = { plane: 8, volume: 6 };
/** A fourth difference reaches this far to each side. */
const REACH_PX = 2;

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);

/**
 * Blocks find a small source in a large scan, which the noise would hide in its spectrum. A difference that touches a NaN
 * counts as zero.
 */
export function largestDifferences({ data, shape }: Raster, axis: number): LargestDifferences {
  const side = shape.length === 3 ? BLOCK_SIDE_PX.volume : BLOCK_SIDE_PX.plane;
  const [slices, rows, columns] = asVolume(shape);
  const volumeAxis = axis + 3 - shape.length;
  const sliceMargin = volumeAxis === 0 ? REACH_PX : 0;
  const rowMargin = volumeAxis === 1 ? REACH_PX : 0;
  const columnMargin = volumeAxis === 2 ? REACH_PX : 0;
  const blockShape = [slices, rows, columns].map((length) => Math.ceil(length / side));
  const seconds = new Float64Array(pixelCount(blockShape));
  const fourths = new Float64Array(seconds.length);
  let curvature = 0;
  const stride = stridesOf(shape)[axis];
  for (let slice = sliceMargin; slice < slices - sliceMargin; slice++) {
    for (let row = rowMargin; row < rows - rowMargin; row++) {
      const start = (slice * rows + row) * columns;
      const firstBlock = (Math.floor(slice / side) * blockShape[1] + Math.floor(row / side)) * blockShape[2];
      for (let block = 0, at = start + columnMargin; block < blockShape[2]; block++) {
        let secondEnergy = 0;
        let fourthEnergy = 0;
        for (const end = start + Math.min((block + 1) * side, columns - columnMargin); at < end; at++) {
          const second = data[at - stride] + data[at + stride] - 2 * data[at];
          const fourth = data[at - 2 * stride] + data[at + 2 * stride] - 2 * data[at] - 4 * second;
          if (Number.isNaN(fourth)) continue;
          if (Math.abs(second) > curvature) curvature = Math.abs(second);
          secondEnergy += second * second;
          fourthEnergy += fourth * fourth;
        }
        seconds[firstBlock + block] += secondEnergy;
        fourths[firstBlock + block] += fourthEnergy;
      }
    }
  }
  const pixelsInBlock = pixelCount(shape.map((length) => Math.min(length, side)));
  return { curvature, second: largestOf(seconds) / pixelsInBlock, fourth: largestOf(fourths) / pixelsInBlock };
}

/** The powers that a noise model has along an axis, with further white noise of this standard deviation. */
export function noisePowers(noise: NoiseModel, axis: number, furtherSd: number): DifferencePowers {
  const white = noise.whiteSd ** 2 + noise.streakSd[axis] ** 2 + furtherSd ** 2;
  const shared = noise.sd ** 2 - noise.whiteSd ** 2;
  /** The weights are a difference's autocorrelation, from a distance of zero on. */
  const powerOf = (weights: readonly number[]): number =>
    weights.reduce((sum, weight, distance) => {
      const covariance = shared * correlationAt(distance, noise.correlationPx[axis]);
      return sum + weight * (distance === 0 ? covariance + white : 2 * covariance);
    }, 0);
  return { second: powerOf([6, -4, 1]), fourth: powerOf([70, -56, 28, -8, 1]) };
}
