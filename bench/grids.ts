// npm run bench -- grids   How far widths on a working grid are from those on the scan's own pixels.
import { max, median, range } from 'd3-array';
import { type Image, withData } from '../src/core/image/image.ts';
import { resample } from '../src/core/image/resample.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { METHODS, type RunRequest } from '../src/core/methods/table.ts';
import { drawNoise } from '../src/core/noise/draw.ts';
import { fitPsf } from '../src/core/psf/blind/estimate.ts';
import type { PsfSource } from '../src/core/psf/source.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { commercialScanner } from './commercial-scanner.ts';
import { UNKNOWN_PSF } from './quality-scores.ts';
import { printTable } from './speed-scenes.ts';
import { blurredBalls, collinearPsf } from './volume-scanner.ts';
import { percentApart, type VialWidths, widthsOf } from './vial-widths.ts';

/** Constants were chosen on seeds below ten. */
const SEEDS = range(1001, 1005);
const ROBUST: RunRequest = { method: 'pocs', parameters: METHODS.pocs.presets.Robust };
const REQUESTS: Record<string, RunRequest> = {
  Wiener: { method: 'wiener', parameters: {} },
  'Lucy-Richardson': { method: 'lucy-richardson', parameters: {} },
  POCS: { method: 'pocs', parameters: {} },
  'Robust POCS': ROBUST,
};
const engine = await loadEngine();

interface Case {
  scan: Image;
  psf: PsfSource;
}

/** The vials are unevenly spaced, since Robust POCS may or may not erase the middle one of three that are evenly so. */
function planeScan(shape: number[], stepMm: number, seed: number): Image {
  const discs = [
    { share: 0.22, diameterMm: 2, ironUg: 30 },
    { share: 0.46, diameterMm: 4, ironUg: 30 },
    { share: 0.78, diameterMm: 3, ironUg: 20 },
  ].map(({ share, ...disc }) => ({ ...disc, at: [shape[0] / 2, share * shape[1]] }));
  return commercialScanner(engine, shape, { stepMm, noiseSd: 0.1, seed })(discs);
}

function planeCase(seed: number): Case {
  const scan = planeScan([1120, 2080], 0.05, seed);
  const model = fitPsf(scan, { engine, gradientTPerM: null, onStep: () => undefined });
  return { scan, psf: model ? { kind: 'fitted', model } : UNKNOWN_PSF };
}

/** Odd seeds have white noise of 1 %, and even ones smooth noise of 0.4 %. */
function volumeCase(seed: number): Case {
  const scaleMm = [0.75, 0.75, 1.2];
  const balls = [
    { atMm: [10, 10, 12.5], diameterMm: 3, amount: 1 },
    { atMm: [10, 10, 27.5], diameterMm: 4, amount: 0.9 },
  ];
  const clean = blurredBalls(engine, [80, 80, 160], 0.25, balls, scaleMm);
  const level = seed % 2 === 1 ? { sd: 0.01, whiteSd: 0.01 } : { sd: 0.004, whiteSd: 0 };
  const model = { ...level, correlationPx: [4, 4, 4], streakSd: [0, 0, 0], drift: { axis: null, knee: 0 } };
  const data = drawNoise(model, clean.shape, seed).map((noise, i) => noise + clean.data[i]);
  return { scan: withData(clean, data), psf: { kind: 'fitted', model: collinearPsf(scaleMm, 0.25) } };
}

function widthsAfter({ scan, psf }: Case, request: RunRequest): VialWidths {
  return widthsOf(scan, deconvolve(scan, request, { engine, psf }).image);
}

/** The median and the largest difference, along the drive axis and across it. */
function differences(pairs: VialWidths[][]): string[] {
  return (['along', 'across'] as const).map((direction) => {
    const percents = pairs.flatMap(([a, b]) => percentApart(a[direction], b[direction]));
    return `${median(percents)?.toFixed(1)} %, ${max(percents)?.toFixed(0)} %`;
  });
}

const header = ['Along: median, worst', 'Across'];
for (const [name, cases] of Object.entries({ Planes: SEEDS.map(planeCase), Volumes: SEEDS.map(volumeCase) })) {
  const rows = Object.entries(REQUESTS).map(([label, request]) => {
    const onBothGrids = (each: Case): VialWidths[] =>
      (['auto', 'off'] as const).map((workingGrid) => widthsAfter(each, { ...request, workingGrid }));
    return [label, ...differences(cases.map(onBothGrids))];
  });
  printTable([`${name}, against full size`, ...header], rows);
}

const atTwoSteps = SEEDS.map((seed) => {
  const fine = planeScan([200, 360], 0.25, seed);
  const coarse = { ...fine, shape: [100, 180], spacingMm: [0.5, 0.5], data: resample(fine, [100, 180]) };
  return [fine, coarse].map((scan) => widthsAfter({ scan, psf: UNKNOWN_PSF }, ROBUST));
});
printTable(['0.25 against 0.5 mm', ...header], [['Robust POCS', ...differences(atTwoSteps)]]);
