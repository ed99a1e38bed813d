// Simulated scans with the traits of real scanners. Their PSFs are made here by other means than Auto's own model.
import type { Engine } from '../src/core/engine/engine.ts';
import { type Image, statisticsOf, withData } from '../src/core/image/image.ts';
import { mapAxis } from '../src/core/image/resample.ts';
import { dot } from '../src/core/numerics/linear.ts';
import { gaussianSmooth } from '../src/core/numerics/smoothing.ts';
import type { PsfModel } from '../src/core/psf/model.ts';
import { addNoise } from '../src/core/scanner/simulate/noise.ts';
import { drawRods, PHANTOM_MAKERS, type Random, seededRandom } from './quality-phantoms.ts';
import { blurWith, type Case } from './quality-scans.ts';

/** Mixed: a spread of core sizes, with two drive axes summed. The next three start from that. */
export type Trait = 'mixed' | 'equalised' | 'smoothed' | 'crossed' | 'lagged';

// prettier-ignore
const ROWS: [keyof typeof PHANTOM_MAKERS, Trait][] = [
  ['vials', 'mixed'], ['vessels', 'mixed'], ['organ', 'mixed'],
  ['vials', 'equalised'], ['ring', 'equalised'], ['clouds', 'equalised'],
  ['vials', 'smoothed'], ['organ', 'smoothed'],
  ['vials', 'crossed'], ['vessels', 'crossed'],
  ['vials', 'lagged'], ['vessels', 'lagged'], ['organ', 'lagged'],
];
const SPACING_MM = [0.3, 0.3];
const POINT_RADIUS_MM = 0.3;

function sumOf(images: Image[], weights: number[]): Image {
  return withData(
    images[0],
    images[0].data.map((_, i) => images.reduce((sum, { data }, nth) => sum + weights[nth] * data[i], 0)),
  );
}

const smoothed = (image: Image, sigmaPx: number): Image => withData(image, gaussianSmooth(image, [sigmaPx, sigmaPx]));

/** A first-order lag along the rows, moved back by its mean delay of a whole number of pixels. */
function lagged(image: Image, delayPx: number): Image {
  const kept = delayPx / (1 + delayPx);
  const { data } = mapAxis(image, 1, image.shape[1], (index) => {
    const last = Math.min(index + delayPx, image.shape[1] - 1);
    return {
      first: 0,
      weights: Array.from({ length: last + 1 }, (_, i) => (i === 0 ? 1 : 1 - kept) * kept ** (last - i)),
    };
  });
  return withData(image, data);
}

/** Sets the mean of each line's two ends to zero, as an x-space reconstruction does. */
function withoutLineOffsets(image: Image, axis: number): Image {
  const length = image.shape[axis];
  const weights = Array.from({ length }, (_, i) => (i === 0 || i === length - 1 ? 0.5 : 0));
  return sumOf([image, withData(image, mapAxis(image, axis, length, () => ({ first: 0, weights })).data)], [1, -1]);
}

/** A scanner with one trait, as the function from tracer to its image, and the ideal PSF that is most like it. */
export function scannerOf(
  trait: Trait,
  random: Random,
  engine: Engine,
): { scan: (tracer: Image) => Image; psf: PsfModel } {
  const scale = random(1.3, 2.4);
  const ratio = random(1.4, 2);
  const cutOffPx = random(5, 10);
  const delayPx = Math.round(random(1.5, 3.5));
  const psfOf = (driveAxis: number, factor = 1): PsfModel => ({
    family: 'collinear',
    driveAxis,
    scalePx: [scale * factor, scale * factor],
  });
  const along = (tracer: Image, axis: number): Image =>
    sumOf(
      [1 / ratio, 1, ratio].map((factor) => blurWith(engine, tracer, psfOf(axis, factor))),
      [0.3, 0.4, 0.3],
    );
  const summed = (tracer: Image): Image => sumOf([along(tracer, 0), along(tracer, 1)], [1, 1]);
  const scans: Record<Trait, (tracer: Image) => Image> = {
    mixed: summed,
    equalised: (tracer) => sumOf([summed(tracer), smoothed(summed(tracer), cutOffPx)], [1, -0.8]),
    smoothed: (tracer) => smoothed(summed(tracer), 3),
    crossed: (tracer) =>
      sumOf(
        [0, 1].map((axis) => withoutLineOffsets(along(tracer, axis), axis)),
        [1, 1],
      ),
    lagged: (tracer) => lagged(along(tracer, 1), delayPx),
  };
  return { scan: scans[trait], psf: trait === 'lagged' ? psfOf(1) : { ...psfOf(1), family: 'isotropic' } };
}

/** Adds noise of this share of the peak, and of this correlation length. */
export function withSmoothNoise(image: Image, share: number, lengthPx: number, seed: number): Image {
  const white = new Float32Array(image.data.length).fill(1);
  addNoise(white, 0, seed);
  const noise = smoothed(
    withData(
      image,
      white.map((value) => value - 1),
    ),
    lengthPx,
  );
  const sd = Math.sqrt(dot(noise.data, noise.data) / white.length);
  return sumOf([image, noise], [1, (share * statisticsOf(image.data).max) / sd]);
}

export function scannerCases(seed: number, engine: Engine): Case[] {
  return ROWS.map(([phantom, trait], index) => {
    const random = seededRandom(seed * 1000 + index);
    const shape = SPACING_MM.map((step) => Math.round(random(34, 50) / step));
    const fovMm = shape.map((length, axis) => (length - 1) * SPACING_MM[axis]);
    const truth = drawRods(PHANTOM_MAKERS[phantom](random, fovMm), shape, SPACING_MM);
    const at = [random(-2, 2), random(-2, 2)];
    const point = drawRods([{ from: at, to: at, radius: POINT_RADIUS_MM, level: 1 }], shape, SPACING_MM);
    const { scan, psf } = scannerOf(trait, random, engine);
    const share = random(0.002, 0.008);
    const lengthPx = trait === 'smoothed' ? 3 : random(0.8, 2);
    return {
      name: `${phantom}, ${trait}`,
      scan: withSmoothNoise(scan(truth), share, lengthPx, seed + index),
      pointScan: withSmoothNoise(scan(point), share / 2, lengthPx, seed + index + 100),
      truth,
      gradientTPerM: null,
      diametersNm: [],
      snrDb: -20 * Math.log10(share),
      psf,
    };
  });
}
