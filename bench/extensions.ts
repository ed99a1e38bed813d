// What each POCS extension does to PSNR, at the paper's ℓ1 ratio and at the Strong preset's.
import { mean, median } from 'd3-array';
import { statisticsOf, stridesOf, type Image } from '../src/core/image/image.ts';
import { psnrDb } from '../src/core/image/psnr.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import type { Parameters } from '../src/core/parameters.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { hasSharedData, sharedPath } from '../test/support/shared-data.ts';
import { referenceCases, SEEDS, simulatedCases, type Case } from './quality-scans.ts';
import { printTable } from './speed-scenes.ts';

const VARIANTS: [flags: string, parameters: Parameters][] = [
  ['--total-variation 0.1', { totalVariation: 0.1 }],
  ['--wavelet 0.1', { wavelet: 0.1 }],
  ['--l1-projection exact', { l1Projection: 'exact' }],
  ['--phase-projection orthogonal', { phaseProjection: 'orthogonal' }],
  ['--start wiener', { start: 'wiener' }],
  ['--taper psf', { taper: 'psf' }],
  ['--taper gaussian', { taper: 'gaussian' }],
  ['--support', { drawn: true }],
  ['--adaptive-bound', { adaptiveBound: true }],
  ['--tolerance 0.005', { tolerance: 0.005 }],
];
const SUPPORT_MARGIN_MM = 3;
const engine = await loadEngine({ threads: 1 });

/** The box that a user would draw, a little wider than the tracer. */
function boxAround({ data, shape, spacingMm }: Image): Uint8Array {
  const strides = stridesOf(shape);
  const inside = new Uint8Array(data.length).fill(1);
  const least = 0.01 * data.reduce((max, value) => Math.max(max, value));
  shape.forEach((length, axis) => {
    const at = (index: number): number => Math.floor(index / strides[axis]) % length;
    const margin = SUPPORT_MARGIN_MM / (spacingMm?.[axis] ?? 1);
    const first = data.reduce((min, value, index) => (value > least ? Math.min(min, at(index)) : min), length);
    const last = data.reduce((max, value, index) => (value > least ? Math.max(max, at(index)) : max), 0);
    inside.forEach((_, index) => (inside[index] &= Number(at(index) >= first - margin && at(index) <= last + margin)));
  });
  return inside;
}

/** The second differences' summed size over the image's sum, which grows with noise and with sharpness. */
function roughnessOf({ data, shape }: Image): number {
  let sum = 0;
  for (const stride of stridesOf(shape)) {
    for (let i = stride; i < data.length - stride; i++)
      sum += Math.abs(data[i - stride] - 2 * data[i] + data[i + stride]);
  }
  return sum / statisticsOf(data).sum;
}

function measure({ scan, truth, psf }: Case, parameters: Parameters): { db: number; roughness: number; cpu: number } {
  const support = parameters.drawn ? boxAround(truth) : undefined;
  const before = process.cpuUsage();
  const { image } = deconvolve(
    scan,
    { method: 'pocs', parameters },
    { engine, psf: { kind: 'fitted', model: psf }, support },
  );
  const { user, system } = process.cpuUsage(before);
  return { db: psnrDb(image, truth), roughness: roughnessOf(image), cpu: user + system };
}

const BANDS: Record<string, (snrDb: number | null) => boolean> = {
  'No noise': (snrDb) => snrDb === null,
  '30 to 40 dB': (snrDb) => snrDb !== null && snrDb >= 30,
  '10 to 25 dB': (snrDb) => snrDb !== null && snrDb < 30,
};

const signed = (db: number): string => `${db <= -0.05 ? '−' : '+'}${Math.abs(db).toFixed(1)}`;

function tableAt(l1Ratio: number, cases: Case[]): [header: string[], rows: string[][]] {
  const byBand = (values: number[]): number[] =>
    Object.values(BANDS).map((holds) => mean(values.filter((_, i) => holds(cases[i].snrDb))) ?? NaN);
  const plain = cases.map((each) => measure(each, { l1Ratio }));
  const rows = VARIANTS.map(([flags, parameters]) => {
    const runs = cases.map((each) => measure(each, { l1Ratio, ...parameters }));
    const gains = runs.map(({ db }, i) => db - plain[i].db);
    const ratio = (key: 'roughness' | 'cpu'): string =>
      `${median(runs, (run, i) => run[key] / plain[i][key])?.toFixed(1)} ×`;
    const figures = [...byBand(gains), Math.min(...gains), Math.max(...gains)];
    return [`\`${flags}\``, ...figures.map(signed), ratio('roughness'), ratio('cpu')];
  });
  const none = ['No extension', ...byBand(plain.map(({ db }) => db)).map((db) => db.toFixed(1)), '', '', '1 ×', '1 ×'];
  return [
    [`At ρ = ${l1Ratio}`, ...Object.keys(BANDS), 'Worst', 'Best', 'Roughness', 'CPU time'],
    [none, ...rows],
  ];
}

const reference = hasSharedData ? await referenceCases(sharedPath('scans')) : [];
const seeded = simulatedCases(SEEDS.heldOut, engine);
console.log(`${reference.length} reference scans and ${seeded.length} seeded ones. PSNR in dB, and then its change.\n`);
for (const l1Ratio of [0.98, 0.8]) printTable(...tableAt(l1Ratio, [...reference, ...seeded]));
