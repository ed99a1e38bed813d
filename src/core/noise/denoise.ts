import type { Raster } from '../image/resample.ts';
import { difference } from '../numerics/linear.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import { clamp } from '../numerics/statistics.ts';
import { medianSd } from './differences.ts';

/** The Gaussian scales that part the bands, in pixels. */
const SCALES_PX = [0.8, 1.6, 3.2, 6.4];
/** A band is kept wherever it passes this many standard deviations of its noise. */
const SIGNIFICANT_SDS = 3;

/**
 * Shrinks each band of scales by the non-negative garrote, so that what stands clear of the noise passes unchanged.
 * `sdOfBlock` gives the noise in the mean of a block of pixels.
 */
export function withoutNoise(raster: Raster, sdOfBlock: (block: readonly number[]) => number): Float32Array {
  const kept = new Float32Array(raster.data.length);
  let finer = raster.data;
  let finerPx = 0;
  for (const scale of [...SCALES_PX, null]) {
    const coarser = scale ? gaussianSmooth(raster, scale) : new Float32Array(kept.length);
    const band = difference(finer, coarser);
    const block = raster.shape.map((length) => clamp(2 * Math.sqrt(Math.PI) * finerPx, 1, length));
    const threshold = SIGNIFICANT_SDS * Math.min(medianSd(band), sdOfBlock(block));
    for (let i = 0; i < band.length; i++)
      if (Math.abs(band[i]) > threshold) kept[i] += band[i] - threshold ** 2 / band[i];
    finer = coarser;
    finerPx = scale ?? 0;
  }
  return kept;
}
