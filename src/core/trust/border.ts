import { greatest, sum } from 'd3-array';
import { statisticsOf, stridesOf } from '../image/image.ts';
import { sumOfPositive } from '../image/scale.ts';
import { FEWEST_PIXELS_ALONG } from '../psf/fit/candidates.ts';
import type { Comparison, Finding } from './comparison.ts';

/** The border is this share of each axis, at each end. */
const BORDER_SHARE = 0.05;
/** Tracer has piled up once the border holds this many times its share in the scan, plus this share of the whole. */
const OVER_SCAN = 1.5;
const LEAST_SHARE = 0.05;
/** Or once its brightest place, as a share of the peak, passes both this and that multiple of the scan's there. */
const LEAST_HEIGHT = 0.25;
const HEIGHT_OVER_SCAN = 3;

/** Tracer that a method put on the border, to explain tails or a background that its PSF could not. */
export function tracerOnBorder(comparison: Comparison): Finding[] {
  const {
    grid: { shape },
    scan,
    sharp,
    result,
    basins,
    fwhmPx,
  } = comparison;
  const strides = stridesOf(shape);
  const axes = [...shape.keys()].filter((axis) => shape[axis] >= FEWEST_PIXELS_ALONG);
  const border = [...scan.keys()].filter((i) =>
    axes.some((axis) => {
      const index = Math.floor(i / strides[axis]) % shape[axis];
      return Math.min(index, shape[axis] - 1 - index) < BORDER_SHARE * shape[axis];
    }),
  );
  const [scanPeak, resultPeak] = [scan, result].map((values) => statisticsOf(values).max);
  const at = greatest(border, (i) => result[i] / resultPeak - Math.max(scan[i], 0) / scanPeak);
  if (at === undefined) return [];
  const [was, is] = [scan, result].map((values) => ({
    share: sum(border, (i) => Math.max(values[i], 0)) / sumOfPositive(values),
    height: values[at] / statisticsOf(values).max,
  }));
  const isOverScan = is.height > HEIGHT_OVER_SCAN * was.height;
  const hasPiledUp = is.share > OVER_SCAN * was.share + LEAST_SHARE || is.height > LEAST_HEIGHT;
  if (!isOverScan || !hasPiledUp) return [];
  // A source that truly lies on the border is dim in an x-space scan, but the scan still needs it.
  const without = sharp.slice();
  const piled = basins.filter(({ peak }) => border.includes(peak)).flatMap(({ pixels }) => pixels);
  for (const i of [...border, ...piled]) without[i] = 0;
  return comparison.rulesOut(without) ? [] : [{ kind: 'border', at, reachPx: fwhmPx, size: is.height }];
}
