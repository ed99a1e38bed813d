// Seeded scanners for the benchmark of sizes. None has a PSF that the product's formula can equal.
import type { Engine } from '../src/core/engine/engine.ts';
import type { Image } from '../src/core/image/image.ts';
import { scaleBy } from '../src/core/image/scale.ts';
import { fitOwnSquaredDiameter } from '../src/core/measure/diameter/diameters.ts';
import type { ObjectPsf } from '../src/core/measure/objects/object-psf.ts';
import { fitPsfToSources } from '../src/core/measure/sources/fit-psf.ts';
import { modelOfPointSource } from '../src/core/psf/blind/given-psf.ts';
import { psfFwhmPx } from '../src/core/psf/function.ts';
import { commercialScanner, discTracer } from './commercial-scanner.ts';
import { type Random, seededRandom } from './quality-phantoms.ts';
import { scannerOf, type Trait, withSmoothNoise } from './quality-scanners.ts';

export interface Scanner {
  name: string;
  shape: number[];
  stepMm: number;
  /** About how wide its PSF is along the rows. */
  fwhmMm: number;
  random: Random;
  /** The tracer is in micrograms for each pixel. */
  scan: (tracer: Image) => Image;
}

const TRAITS: (Trait | 'commercial')[] = [
  'commercial',
  'mixed',
  'commercial',
  'equalised',
  'commercial',
  'lagged',
  'smoothed',
  'crossed',
];

/** Multiplies a scan by a gain that drifts by about 1 % over the field. */
function withGainDrift(image: Image, random: Random): Image {
  const [rows, columns] = image.shape;
  const phases = [random(0, 7), random(0, 7)];
  const waves = [random(2, 7) / rows, random(2, 9) / columns];
  const gainAt = (pixel: number): number =>
    1 +
    0.01 *
      (Math.sin(phases[0] + waves[0] * Math.floor(pixel / columns)) +
        Math.sin(phases[1] + waves[1] * (pixel % columns)));
  return { ...image, data: image.data.map((value, pixel) => value * gainAt(pixel)) };
}

export function seededScanner(engine: Engine, seed: number, isSquare = false): Scanner {
  const random = seededRandom(seed);
  const name = TRAITS[seed % TRAITS.length];
  let count = 0;
  if (name === 'commercial') {
    const shape = isSquare ? [240, 240] : [120, 240];
    const scalesMm = [random(1.1, 1.5), random(3.8, 5)];
    const traits = { scalesMm, wideShare: random(0.45, 0.6), ripple: random(0.008, 0.02), noiseSd: random(0.01, 0.04) };
    const scanOf = commercialScanner(engine, shape, { stepMm: 0.5, seed, ...traits });
    const scan = (tracer: Image): Image => withGainDrift(scanOf(tracer, ++count), random);
    return { name, shape, stepMm: 0.5, fwhmMm: 6.5 * scalesMm[0], random, scan };
  }
  const stepMm = 0.3;
  const { scan: blur, psf } = scannerOf(name, random, engine);
  const share = random(0.002, 0.008);
  const lengthPx = name === 'smoothed' ? 3 : random(0.8, 2);
  const scan = (tracer: Image): Image => withSmoothNoise(blur(tracer), share, lengthPx, 100 * seed + ++count);
  return { name, shape: isSquare ? [180, 180] : [110, 220], stepMm, fwhmMm: psfFwhmPx(psf)[1] * stepMm, random, scan };
}

function smallSource({ shape, stepMm, scan, random }: Scanner, diameterMm: number, ironUg: number) {
  const at = shape.map((length) => length / 2 + random(-3, 3));
  return { image: scan(discTracer(shape, stepMm, [{ at, diameterMm, ironUg }])), points: [at] };
}

/** The PSF from a scan of a source whose size the product is not told. */
export function pointSourcePsf(scanner: Scanner): ObjectPsf {
  const { image } = smallSource(scanner, scanner.random(0.15, 0.3) * Math.min(scanner.fwhmMm, 6), 100);
  return { origin: 'point-source', model: modelOfPointSource({ kind: 'measured', name: 'point', image }, image) };
}

/** The PSF from three standards, one to a scan. */
export function standardsPsf(engine: Engine, scanner: Scanner): ObjectPsf {
  const diameterMm = scanner.random(0.15, 0.33) * Math.min(scanner.fwhmMm, 6);
  const scans = [20, 10, 5].map((ironUg) => smallSource(scanner, diameterMm, ironUg));
  const psf: ObjectPsf = { origin: 'standards', ...fitPsfToSources(engine, scans, () => undefined) };
  return { ...psf, ownSquaredDiameter: fitOwnSquaredDiameter(engine, { ...scans[0], psf }) };
}

export function withIron(tracer: Image, ironUg: number): Image {
  return { ...tracer, data: scaleBy(tracer.data.slice(), ironUg / tracer.data.reduce((sum, value) => sum + value)) };
}
