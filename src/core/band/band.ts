import { createImageCache } from '../image/cache.ts';
import { type Image, statisticsOf } from '../image/image.ts';
import { withMaskAsNaN } from '../image/left-out.ts';
import { estimateNoise } from '../noise/estimate.ts';
import { type DifferencePowers, type LargestDifferences, largestDifferences, noisePowers } from './differences.ts';
import { binningOf, narrowestOnEveryAxis } from './grids.ts';
import { halvedShape, MAX_UNHALVED_PIXELS, reduceScan } from './reduce.ts';

// A scan's band is stated as the width of its finest detail. At frequency f, a fourth difference is 4·sin²(π·f) times
// the second, so their ratio gives that detail's frequency whatever its height. The constants were chosen on the
// development, reference and commercial sets of `npm run bench -- quality`.

/** A small source under a Langevin PSF has about this many cycles of that frequency in its FWHM. */
const CYCLES_PER_WIDTH = 0.55;
/** Detail is measured on a grid with this many pixels to its width, where it stands clear of the noise. */
const MEASURING_PX_PER_WIDTH = 3;
/** A block holds detail once its power passes the noise's by this factor. A block of streaks alone can reach six. */
const MIN_POWER_OVER_NOISE = 10;
/** Noise alone gives a second difference of up to about five of its standard deviations. */
const MIN_CURVATURE_SDS = 7;
/** The noise model is not exact, so these shares of its standard deviation and of the scan's range count as white noise. */
const NOISE_MODEL_ERROR = 0.2;
const MIN_NOISE_SHARE = 1e-4;
/** No axis is measured on fewer pixels. */
const MIN_LENGTH_PX = 12;
const MAX_SHORTENING = 2;
/** The search ends once no axis would change by more than this share, or after this many grids. */
const SETTLED_SHARE = 0.02;
const MAX_STEPS = 14;
/** The width of detail that first stands out from the noise on the next coarser grid. */
const HIDDEN_WIDTH_PX = 4.5;
/** No PSF is longer than this multiple of its width. A vessel can be, but its result may still vary along it. */
const MAX_ELONGATION = 2;

/** The width that the ratio of the fourth difference to the second gives. */
function widthByFrequency(found: DifferencePowers, ofNoise: DifferencePowers): number {
  if (found.fourth <= MIN_POWER_OVER_NOISE * ofNoise.fourth) return HIDDEN_WIDTH_PX;
  const ratio = Math.sqrt((found.fourth - ofNoise.fourth) / Math.max(found.second - ofNoise.second, 0));
  const frequency = Math.asin(Math.min(Math.sqrt(ratio) / 2, 1)) / Math.PI;
  return CYCLES_PER_WIDTH / frequency;
}

/**
 * The FWHM of a Gaussian that is as high as the scan, and as curved as its most curved place. No detail is wider, and it
 * shows under more noise than a fourth difference does.
 */
function widthByCurvature({ curvature }: LargestDifferences, ofNoise: DifferencePowers, height: number): number {
  if (curvature <= MIN_CURVATURE_SDS * Math.sqrt(ofNoise.second)) return Infinity;
  const neighbourShare = Math.max(1 - curvature / (2 * height), 0);
  return Math.sqrt((-4 * Math.LN2) / Math.log(neighbourShare));
}

/** The width of the finest detail along each axis, as far as these pixels show it. */
function widthsOn(scan: Image): number[] {
  const noise = estimateNoise(scan);
  const { min, max } = statisticsOf(scan.data);
  const raster = { data: withMaskAsNaN(scan.data), shape: scan.shape };
  const furtherSd = Math.hypot(NOISE_MODEL_ERROR * noise.sd, MIN_NOISE_SHARE * (max - min));
  return scan.shape.map((_, axis) => {
    const found = largestDifferences(raster, axis);
    const ofNoise = noisePowers(noise, axis, furtherSd);
    return Math.max(Math.min(widthByFrequency(found, ofNoise), widthByCurvature(found, ofNoise, max - min)), 1);
  });
}

/** The grid on which detail of these widths is measured, from a grid on which they are `widths` pixels. */
function measuringShape(scan: Image, shape: readonly number[], widths: readonly number[]): number[] {
  return shape.map((length, axis) => {
    // One step shortens an axis by a limited factor, so that no detail is passed over.
    const wanted = Math.ceil(length / Math.min(widths[axis] / MEASURING_PX_PER_WIDTH, MAX_SHORTENING));
    return Math.min(Math.max(wanted, MIN_LENGTH_PX), scan.shape[axis]);
  });
}

/** Goes from grid to grid until the detail is measured on the one that suits it, whatever the scan's own pixels are. */
function measureWidths(scan: Image): number[] {
  // Detail that is too fine for the halved scan still reads there as too fine for any working grid.
  const finest = scan.data.length > MAX_UNHALVED_PIXELS ? reduceScan(scan, halvedShape(scan.shape)) : scan;
  let { shape } = finest;
  for (let step = 1; ; step++) {
    const widths = widthsOn(reduceScan(finest, shape));
    const next = measuringShape(finest, shape, widths);
    const isSettled = next.every((length, axis) => Math.abs(length - shape[axis]) <= 1 + SETTLED_SHARE * length);
    if (isSettled || step === MAX_STEPS) return binningOf(scan, shape).map((binning, axis) => binning * widths[axis]);
    shape = next;
  }
}

const cachedWidths = createImageCache<number[]>();

/**
 * The width of a scan's finest detail above its noise, along each axis and in its pixels. For small sources it is about
 * the PSF's FWHM. Above two cycles to that width, the scan holds little but noise.
 */
export function detailWidthsOf(scan: Image): number[] {
  return cachedWidths(scan, '', () => {
    const widths = measureWidths(scan);
    const narrowest = narrowestOnEveryAxis(widths, scan);
    return scan.spacingMm ? widths.map((width, axis) => Math.min(width, MAX_ELONGATION * narrowest[axis])) : widths;
  });
}
