// `analyze` from start to exit, on a commercial scanner's volume and on one of its projections.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { formatShape, type Image } from '../src/core/image/image.ts';
import { resampleCubic } from '../src/core/image/interpolate.ts';
import { addNoise } from '../src/core/scanner/simulate/noise.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { commercialScanner } from './commercial-scanner.ts';
import { findScipy } from './speed-methods.ts';
import { measureCommand } from './speed-program.ts';
import { printTable, saveNpy } from './speed-scenes.ts';
import { blurredBalls } from './volume-scanner.ts';

const VOLUME_SHAPE = [480, 240, 240];
const ROUND_TRIP = `
import statistics, sys, timeit, numpy
from scipy import fft
scan = numpy.load(sys.argv[1])
trip = lambda: fft.irfftn(fft.rfftn(scan, workers=-1), scan.shape, workers=-1)
print(statistics.median(timeit.repeat(trip, number=1, repeat=7)))`;

/** Balls of 3, 4 and 2 mm under a blur of 5 mm, at 0.25 mm and 40 dB. It is blurred at 0.5 mm, which holds all of its signal. */
async function volumeScan(): Promise<Image> {
  const balls = [
    { atMm: [30, 30, 28], diameterMm: 3, amount: 1 },
    { atMm: [60, 28, 32], diameterMm: 4, amount: 0.7 },
    { atMm: [90, 32, 30], diameterMm: 2, amount: 0.5 },
  ];
  const halved = VOLUME_SHAPE.map((length) => length / 2);
  const coarse = blurredBalls(await loadEngine(), halved, 0.5, balls, [1.2, 1.2, 1.2]);
  const data = resampleCubic(coarse, VOLUME_SHAPE);
  addNoise(data, 40, 1);
  return { ...coarse, data, shape: VOLUME_SHAPE, spacingMm: [0.25, 0.25, 0.25] };
}

async function projectionScan(): Promise<Image> {
  const scanOf = commercialScanner(await loadEngine(), [240, 160], { stepMm: 0.25, noiseSd: 0.15 });
  return scanOf([{ at: [104, 88], diameterMm: 2.5, ironUg: 40 }]);
}

export async function benchAnalysis(folder: string, runs: number): Promise<void> {
  const python = findScipy()?.python;
  const cases: [Image, string[][]][] = [
    [
      await volumeScan(),
      [
        ['--preset', 'robust', '--no-resampling'],
        ['--preset', 'robust'],
      ],
    ],
    [await projectionScan(), [[]]],
  ];
  const rows = cases.flatMap(([{ shape, spacingMm, data }, flagSets]) => {
    const path = saveNpy(join(folder, 'scan.npy'), shape, data);
    const tripSeconds = python && shape.length === 3 ? Number(execFileSync(python, ['-c', ROUND_TRIP, path])) : NaN;
    return flagSets.map((flags) => {
      const args = ['analyze', path, '--spacing', String(spacingMm), '--report', join(folder, 'report.pdf'), ...flags];
      const { seconds, megabytes } = measureCommand(args, runs);
      const trips = Number.isNaN(tripSeconds) ? '' : (seconds / tripSeconds).toFixed(0);
      return [formatShape(shape), flags.join(' '), `${seconds.toFixed(1)} s`, trips, `${megabytes.toFixed(0)} MB`];
    });
  });
  printTable(['`analyze`', 'Flags', 'Start to exit', 'SciPy FFT round trips', 'Peak memory'], rows);
}
