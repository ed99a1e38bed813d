// The scans of the quality benchmark: the reference files, and seeded sets from the simulator.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Engine, withWorkspace } from '../src/core/engine/engine.ts';
import { fastSize } from '../src/core/engine/sizes.ts';
import { transferOf } from '../src/core/engine/transfer.ts';
import { type Image, withData } from '../src/core/image/image.ts';
import { transposeImage } from '../src/core/image/planes.ts';
import { toUnitPeak } from '../src/core/image/scale.ts';
import { fitPointSource } from '../src/core/psf/given/point-source.ts';
import { psfFwhmPx, samplePsf } from '../src/core/psf/function.ts';
import type { PsfModel } from '../src/core/psf/model.ts';
import { scannerPsfModel } from '../src/core/psf/source.ts';
import { addNoise } from '../src/core/scanner/simulate/noise.ts';
import { simulate } from '../src/core/scanner/simulate/simulate.ts';
import { readScan } from '../src/formats/read.ts';
import { drawRods, PHANTOM_MAKERS, type Random, seededRandom } from './quality-phantoms.ts';

export interface Case {
  name: string;
  scan: Image;
  truth: Image;
  /** A small source, scanned in the same way. */
  pointScan?: Image;
  gradientTPerM: number[] | null;
  /** Empty if the blur is not a tracer's. */
  diametersNm: number[];
  snrDb: number | null;
  /** What Wiener and Lucy-Richardson are given. For mixed sizes it is the PSF of the mean diameter. */
  psf: PsfModel;
  /** The figures that come with a reference file. */
  publishedDb?: Record<string, number>;
}

/** The method's constants were chosen on seeds 1 and 2 and on the reference files, never on the held-out seed. */
export const SEEDS = { development: 1, heldOut: 20_261_221 };

function psfOf(scan: Image, gradientTPerM: number[], diametersNm: number[]): PsfModel {
  const diameterNm = diametersNm.reduce((sum, nm) => sum + nm) / diametersNm.length;
  return scannerPsfModel({ kind: 'scanner', gradientTPerM, diameterNm }, scan);
}

export async function readImage(path: string, variable?: string): Promise<Image> {
  return (await readScan([{ name: path, bytes: readFileSync(path) }], { variable })).frames[0];
}

export async function referenceCases(folder: string): Promise<Case[]> {
  const cases: Case[] = [];
  for (const entry of JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8'))) {
    const scan = { ...(await readImage(join(folder, entry.file))), spacingMm: entry.spacingMm };
    cases.push({
      name: entry.file.replace('.npy', '').replace('.', ', ').replace('db', ' dB'),
      scan,
      truth: await readImage(join(folder, entry.truth)),
      gradientTPerM: entry.gradient,
      diametersNm: entry.diametersNm,
      snrDb: Number(/(\d+)db/.exec(entry.file)?.[1]) || null,
      psf: psfOf(scan, entry.gradient, entry.diametersNm),
      publishedDb: entry.psnrDb,
    });
  }
  return cases;
}

/** Scans under the PSFs of real scanners. The nearest thing to a true PSF is the model that fits each point scan. */
export async function labCases(folder: string): Promise<Case[]> {
  const cases: Case[] = [];
  for (const { file, truth, pointScan, spacingMm } of JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8'))) {
    const read = async (name: string): Promise<Image> => ({ ...(await readImage(join(folder, name))), spacingMm });
    const point = await read(pointScan);
    cases.push({
      name: file.replace('.npy', '').replace('.', ', '),
      scan: await read(file),
      truth: await read(truth),
      pointScan: point,
      gradientTPerM: null,
      diametersNm: [],
      snrDb: 48,
      psf: fitPointSource(withData(point, toUnitPeak(point.data).values)).model,
    });
  }
  return cases;
}

/** The linear convolution with the whole PSF. */
export function blurWith(engine: Engine, image: Image, model: PsfModel): Image {
  const reach = image.shape.map((length) => 2 * length - 1);
  const data = image.data.slice();
  withWorkspace(engine, (workspace) => {
    const transfer = transferOf(workspace, samplePsf(model, reach), reach, reach.map(fastSize));
    workspace.filter('convolve', transfer, image.shape, data, data);
  });
  return withData(image, data);
}

type Kind = 'scanned' | 'relaxed' | 'mixed' | 'turned' | 'blurred' | 'isotropic' | 'gaussian' | '3-D' | '3-D isotropic';
type Row = [phantom: keyof typeof PHANTOM_MAKERS, kind: Kind, snrDb: number | null];

