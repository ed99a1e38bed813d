import type { Workspace } from '../../engine/engine.ts';
import { binOffsets, type Spectrum, sumsOfOffsets } from '../../engine/spectrum.ts';
import type { SpectralConstraints } from '../../engine/steps.ts';
import { type Image, pixelCount, stridesOf } from '../../image/image.ts';
import { mapAxis, type Raster, resample } from '../../image/resample.ts';
import { estimateNoise } from '../../noise/estimate.ts';
import { type NoiseModel, powerSpectrumAlong } from '../../noise/model.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { quantileOf, spreadIndex } from '../../numerics/statistics.ts';
import { cosineTaper, extend, extendedShape, type Taper } from '../extend.ts';

// How far each frequency of a scan can be trusted. The arrays here are in row-major order of the frequencies, with only
// the first half of the last axis, until they are laid out as the engine's bins.

/** The error of a frequency is these multiples of its noise, and of its change with the way that the border is extended. */
const NOISE_WEIGHT = 1.3;
const BORDER_WEIGHT = 0.8;
/** A change beyond this multiple of the noise comes from tails that the border cuts. They draw ghosts there, so they weigh more. */
const TAIL_OVER_NOISE = 30;
const TAIL_WEIGHT = 1.5;
/** What is left, in each iteration, of a frequency at which the scan holds only noise. */
const DAMPING = 0.9;
/** The scan holds signal where, among the frequencies this near, this share stand twice as high as their error. */
const BAND_SMOOTHING_BINS = 3;
const LEAST_SIGNAL_SHARE = 0.25;
/** Fewer scan lines than this have no transverse frequencies that are free of signal. */
const FEWEST_LINES = 32;
/** The median magnitude of complex normal noise, over its root mean square. */
const RAYLEIGH_MEDIAN = 0.83;
const MOST_SAMPLES = 64;

/**
 * Whether the scan is as a commercial scanner exports it: lines that have lost their baselines, and noise that is smooth
 * along every axis. Its border cuts the PSF's tails. On other scans it more often cuts a vessel, which the tails' weight would blur.
 */
function isSmoothedXSpace({ drift, correlationPx }: NoiseModel, binning?: readonly number[]): boolean {
  return drift.axis !== null && correlationPx.every((length, axis) => length * (binning?.[axis] ?? 1) > 1);
}

/** Fades the border within half of the usual margin. */
const shortTaper: Taper = (position, length) => {
  const outside = Math.max(0, -position, position - (length - 1));
  return Math.cos((Math.PI / 2) * Math.min(outside / ((length >> 1) / 2 + 1), 1)) ** 2;
};

/** A value for each frequency: the product of one factor for each axis. */
function outerProduct(factors: readonly Float32Array[]): Float32Array {
  return factors.reduce((outer, inner) => {
    const products = new Float32Array(outer.length * inner.length);
    for (let i = 0, at = 0; i < outer.length; i++)
      for (let j = 0; j < inner.length; j++) products[at++] = outer[i] * inner[j];
    return products;
  });
}

/**
 * The noise's root mean square at each frequency along the lines, from the highest frequencies across them. Streaks
 * count in full there, and they are strongest at the lowest frequencies along the lines.
 */
function noiseAlongLines({ data, shape }: Raster, lineAxis: number): Float32Array {
  const offsets = stridesOf(shape).map((stride, axis) => {
    const first = axis === lineAxis ? 0 : shape[axis] >> (axis === shape.length - 1 ? 1 : 2);
    return Int32Array.from({ length: axis === lineAxis ? 1 : (shape[axis] + 1) >> 1 }, (_, k) => (first + k) * stride);
  });
  const all = sumsOfOffsets(offsets);
  const starts = Int32Array.from(
    { length: Math.min(all.length, MOST_SAMPLES) },
    (_, nth) => all[spreadIndex(nth, MOST_SAMPLES, all.length)],
  );
  const stride = stridesOf(shape)[lineAxis];
  const sample = new Float32Array(starts.length);
  const medians = Float32Array.from({ length: shape[lineAxis] }, (_, k) => {
    for (let i = 0; i < starts.length; i++) sample[i] = data[starts[i] + k * stride];
    return quantileOf(sample.sort(), 0.5) / RAYLEIGH_MEDIAN;
  });
  return gaussianSmooth({ data: medians, shape: [medians.length] }, [0.8]);
}

/** The noise's root mean square at each frequency: the noise model's, or the streaks' where that is larger. */
function noiseSpectrum(scan: Image, magnitude: Raster, extended: readonly number[], lineAxis: number): Float32Array {
  const { sd, whiteSd, correlationPx } = estimateNoise(scan);
  const { shape } = magnitude;
  const count = scan.data.length;
  const noise = outerProduct(
    shape.map((bins, axis) => powerSpectrumAlong(correlationPx[axis], extended[axis]).subarray(0, bins)),
  );
  const hasLines = count / scan.shape[lineAxis] >= FEWEST_LINES;
  const streaks = hasLines ? noiseAlongLines(magnitude, lineAxis) : new Float32Array(shape[lineAxis]);
  const spread = outerProduct(
    shape.map((bins, axis) => (axis === lineAxis ? streaks : new Float32Array(bins).fill(1))),
  );
  const white = count * whiteSd ** 2;
  const shared = count * (sd ** 2 - whiteSd ** 2);
  for (let i = 0; i < noise.length; i++) noise[i] = Math.max(Math.sqrt(white + shared * noise[i]), spread[i]);
  return noise;
}

