import { statisticsOf, stridesOf } from '../../image/image.ts';
import type { Raster } from '../../image/resample.ts';
import { scaleBy } from '../../image/scale.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';

/**
 * The penalty on tracer and on its edges, whose weights are set anew from the estimate so far: reweighted ℓ1 (Candès, Wakin
 * and Boyd, J. Fourier Anal. Appl. 14, 2008). A point source of amount σ is one standard deviation of the noise.
 */
export interface Prior {
  readonly sigma: number;
  /** The weight of the ℓ1 norm: how many standard deviations of evidence it takes to put tracer where there is none. */
  readonly l1: number;
  readonly totalVariation: number;
  /** Below this share of the peak in a quarter of the FWHM, a gradient is penalised by its square (Huber's function). */
  readonly huber: number;
  /** The ℓ1 weight halves where a PSF-sized patch holds this many σ, plus this share of the fullest patch. */
  readonly halfWeightSigmas: number;
  readonly halfWeightShare: number;
  /** The weight of an edge halves where it rises by those σ, plus this share of the peak, in a quarter of the FWHM. */
  readonly halfWeightEdge: number;
  /** A narrower PSF is treated as if it were this wide. */
  readonly leastFwhmPx: number;
  /** The widths that stand for the FWHM above, in working pixels, where they are not the PSF's own. */
  readonly fwhmPx?: readonly number[];
  /** Where the sources are known: the only pixels that may hold tracer, which has no ℓ1 penalty there. */
  readonly support?: ReadonlySet<number>;
}

/** Weights follow a smoothed estimate. Otherwise a spike of noise would lower its own weight, and grow. */
const SMOOTHING_PER_FWHM = 0.15;

/** An estimate, and the FWHM in its pixels of the PSF that goes with it. */
export interface Tracer extends Raster {
  readonly fwhmPx: readonly number[];
}

/** The smoothed tracer and its gradient, over the values at which their weights halve. Each weight is 1/(1 + that). */
export interface Reweighting {
  readonly tracer: Float32Array;
  readonly edges: Float32Array;
  /** The peak of the smoothed estimate. */
  readonly amplitude: number;
}

/** Gradients are taken over a quarter of the FWHM, so that an edge has the same penalty on any grid. */
export function gradientFactors(shape: readonly number[], fwhmPx: readonly number[]): number[] {
  return fwhmPx.map((width, axis) => (shape[axis] > 1 ? width / 4 : 0));
}

function gradientMagnitude(values: Float32Array, { shape, fwhmPx }: Tracer): Float32Array {
  const magnitudes = new Float32Array(values.length);
  const factors = gradientFactors(shape, fwhmPx);
  stridesOf(shape).forEach((stride, axis) => {
    const span = stride * shape[axis];
    const factor = factors[axis];
    for (let block = 0; block < values.length; block += span) {
      for (let i = block; i < block + span - stride; i++)
        magnitudes[i] += (factor * (values[i + stride] - values[i])) ** 2;
    }
  });
  for (let i = 0; i < magnitudes.length; i++) magnitudes[i] = Math.sqrt(magnitudes[i]);
  return magnitudes;
}

export function reweightingOf(tracer: Tracer, prior: Prior): Reweighting {
  const radii = tracer.fwhmPx.map((width) => Math.max(width * SMOOTHING_PER_FWHM, 0.5, prior.leastFwhmPx / 4));
  const smoothed = gaussianSmooth(tracer, radii);
  const amplitude = Math.max(statisticsOf(smoothed).max, prior.sigma * 1e-3);
  const patch = tracer.fwhmPx.reduce(
    (size, width, axis) => size * Math.min(Math.max(0.6 * width, 1), tracer.shape[axis]),
    1,
  );
  const noisy = (prior.halfWeightSigmas * prior.sigma) / patch;
  const half = noisy + prior.halfWeightShare * amplitude;
  const edges = scaleBy(gradientMagnitude(smoothed, tracer), 1 / (prior.halfWeightEdge * amplitude + noisy));
  return { tracer: scaleBy(smoothed, 1 / half), edges, amplitude };
}

/** The logarithmic penalty that the reweighting descends, as a negative log-probability. */
export function penaltyOf(tracer: Tracer, prior: Prior): number {
  const reweighting = reweightingOf(tracer, prior);
  const meanWeight = (x: number): number => (x > 1e-6 ? Math.log1p(x) / x : 1);
  const edges = gradientMagnitude(tracer.data, tracer);
  const huber = prior.huber * reweighting.amplitude;
  let sum = 0;
  for (let i = 0; i < edges.length; i++) {
    sum += prior.l1 * tracer.data[i] * meanWeight(reweighting.tracer[i]);
    sum +=
      prior.totalVariation *
      (edges[i] < huber ? edges[i] ** 2 / (2 * huber) : edges[i] - huber / 2) *
      meanWeight(reweighting.edges[i]);
  }
  return sum / prior.sigma;
}
