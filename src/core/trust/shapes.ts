import { greatest, least, mean, rollup, sum } from 'd3-array';
import { measurableAxes, positionOf, statisticsOf } from '../image/image.ts';
import { directionsIn, extentAlong, momentsOf } from '../numerics/moments.ts';
import { findBasins, halfMaximumRegion, type Basin } from '../numerics/watershed.ts';
import type { Comparison, Finding } from './comparison.ts';

const MOST_SPOTS = 6;
/** A spot's share of the peak, in the scan and in the result. */
const LEAST_SPOT = 0.2;
/** A spot is wider once it passes the scan's width by this factor. */
const MIN_WIDENING_FACTOR = 1.15;
/** A spot is stretched once it is this many times as long as wide, and this many times more so than in the scan. */
const MIN_ASPECT_RATIO = 1.15;
const MIN_STRETCH_FACTOR = 1.15;
/** A longer peak of the scan is a vessel, which deblurring rightly makes more slender. */
const MOST_SCAN_ELONGATION = 3;

/** The result with one source made round, by its mean at each distance from its centre, and shrunk by a factor. */
function withRoundSpot(
  { grid: { shape }, sharp, steps }: Comparison,
  pixels: readonly number[],
  centre: readonly number[],
  shrinking: number,
): Float32Array {
  const radii = pixels.map(
    (i) =>
      Math.hypot(...positionOf(i, shape).map((index, axis) => (index - centre[axis]) * steps[axis])) /
      Math.max(...steps),
  );
  const rings = rollup(
    pixels.keys(),
    (members) => mean(members, (nth) => sharp[pixels[nth]]) ?? 0,
    (nth) => Math.round(radii[nth]),
  );
  const valueAt = (ring: number): number => rings.get(ring) ?? (ring === 0 ? valueAt(1) : 0);
  const round = radii.map((radius) => {
    const ring = Math.floor(radius * shrinking);
    const share = (radius * shrinking) % 1;
    return (1 - share) * valueAt(ring) + share * valueAt(ring + 1);
  });
  const gain = sum(pixels, (i) => sharp[i]) / (sum(round) || 1);
  const changed = sharp.slice();
  pixels.forEach((i, nth) => (changed[i] = gain * round[nth]));
  return changed;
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
  const isStretched = elongation > Math.max(MIN_ASPECT_RATIO, (MIN_STRETCH_FACTOR * long.was) / short.was);
  if (widening < MIN_WIDENING_FACTOR && !isStretched) return [];

  const round = withRoundSpot(comparison, pixels, before.centre, Math.max(widening, 1));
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
