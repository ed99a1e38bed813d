import { maxIndex, pairs, range } from 'd3-array';
import { statisticsOf } from '../image/image.ts';
import { medianSd } from '../noise/differences.ts';
import { difference, dot } from '../numerics/linear.ts';
import { gaussianSmooth } from '../numerics/smoothing.ts';
import type { Comparison, Finding } from './comparison.ts';

/** A band of scales counts if the scan holds this many times the power of its noise in it. */
const OVER_NOISE = 3;
/** Detail is lost once a band's gain falls below this share of a coarser band's. */
const LEAST_GAIN = 0.85;

/** A result that covers less than this share of the scan's area at half maximum is sharper, whatever its finest detail. */
const LEAST_AREA = 0.8;

function halfMaximumArea(values: Float32Array): number {
  const { max } = statisticsOf(values);
  return values.filter((value) => value > max / 2).length;
}

export function isSharper({ result, scan }: Comparison): boolean {
  return halfMaximumArea(result) < LEAST_AREA * halfMaximumArea(scan);
}

/** The differences of Gaussians at octaves of scale, finest first, and then the coarsest Gaussian itself. */
function bandsOf(data: Float32Array, shape: readonly number[]): Float32Array[] {
  const octaves = Math.floor(Math.log2(Math.max(...shape) / 4));
  const smoothed = range(octaves + 1).map((octave) =>
    gaussianSmooth(
      { data, shape },
      shape.map(() => 2 ** octave),
    ),
  );
  return [...pairs(smoothed, difference), smoothed[octaves]];
}

/** Deblurring raises fine detail over coarse. This finds a result that did the opposite, and blurs neighbours together. */
export function lostDetail(comparison: Comparison): Finding[] {
  if (isSharper(comparison)) return [];
  const { grid, sharp, scan } = comparison;
  const { data, shape, withoutDrift } = grid;
  // Negative lobes are contrast that no image of tracer can have.
  const [before, after] = [data, sharp].map((values) =>
    bandsOf(withoutDrift(values.map((value) => Math.max(value, 0))), shape),
  );
  const gains = before.flatMap((band, nth) => {
    const power = dot(band, band);
    const noise = nth < before.length - 1 ? band.length * medianSd(band) ** 2 : 0;
    return power > OVER_NOISE * noise ? dot(band, after[nth]) / (power - noise) : [];
  });
  const kept = Math.min(...gains.map((gain, nth) => gain / Math.max(...gains.slice(nth))));
  if (!(kept < LEAST_GAIN)) return [];
  return [{ kind: 'blurred', at: maxIndex(scan), reachPx: shape, size: 1 - kept }];
}
