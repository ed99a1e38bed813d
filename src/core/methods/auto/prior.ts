import { statisticsOf } from '../../image.ts';
import { smooth, type Raster } from './resample.ts';
import { lengthsOf, slopesOf } from './splits.ts';

/**
 * What tracer and its edges cost. Amounts of tracer are scaled so that a point source of amount σ is one standard
 * deviation of the noise, whatever the PSF.
 */
export interface Prior {
  readonly sigma: number;
  /** How many standard deviations of evidence it takes to put tracer where there is none. */
  readonly sparsity: number;
  /** The weight of the total variation. */
  readonly flatness: number;
  /** Tracer costs half where a PSF-sized patch holds this many σ, plus this share of the fullest patch. */
  readonly halfPriceSigmas: number;
  readonly halfPriceShare: number;
  /** An edge costs half where it rises by this share of the peak in a quarter of the FWHM. */
  readonly halfPriceEdge: number;
  /** A narrower PSF is priced as if it were this wide. */
  readonly leastFwhmPx: number;
}

/** Prices follow a smoothed estimate. Otherwise a spike of noise would lower its own price, and grow. */
const SMOOTHING_PER_FWHM = 0.15;

/** An estimate, and the FWHM in its pixels of the PSF that goes with it. */
export interface Tracer extends Raster {
  readonly fwhmPx: readonly number[];
}

/** How established the tracer and its edges are at each pixel. Each then costs 1/(1 + that). */
export interface Standing {
  readonly tracer: Float32Array;
  readonly edges: Float32Array;
  /** The peak of the slightly smoothed estimate. */
  readonly amplitude: number;
}

/** Slopes are taken over a quarter of the FWHM, so that an edge costs the same on any grid. */
export function slopeWeights(shape: readonly number[], fwhmPx: readonly number[]): number[] {
  return fwhmPx.map((width, axis) => (shape[axis] > 1 ? width / 4 : 0));
}

function steepness(values: Float32Array, { shape, fwhmPx }: Tracer): Float32Array {
  const slopes = new Float32Array(values.length * shape.length);
  const lengths = new Float32Array(values.length);
  slopesOf(values, shape, slopeWeights(shape, fwhmPx), slopes);
  lengthsOf(slopes, lengths);
  return lengths;
}

export function standingOf(tracer: Tracer, prior: Prior): Standing {
  const radii = tracer.fwhmPx.map((width) => Math.max(width * SMOOTHING_PER_FWHM, 0.5, prior.leastFwhmPx / 4));
  const spread = smooth(tracer, radii);
  const amplitude = Math.max(statisticsOf(spread).max, prior.sigma * 1e-3);
  const patch = tracer.fwhmPx.reduce(
    (size, width, axis) => size * Math.min(Math.max(0.6 * width, 1), tracer.shape[axis]),
    1,
  );
  const half = (prior.halfPriceSigmas * prior.sigma) / patch + prior.halfPriceShare * amplitude;
  const edges = steepness(spread, tracer);
  for (let i = 0; i < spread.length; i++) {
    spread[i] /= half;
    edges[i] /= prior.halfPriceEdge * amplitude;
  }
  return { tracer: spread, edges, amplitude };
}

/** The logarithmic penalty that those prices descend, as a negative log-probability. */
export function penaltyOf(tracer: Tracer, prior: Prior): number {
  const standing = standingOf(tracer, prior);
  const meanPrice = (x: number): number => (x > 1e-6 ? Math.log1p(x) / x : 1);
  const edges = steepness(tracer.data, tracer);
  let sum = 0;
  for (let i = 0; i < edges.length; i++) {
    sum += prior.sparsity * tracer.data[i] * meanPrice(standing.tracer[i]);
    sum += prior.flatness * edges[i] * meanPrice(standing.edges[i]);
  }
  return sum / prior.sigma;
}
