import { greatest, least, sum } from 'd3-array';
import { measurableAxes, positionOf, statisticsOf, stridesOf } from '../image/image.ts';
import { scaleBy } from '../image/scale.ts';
import { directionsIn, momentsOf, type Moments } from '../numerics/moments.ts';
import { findBasins, neighboursOf, type Basin } from '../numerics/watershed.ts';
import type { Comparison, Finding } from './comparison.ts';

const MOST_SPOTS = 6;
/** A spot's share of the peak, in the scan and in the result. */
const LEAST_SPOT = 0.2;
/** A spot is wider once it passes the scan's width by this factor. */
const WIDER = 1.15;
/** A spot is stretched once it is this many times as long as wide, and this many times more so than in the scan. */
const [ELONGATED, STRETCHED] = [2, 1.6];
/** A longer peak of the scan is a vessel, which deblurring rightly makes more slender. */
const MOST_SCAN_ELONGATION = 3;

/** The pixels that are joined to a peak above half its height. */
function halfMaximumRegion(data: Float32Array, shape: readonly number[], peak: number): number[] {
  const strides = stridesOf(shape);
  const region = new Set([peak]);
  for (const index of region)
    for (const next of neighboursOf(index, shape, strides)) if (data[next] > data[peak] / 2) region.add(next);
  return [...region];
}

/** The standard deviation of a region along a direction, in the unit of `steps`. */
function extentAlong(direction: readonly number[], { covariance }: Moments, steps: readonly number[]): number {
  const scaled = direction.map((share, axis) => share * steps[axis]);
  return Math.sqrt(sum(covariance, (row, i) => sum(row, (entry, j) => entry * scaled[i] * scaled[j])));
}

/** The pixels of `sharp` that belong to a peak of the scan, replaced by as much tracer in a Gaussian of these moments. */
function withGaussianSpot(
  { grid: { shape }, sharp }: Comparison,
  pixels: Set<number>,
  centre: number[],
  sds: number[],
): Float32Array {
  const spot = sharp.map((_, i) =>
    pixels.has(i)
      ? Math.exp(-sum(positionOf(i, shape), (index, axis) => ((index - centre[axis]) / sds[axis]) ** 2) / 2)
      : 0,
  );
  scaleBy(spot, sum(pixels, (i) => sharp[i]) / statisticsOf(spot).sum);
  return spot.map((value, i) => (pixels.has(i) ? value : sharp[i]));
}

function distortionOf({ peak, pixels }: Basin, comparison: Comparison): Finding[] {
  const { grid, scan, result, steps } = comparison;
  const { shape } = grid;
  const inScan = halfMaximumRegion(scan, shape, peak);
  const own = new Set(pixels);
  const top =
    greatest(
      inScan.filter((i) => own.has(i)),
      (i) => result[i],
    ) ?? peak;
  // A peak that rises into a neighbour before it falls to half has no shape of its own.
  if (!(result[top] > LEAST_SPOT * statisticsOf(result).max) || inScan.some((i) => scan[i] > scan[peak])) return [];
  const [before, after] = [inScan, halfMaximumRegion(result, shape, top)].map((region) => momentsOf(region, shape));
  const flat = [...shape.keys()].filter((axis) => !measurableAxes(shape).includes(axis));
  const extents = directionsIn(shape.length)
    .filter((direction) => flat.every((axis) => direction[axis] === 0))
    .map((direction) => {
      const [was, is] = [before, after].map((moments) => extentAlong(direction, moments, steps));
      // Half a pixel is within the error of a region's outline.
      const error = Math.hypot(...direction.map((share, axis) => share * steps[axis])) / 8;
      return { was, is, error };
    });
  const long = greatest(extents, ({ is }) => is);
  const short = least(extents, ({ is }) => is);
  if (!long || !short) return [];
  const scanExtents = extents.map(({ was }) => was);
  if (Math.max(...scanExtents) > MOST_SCAN_ELONGATION * Math.min(...scanExtents)) return [];
  const widening = Math.max(...extents.map(({ was, is, error }) => (is - error) / was));
  const elongation = (long.is - long.error) / (short.is + short.error);
  const isStretched = elongation > Math.max(ELONGATED, (STRETCHED * long.was) / short.was);
  if (widening < WIDER && !isStretched) return [];

  // A Gaussian's half-maximum region has a standard deviation of about 0.59 σ.
  const sd = Math.min(short.is, 0.8 * short.was) / 0.59;
  const round = withGaussianSpot(
    comparison,
    own,
    before.centre,
    steps.map((step) => Math.max(sd / step, 0.5)),
  );
  if (comparison.rulesOut(round)) return [];
  const reachPx = after.covariance.map(
    (row, axis) => 2 * Math.sqrt(Math.max(row[axis], before.covariance[axis][axis])),
  );
  return [
    isStretched
      ? { kind: 'stretched', at: top, reachPx, size: long.is / short.is }
      : { kind: 'wider', at: top, reachPx, size: widening },
  ];
}

/** Spots that came out wider than in the scan, or stretched or turned, where a round spot explains the scan as well. */
export function distortedSpots(comparison: Comparison): Finding[] {
  const { grid, scan } = comparison;
  const peaks = findBasins({ data: scan, shape: grid.shape });
  return peaks
    .filter(({ peak }) => scan[peak] > Math.max(LEAST_SPOT * scan[peaks[0].peak], 5 * grid.pixelSd))
    .slice(0, MOST_SPOTS)
    .flatMap((basin) => distortionOf(basin, comparison));
}
