// A simulated scanner with the traits of the commonest commercial one. Its PSF is written out here, apart from the product's.
import { type Engine, withWorkspace } from '../src/core/engine/engine.ts';
import { fastSize } from '../src/core/engine/sizes.ts';
import { transferOf } from '../src/core/engine/transfer.ts';
import { createImage, type Image, pixelCount, positionOf } from '../src/core/image/image.ts';
import { drawNoise } from '../src/core/noise/draw.ts';

export interface Disc {
  /** Row and column. */
  at: number[];
  diameterMm: number;
  ironUg: number;
}

export interface CommercialScanner {
  stepMm: number;
  /** The Langevin scales of the two core sizes, and the wide one's share of the peak. */
  scalesMm?: number[];
  wideShare?: number;
  /** The root mean square of the scanner's own ripple near a source, as a share of that source's peak. */
  ripple?: number;
  /** One microgram in a point has a height of about one. */
  noiseSd?: number;
  /** It decides the ripple. */
  seed?: number;
}

const RIPPLE_LENGTH_MM = 2.5;
const RIPPLE_REACH_MM = 22;
const NOISE_LENGTH_MM = 1.2;

function smoothNoise(shape: number[], sd: number, lengthPx: number, seed: number): Float32Array {
  const correlationPx = shape.map(() => lengthPx);
  return drawNoise({ sd, whiteSd: 0, correlationPx, streakSd: [0, 0], drift: { axis: null, knee: 0 } }, shape, seed);
}

function collinear(across: number, along: number): number {
  const r = Math.hypot(across, along);
  if (r < 1e-3) return 1;
  const slope = 1 / r ** 2 - 1 / Math.sinh(r) ** 2;
  const ratio = (1 / Math.tanh(r) - 1 / r) / r;
  return 3 * (ratio + (slope - ratio) * (along / r) ** 2);
}

/** The discs, as micrograms in each pixel. */
export function discTracer(shape: number[], stepMm: number, discs: Disc[]): Image {
  const data = new Float32Array(pixelCount(shape));
  for (const { at, diameterMm, ironUg } of discs) {
    const cover = data.map((_, i) => {
      const distancePx = Math.hypot(...positionOf(i, shape).map((index, axis) => index - at[axis]));
      return Math.min(Math.max(diameterMm / 2 / stepMm + 0.5 - distancePx, 0), 1);
    });
    const total = cover.reduce((sum, share) => sum + share);
    cover.forEach((share, i) => (data[i] += (ironUg * share) / total));
  }
  return createImage(data, shape, { spacingMm: [stepMm, stepMm] });
}

/** Scans discs, or micrograms in each pixel, on images of one shape: two core sizes, a ripple, smooth noise, and each row's ends set to zero. */
export function commercialScanner(
  engine: Engine,
  shape: number[],
  { stepMm, scalesMm = [1.3, 4.4], wideShare = 0.55, ripple = 0.015, noiseSd = 0.02, seed = 1 }: CommercialScanner,
): (tracer: Disc[] | Image, noiseSeed?: number) => Image {
  const reach = shape.map((length) => 2 * length - 1);
  const kernel = smoothNoise(reach, ripple, RIPPLE_LENGTH_MM / stepMm, 1000 + seed).map((wave, i) => {
    const across = (Math.floor(i / reach[1]) - shape[0] + 1) * stepMm;
    const along = ((i % reach[1]) - shape[1] + 1) * stepMm;
    const [narrow, wide] = scalesMm.map((scale) => collinear(across / scale, along / scale));
    const envelope = Math.exp(-(across ** 2 + along ** 2) / (2 * RIPPLE_REACH_MM ** 2));
    return (1 - wideShare) * narrow + wideShare * wide + wave * envelope;
  });
  return (tracer, noiseSeed = 1) => {
    const image = Array.isArray(tracer) ? discTracer(shape, stepMm, tracer) : { ...tracer, data: tracer.data.slice() };
    const { data } = image;
    withWorkspace(engine, (workspace) =>
      workspace.filter('convolve', transferOf(workspace, kernel, reach, reach.map(fastSize)), shape, data, data),
    );
    smoothNoise(shape, noiseSd, NOISE_LENGTH_MM / stepMm, 100 * seed + noiseSeed).forEach(
      (noise, i) => (data[i] += noise),
    );
    for (let start = 0; start < data.length; start += shape[1]) {
      const line = data.subarray(start, start + shape[1]);
      const first = line[0];
      const last = line[line.length - 1];
      line.forEach((value, i) => (line[i] = value - first - ((last - first) * i) / (line.length - 1)));
    }
    return image;
  };
}
