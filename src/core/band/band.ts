import { createImageCache } from '../image/cache.ts';
import { type Image, statisticsOf } from '../image/image.ts';
import { withMaskAsNaN } from '../image/left-out.ts';
import { estimateNoise } from '../noise/estimate.ts';
import { largestBlockPowers, noisePowers } from './differences.ts';
import { binningOf, narrowestOnEveryAxis } from './grids.ts';
import { halvedShape, MAX_UNHALVED_PIXELS, reduceScan } from './reduce.ts';

// A scan's band is stated as the width of its finest detail. At frequency f, a fourth difference is 4·sin²(π·f) times
// the second, so their ratio gives that detail's frequency whatever its height. The constants were chosen on the
// development, reference and commercial sets of `npm run bench -- quality`.

/** A small source under a Langevin PSF has about this many cycles of that frequency in its FWHM. */
const CYCLES_PER_WIDTH = 0.55;
/** Detail is measured on a grid with this many pixels to its width, where it stands clear of the noise. */
const MEASURING_PX_PER_WIDTH = 3;
/** A block holds detail once its power passes the noise's by this factor. The largest block of noise reaches about three. */
const MIN_POWER_OVER_NOISE = 6;
/** The noise model is not exact, so these shares of its standard deviation and of the scan's range count as white noise. */
const NOISE_MODEL_ERROR = 0.2;
const MIN_NOISE_SHARE = 1e-4;
/** No axis is measured on fewer pixels. */
const MIN_LENGTH_PX = 12;
/** One step shortens an axis by at most the first factor, so that no detail is passed over, and by at least the second. */
const MAX_SHORTENING = 2;
const MIN_SHORTENING = 1.15;
/** The width of detail that first stands out from the noise on the next coarser grid. */
const HIDDEN_WIDTH_PX = 4.5;
/** No PSF is longer than this multiple of its width. A vessel can be, but its result may still vary along it. */
const MAX_ELONGATION = 2;

/** The width of the finest detail along each axis, as far as these pixels show it. */
function widthsOn(scan: Image, range: number): number[] {
  const noise = estimateNoise(scan);
  const raster = { data: withMaskAsNaN(scan.data), shape: scan.shape };
  const furtherSd = Math.hypot(NOISE_MODEL_ERROR * noise.sd, MIN_NOISE_SHARE * range);
  return scan.shape.map((_, axis) => {
    const found = largestBlockPowers(raster, axis);
    const ofNoise = noisePowers(noise, axis, furtherSd);
    if (found.fourth <= MIN_POWER_OVER_NOISE * ofNoise.fourth) return HIDDEN_WIDTH_PX;
    const ratio = Math.sqrt((found.fourth - ofNoise.fourth) / Math.max(found.second - ofNoise.second, 0));
    const frequency = Math.asin(Math.min(Math.sqrt(ratio) / 2, 1)) / Math.PI;
    return CYCLES_PER_WIDTH / frequency;
  });
}

function measureWidths(scan: Image): number[] {
  // Detail that is too fine for the halved scan still reads there as too fine for any working grid.
  const first = scan.data.length > MAX_UNHALVED_PIXELS ? reduceScan(scan, halvedShape(scan.shape)) : scan;
  const { min, max } = statisticsOf(first.data);
  for (let level = first; ;) {
    const widths = widthsOn(level, max - min);
    const shape = level.shape.map((length, axis) => {
      const shortening = Math.min(widths[axis] / MEASURING_PX_PER_WIDTH, MAX_SHORTENING, length / MIN_LENGTH_PX);
      return shortening < MIN_SHORTENING ? length : Math.ceil(length / shortening);
    });
    if (String(shape) === String(level.shape))
      return binningOf(scan, shape).map((binning, axis) => binning * widths[axis]);
    level = reduceScan(level, shape);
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
