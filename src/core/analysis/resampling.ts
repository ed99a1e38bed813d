import { pixelCount, withData, type Grid, type Image } from '../image/image.ts';
import { isLeftOut } from '../image/left-out.ts';
import { isOfEmptyFrame } from '../methods/empty-frame.ts';
import { drawNoise } from '../noise/draw.ts';
import { estimateNoise } from '../noise/estimate.ts';
import type { Source } from '../study/sources.ts';
import { APP_VERSION } from '../version.ts';

/** So many give a standard deviation to within about a fifth. */
export const RESAMPLE_COUNT = 16;
/** The resamples of a result are all held in memory, so a larger image gets none. */
const MAX_RESAMPLED_PIXELS = 2 ** 21;

export const canResample = ({ shape }: Grid): boolean => pixelCount(shape) <= MAX_RESAMPLED_PIXELS;

/** A parametric bootstrap's `nth` scan: the scan plus a draw from its own noise model. It is the same every time. */
export function resampledScan(scan: Image, nth: number): Image {
  const noise = drawNoise(estimateNoise(scan), scan.shape, nth + 1);
  return withData(
    scan,
    scan.data.map((value, index) => (isLeftOut(value) ? value : value + noise[index])),
  );
}

/** Whether a source is a result that can be made again just as it was. Another version's methods may differ. */
export function takesResamples({ result, isResidual, grid }: Source): boolean {
  return result?.appVersion === APP_VERSION && !isResidual && !isOfEmptyFrame(result.outcome) && canResample(grid);
}
