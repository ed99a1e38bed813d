import { indexOf, measurableAxes, statisticsOf, stridesOf } from '../image/image.ts';
import type { Raster } from '../image/resample.ts';
import { difference } from '../numerics/linear.ts';
import { momentsOf } from '../numerics/moments.ts';
import { findBasins, halfMaximumRegion } from '../numerics/watershed.ts';
import type { Comparison, Finding } from './comparison.ts';

/** The least that is worth a warning: the rim's share of the peak, and the hollow's share of the rim. */
const LEAST_RIM = 0.3;
const LEAST_DEPTH = 0.2;
/** A source that is over this many times as large as its hollow is a network of vessels, and no ring. */
const MOST_AREA = 12;
const MOST_RINGS = 3;

/** Raises every hollow to the level at which it would spill towards the border: reconstruction by erosion. */
function fillHoles({ data, shape }: Raster): Float32Array {
  const strides = stridesOf(shape);
  const axes = measurableAxes(shape);
  const isOnBorder = (i: number): boolean =>
    axes.some((axis) => (Math.floor(i / strides[axis]) % shape[axis]) % (shape[axis] - 1) === 0);
  const inner = [...data.keys()].filter((i) => !isOnBorder(i));
  const filled = data.slice();
  for (const i of inner) filled[i] = Infinity;
  for (let hasChanged = true; hasChanged; inner.reverse()) {
    hasChanged = false;
    for (const i of inner) {
      let lowest = filled[i];
      for (const axis of axes) lowest = Math.min(lowest, filled[i - strides[axis]], filled[i + strides[axis]]);
      lowest = Math.max(lowest, data[i]);
      hasChanged ||= lowest < filled[i];
      filled[i] = lowest;
    }
  }
  return filled;
}

/** Hollow sources that the scan would as soon have filled. */
export function inventedRings(comparison: Comparison): Finding[] {
  const { grid, sharp, result } = comparison;
  const { max } = statisticsOf(result);
  const { shape } = grid;
  if (measurableAxes(shape).length < 2) return [];
  const filled = fillHoles({ data: result, shape });
  const depths = difference(filled, result);
  return findBasins({ data: depths, shape }, 1)
    .filter(({ peak }) => filled[peak] > LEAST_RIM * max && depths[peak] > LEAST_DEPTH * filled[peak])
    .slice(0, MOST_RINGS)
    .flatMap(({ peak, pixels }) => {
      if (halfMaximumRegion(filled, shape, peak).length > MOST_AREA * pixels.length) return [];
      const other = sharp.slice();
      for (const i of pixels) other[i] += depths[i];
      if (comparison.rulesOut(other)) return [];
      const { centre, covariance } = momentsOf(pixels, shape);
      const reachPx = covariance.map((row, axis) => 3 * Math.sqrt(row[axis]));
      return [{ kind: 'ring', at: indexOf(centre.map(Math.round), shape), reachPx, size: depths[peak] / filled[peak] }];
    });
}
