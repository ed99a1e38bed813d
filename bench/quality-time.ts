// How long the auto method and the trust check take, from a usual scan to the largest.
import type { Engine } from '../src/core/engine/engine.ts';
import { createImage, formatShape, type Image } from '../src/core/image/image.ts';
import { resample } from '../src/core/image/resample.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { type ScannerPsf, scannerPsfModel } from '../src/core/psf/source.ts';
import { addNoise } from '../src/core/scanner/simulate/noise.ts';
import { checkTrust } from '../src/core/trust/check.ts';
import { drawRods, PHANTOM_MAKERS, seededRandom } from './quality-phantoms.ts';
import { blurWith } from './quality-scans.ts';
import { printTable } from './speed-scenes.ts';

const FOV_MM = 40;

/** Vessels, blurred on a modest grid and interpolated, with noise at 30 dB. */
function scanOf(shape: number[], psf: ScannerPsf, engine: Engine): Image {
  const drawn = shape.map((length) => Math.min(length, shape.length === 3 ? 80 : 401));
  const rods = PHANTOM_MAKERS.vessels(
    seededRandom(1),
    shape.map(() => FOV_MM),
  );
  const truth = drawRods(
    rods,
    drawn,
    drawn.map((length) => FOV_MM / length),
  );
  const data = resample(blurWith(engine, truth, scannerPsfModel(psf, truth)), shape);
  addNoise(data, 30, 1);
  return createImage(data, shape, { spacingMm: shape.map((length) => FOV_MM / length) });
}

/** Processor time, which other work on the machine disturbs less than it does the clock. */
function timed<T>(work: () => T): [T, number] {
  const before = process.cpuUsage();
  const value = work();
  const { user, system } = process.cpuUsage(before);
  return [value, (user + system) / 1e6];
}

/** Prints the times, and returns whether Auto on 201 × 401 is within three times 100 POCS iterations on 201 × 4001. */
export function checkTimes(engine: Engine): boolean {
  const psf: ScannerPsf = { kind: 'scanner', gradientTPerM: [6, 3], diameterNm: 25 };
  const context = { engine, psf };
  const long = scanOf([201, 4001], psf, engine);
  const [, pocs] = timed(() => deconvolve(long, { method: 'pocs', parameters: {} }, context));
  const runs = [
    [201, 401],
    [201, 4001],
    [64, 64, 64],
    [256, 256, 256],
  ].map((shape) => {
    const scan = scanOf(shape, psf, engine);
    const [output, auto] = timed(() => deconvolve(scan, { method: 'auto', parameters: {} }, context));
    const [, check] = timed(() => checkTrust(scan, output.image, context));
    const memory = `${Math.round(process.resourceUsage().maxRSS / 1024)} MB`;
    return {
      auto,
      row: [
        formatShape(shape),
        `${auto.toFixed(1)} s`,
        `${check.toFixed(2)} s`,
        output.fit?.diameterNm?.toFixed(1) ?? '–',
        memory,
      ],
    };
  });
  printTable(
    ['Scan', 'Auto', 'Trust check', 'Fitted nm (true 25)', 'Process’s peak memory so far'],
    runs.map(({ row }) => row),
  );
  const ratio = runs[0].auto / pocs;
  console.log(
    `100 POCS iterations on 201 × 4001 take ${pocs.toFixed(1)} s. Auto on 201 × 401 takes ${ratio.toFixed(1)} times that.\n`,
  );
  return ratio <= 3;
}
