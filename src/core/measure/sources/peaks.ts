import { min, range, sum } from 'd3-array';
import { withMaskFilled } from '../../image/fill.ts';
import { type Image, indexOf, pixelCount, positionOf } from '../../image/image.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { sdOfMean } from '../../noise/model.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { clamp, quantileOf } from '../../numerics/statistics.ts';
import { findBasins } from '../../numerics/watershed.ts';
import { binScan, nearestPixel, toScanIndex, toWorkingPoint } from '../../band/binned-scan.ts';
import { gridFor } from '../../band/grids.ts';
import { brightestPeak } from '../../psf/fit/region.ts';
import { SOURCE_SAMPLING } from './separation.ts';

const MOST_NARROW_PEAKS = 6;
/** The PSF is fitted to the sources that are at most this many times as wide as the narrowest. */
const MAX_WIDTH_OVER_NARROWEST = 1.3;
/** A peak must stand this many of the noise's SDs high to say anything of the PSF. */
const SIGNIFICANT_SDS = 8;

export interface SourcePeak {
  /** In the scan's pixels, as are its widths at half its height. */
  readonly centre: number[];
  readonly widthsPx: number[];
  readonly isMarked: boolean;
}

/** A scan's peaks with the brightest first, and those among them that show the PSF best. */
export interface SourcePeaks {
  readonly all: readonly SourcePeak[];
  readonly narrow: readonly SourcePeak[];
}

export const widthOf = ({ widthsPx }: SourcePeak): number => pixelCount(widthsPx) ** (1 / widthsPx.length);

function peaksAt(image: Image, points: readonly (readonly number[])[], fwhmPx: readonly number[]): SourcePeaks {
  const binned = binScan(image, gridFor(image.shape, fwhmPx, SOURCE_SAMPLING));
  const { shape, binning } = binned;
  const smooth = gaussianSmooth({ data: withMaskFilled(binned), shape }, 0.5);
  const floor = quantileOf(smooth.toSorted(), 0.25);
  const data = smooth.map((value) => value - floor);
  const lowest = SIGNIFICANT_SDS * sdOfMean(estimateNoise(image), binning.map(Math.round));
  const marked = points.map((point) => nearestPixel(toWorkingPoint(point, binned), shape));
  const basins = findBasins({ data, shape }, 0.2).filter(({ peak }) => data[peak] > lowest);
  const all = basins.map(({ peak, pixels }): SourcePeak => {
    const at = positionOf(peak, shape);
    const own = new Set(pixels);
    const shareAboveHalf = (pixel: number): number =>
      own.has(pixel) ? clamp(4 * (data[pixel] / data[peak] - 0.375), 0, 1) : 0;
    return {
      centre: at.map((index, axis) => toScanIndex(index, binning[axis])),
      widthsPx: shape.map(
        (length, axis) =>
          binning[axis] * sum(range(length), (index) => shareAboveHalf(indexOf(at.with(axis, index), shape))),
      ),
      isMarked: marked.some((pixel) => own.has(pixel)),
    };
  });
  const eligible = all.filter(({ isMarked }) => isMarked || points.length === 0);
  const widest = MAX_WIDTH_OVER_NARROWEST * (min(eligible, widthOf) ?? 0);
  return { all, narrow: eligible.filter((peak) => widthOf(peak) <= widest).slice(0, MOST_NARROW_PEAKS) };
}

/** The narrow peaks are among those at these points, or with no points among all. */
export function findSourcePeaks(image: Image, points: readonly (readonly number[])[]): SourcePeaks {
  const times = (factor: number, widths: readonly number[]): number[] => widths.map((width) => factor * width);
  // The brightest source may be a large one, so the grid is chosen again once the narrow ones are known.
  const first = peaksAt(image, points, times(0.6, brightestPeak(image).fwhmPx));
  return first.narrow.length > 0 ? peaksAt(image, points, times(0.8, first.narrow[0].widthsPx)) : first;
}

/** A peak below this share of the brightest may be a ripple of the scanner's blur. */
const BRIGHT_SHARE = 0.25;

/** The centres of a scan's bright peaks in whole pixels, with the brightest first. A scan of noise has none. */
export function findBrightPeaks(image: Image): number[][] {
  const pixels = findSourcePeaks(image, []).all.map(({ centre }) => nearestPixel(centre, image.shape));
  const bright = pixels.filter((pixel) => image.data[pixel] >= BRIGHT_SHARE * image.data[pixels[0]]);
  return bright.map((pixel) => positionOf(pixel, image.shape));
}