// prettier-ignore
const ROWS: Row[] = [
  ['vessels', 'blurred', null], ['vessels', 'scanned', 40], ['vessels', 'relaxed', 25], ['vessels', 'scanned', 10],
  ['vials', 'scanned', null], ['vials', 'relaxed', 35], ['vials', 'scanned', 15],
  ['ring', 'scanned', 30], ['ring', 'blurred', 25],
  ['organ', 'scanned', 35], ['organ', 'relaxed', 20],
  ['clouds', 'scanned', 40], ['clouds', 'scanned', 20],
  ['edge', 'scanned', 35], ['edge', 'relaxed', 20], ['edge', 'blurred', 40],
  ['vessels', 'mixed', 35], ['vials', 'mixed', 25],
  ['vessels', 'turned', 30],
  ['vessels', 'isotropic', 35], ['vials', 'isotropic', 25],
  ['vessels', 'gaussian', 40], ['vials', 'gaussian', 25], ['organ', 'gaussian', 30],
  ['vessels', '3-D', 35], ['vials', '3-D isotropic', 30],
];

function caseOf([phantom, kind, snrDb]: Row, random: Random, engine: Engine): Case {
  const isVolume = kind.startsWith('3-D');
  const gz = Math.round(random(20, 35)) / 10;
  const gradientTPerM = isVolume ? [2 * gz, gz, gz] : [gz * (random(0, 1) < 0.7 ? 2 : 1), gz];
  const nm = Math.round(random(19, 28));
  const diametersNm = kind === 'mixed' ? [nm - 4, nm, nm + 4] : [nm];
  const spacingMm = isVolume ? [0.5, 0.4, 0.5] : [random(0, 1) < 0.5 ? 0.25 : 0.4, 0.125];
  const shape = spacingMm.map((step) => Math.round((isVolume ? random(20, 26) : random(30, 46)) / step));
  const fovMm = shape.map((length, axis) => (length - 1) * spacingMm[axis]);
  const drawn = drawRods(PHANTOM_MAKERS[phantom](random, fovMm), shape, spacingMm);
  const seed = Math.floor(random(1, 1e9));
  const name = `${phantom}, ${kind}, ${snrDb === null ? 'no noise' : `${snrDb} dB`}`;
  const common = { name, gradientTPerM, diametersNm, snrDb };
  const langevin = psfOf(drawn, gradientTPerM, diametersNm);

  if (isVolume || kind === 'isotropic' || kind === 'gaussian') {
    const psf: PsfModel =
      kind === 'gaussian'
        ? { ...langevin, family: 'gaussian', scalePx: psfFwhmPx(langevin).map((width) => width / 2) }
        : { ...langevin, family: kind === '3-D' ? 'collinear' : 'isotropic' };
    const scan = blurWith(engine, drawn, psf);
    if (snrDb !== null) addNoise(scan.data, snrDb, seed);
    return { ...common, scan, truth: drawn, psf, diametersNm: kind === 'gaussian' ? [] : diametersNm };
  }
  const settings = {
    phantom: 'image',
    data: kind === 'blurred' || kind === 'relaxed' ? kind : 'scanned',
    snrDb,
    seed,
    gradientXTPerM: gradientTPerM[0],
    gradientZTPerM: gz,
    fovXMm: fovMm[0],
    fovZMm: fovMm[1],
    lines: shape[0],
    pixelMm: spacingMm[1],
    samplingRateMsps: 5,
    relaxationUs: random(0.3, 1),
  };
  const tracers = diametersNm.map((diameterNm) => ({ image: drawn, diameterNm }));
  const { scan, truth } = simulate(settings, { engine, tracers });
  const [frame] = scan.frames;
  if (kind !== 'turned') return { ...common, scan: frame, truth, psf: langevin };
  // The file's drive axis is wrong, as in an array that was saved transposed.
  return {
    ...common,
    scan: { ...transposeImage(frame), driveAxis: 1 },
    truth: transposeImage(truth),
    psf: { ...langevin, driveAxis: 0, scalePx: langevin.scalePx.toReversed() },
  };
}

export function simulatedCases(seed: number, engine: Engine): Case[] {
  return ROWS.map((row, index) => caseOf(row, seededRandom(seed * 100 + index), engine));
}

/** The simulator's own phantoms on the paper's scanner. The development set has none of them. */
export function builtInCases(seed: number, engine: Engine): Case[] {
  const rows = [
    ['vein', 25],
    ['horizontal-stenosis', 40],
    ['dilution', 30],
  ] as const;
  return rows.map(([phantom, snrDb]) => {
    const { scan, truth } = simulate(
      { phantom, data: 'relaxed', snrDb, seed, pixelMm: 0.1, samplingRateMsps: 5 },
      { engine },
    );
    const gradientTPerM = [6, 3];
    const diametersNm = [25];
    const name = `${phantom} (built in), relaxed, ${snrDb} dB`;
    return {
      name,
      scan: scan.frames[0],
      truth,
      gradientTPerM,
      diametersNm,
      snrDb,
      psf: psfOf(truth, gradientTPerM, diametersNm),
    };
  });
}