/** The mean of each frequency and its two neighbours along an axis. */
function meanOfThree(raster: Raster, axis: number): Raster {
  const length = raster.shape[axis];
  return mapAxis(raster, axis, length, (k) => {
    const first = Math.max(k - 1, 0);
    const count = Math.min(k + 1, length - 1) - first + 1;
    return { first, weights: new Array<number>(count).fill(1 / count) };
  });
}

/** For each frequency, the share of those around it that stand clear of their error. */
function signalShare(magnitude: Raster, error: Float32Array): Float32Array {
  const data = new Float32Array(error.length);
  for (let i = 0; i < data.length; i++) data[i] = magnitude.data[i] > 2 * error[i] ? 1 : 0;
  const shape = magnitude.shape.map((length) => Math.ceil(length / BAND_SMOOTHING_BINS));
  const coarse = gaussianSmooth(
    { data: resample({ data, shape: magnitude.shape }, shape), shape },
    shape.map(() => 0.85),
  );
  return resample({ data: coarse, shape }, magnitude.shape);
}

/** |a| and |a − b| at each of these bins. */
function magnitudesOf({ re, im }: Spectrum, { re: otherRe, im: otherIm }: Spectrum, bins: Int32Array): Float32Array[] {
  const own = new Float32Array(bins.length);
  const apart = new Float32Array(bins.length);
  for (let i = 0; i < bins.length; i++) {
    const x = re[bins[i]];
    const y = im[bins[i]];
    const dx = x - otherRe[bins[i]];
    const dy = y - otherIm[bins[i]];
    own[i] = Math.sqrt(x * x + y * y);
    apart[i] = Math.sqrt(dx * dx + dy * dy);
  }
  return [own, apart];
}

/** Moves part of each frequency's own gain to the one that it shares with its mirror images. */
function splitGain({ scan: { re, im }, sine, mirrors, own, shared, products }: SpectralConstraints): void {
  for (let bin = 0; bin < sine.length; bin++) products[bin] = re[bin] * re[bin] + im[bin] * im[bin];
  for (let bin = 0; bin < sine.length; bin++) {
    if (sine[bin] >= 1) continue;
    let power = products[bin];
    let sum = 0;
    for (let nth = 0; nth < mirrors.length; nth++) {
      const mirror = mirrors[nth][bin];
      power += products[mirror];
      sum += 1 - sine[mirror] * sine[mirror];
    }
    // The common gain is the least-squares one, Σ|C||G| / Σ|G|². It counts as far as the phases are trusted.
    const trusted = ((1 - sine[bin] * sine[bin]) * sum) / mirrors.length;
    shared[bin] = trusted > 0 ? (own[bin] * trusted * Math.sqrt(products[bin])) / power : 0;
    own[bin] *= 1 - trusted;
  }
}

/** The constraints that a scan puts on Robust POCS's spectrum, and a spare spectrum of their shape. */
export function spectralConstraintsOf(
  workspace: Workspace,
  scan: Image,
  binning?: readonly number[],
): { constraints: SpectralConstraints; spectrum: Spectrum } {
  const extended = extendedShape(scan.shape);
  const values = workspace.array(pixelCount(extended));
  const [g, other] = [cosineTaper, shortTaper].map((taper) =>
    workspace.transform(extend(scan.data, scan.shape, taper, values), extended),
  );
  workspace.release(values);

  const offsets = binOffsets(g);
  const bins = sumsOfOffsets(offsets);
  const shape = offsets.map(({ length }) => length);
  const [magnitude, change] = magnitudesOf(g, other, bins).map((data): Raster => ({ data, shape }));

  const noise = estimateNoise(scan);
  const lineAxis = noise.drift.axis ?? scan.driveAxis;
  const tailWeight = isSmoothedXSpace(noise, binning) ? TAIL_WEIGHT : 0;
  const border = [...shape.keys()].filter((axis) => axis !== lineAxis).reduce(meanOfThree, change).data;
  const error = noiseSpectrum(scan, magnitude, extended, lineAxis);
  for (let i = 0; i < error.length; i++) {
    const fromTails = Math.max(border[i] - TAIL_OVER_NOISE * error[i], 0);
    error[i] = NOISE_WEIGHT * error[i] + BORDER_WEIGHT * border[i] + tailWeight * fromTails;
  }
  const inBand = signalShare(magnitude, error);

  const [sine, own, shared, products] = [0, 1, 2, 3].map(() => workspace.array(g.re.length));
  sine.fill(1);
  for (let i = 0; i < bins.length; i++) {
    if (error[i] < magnitude.data[i]) sine[bins[i]] = error[i] / magnitude.data[i];
    own[bins[i]] = DAMPING + (1 - DAMPING) * Math.min(inBand[i] / LEAST_SIGNAL_SHARE, 1);
  }
  // A scan says almost nothing about each line's mean.
  for (const bin of sumsOfOffsets(offsets.with(lineAxis, offsets[lineAxis].subarray(0, 1))).subarray(1)) sine[bin] = 1;

  // A real image's spectrum is symmetric through its origin, so the last axis needs no mirror of its own.
  const mirrors = (shape.length === 2 ? [[0]] : [[0], [1], [0, 1]]).map((axes) => workspace.mirrorOf(g, axes));
  const constraints = { scan: g, sine, mirrors, own, shared, products };
  splitGain(constraints);
  return { constraints, spectrum: other };
}
