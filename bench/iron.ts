// npm run bench -- iron   How right and how quick the iron of marked sources is, on simulated scans, and where it fails.
import { max, range } from 'd3-array';
import { seededNormal } from '../src/core/numerics/random.ts';
import { loadEngine } from '../src/workers/engine.ts';
import { ironOf, ironScan, known, markedScan, PSFS, source } from '../test/core/measure/iron-cases.ts';
import { hasSharedData } from '../test/support/shared-data.ts';
import { printCommercialIron } from './iron-commercial.ts';

const engine = await loadEngine();
const normal = seededNormal(2026);
const uniform = (low, high) => low + (high - low) * (0.5 + Math.tanh(0.8 * normal()) / 2);

const PLANE = { shape: [80, 160], stepMm: 0.5, offset: 0.3 };
const planeStandards = (radius) => [20, 10, 5, 1].map((ironUg, nth) => source([30, 22 + 38 * nth], radius, ironUg));
const liverAnd = (gapMm, ratio) => () => [
  source([40, 50], [4, 6], 50),
  source([40, 64 + Math.round(2 * gapMm)], 1, 50 / ratio),
];

const CASES = {
  'Two sources of 1 to 14 mm': {
    sources: () =>
      [45, 115].map((column) =>
        source([Math.round(uniform(30, 50)), column], [uniform(0.5, 5), uniform(0.5, 7)], uniform(1, 20)),
      ),
  },
  'A graft 6 mm from a liver with 50 times its iron': { sources: liverAnd(6, 50) },
  'The same, 3 mm from it': { sources: liverAnd(3, 50) },
  'The same, 1 mm from it': { sources: liverAnd(1, 50) },
  'A graft 6 mm from a liver with 200 times its iron': { sources: liverAnd(6, 200) },
  'A source half the field of view wide': { sources: () => [source([40, 80], [10, 20], 20)] },
  'A source that the border cuts': { sources: () => [source([2, 80], 4, 10)] },
  'No iron, beside 20 µg': {
    sources: () => [source([40, 50], 2, 20), source([Math.round(uniform(10, 70)), Math.round(uniform(75, 150))], 1, 0)],
  },
};

async function run(scanner, standards, cases) {
  const scans = [markedScan(0, ironScan({ ...scanner, sources: standards }), known(standards))];
  const truths = Object.entries(cases).flatMap(([name, { sources }]) => {
    const own = sources();
    scans.push(
      markedScan(scans.length, ironScan({ ...scanner, sources: own, seed: Math.round(uniform(2, 1e6)) }), own),
    );
    return own.map(({ ironUg }, nth) => ({
      name,
      truth: ironUg,
      isCounted: name.startsWith('Two') || nth === own.length - 1,
    }));
  });
  return (await ironOf(engine, scans)).rows.flatMap((row, nth) =>
    truths[nth].isCounted ? { ...row, ...truths[nth] } : [],
  );
}

const IN_A_VOLUME = {
  'Two sources in a volume': {
    sources: () => [source([12, 15, 20], [3, 4, uniform(3, 7)], 20), source([10, 18, 44], 1, uniform(2, 5))],
  },
};

const rows = [];
for (const psf of Object.values(PSFS)) {
  for (const [nth, radius] of [0.6, 1.5, 2.4].entries())
    rows.push(...(await run({ ...PLANE, psf, noise: 0.03, smoothPx: nth }, planeStandards(radius), CASES)));
  const standards = [20, 10, 2].map((ironUg, nth) => source([12, 16, 12 + 20 * nth], 1.5, ironUg));
  rows.push(...(await run({ shape: [24, 32, 64], stepMm: 1, psf }, standards, IN_A_VOLUME)));
}

console.log(
  '| Case | Readings | Within 10 % or 0.3 µg | Worst error | Within 2 SD | Below the limit | Warned of |\n|' +
    ' --- |'.repeat(7),
);
for (const name of new Set(rows.map((row) => row.name))) {
  const own = rows.filter((row) => row.name === name);
  const read = own
    .filter(({ ironUg }) => ironUg !== null)
    .map((row) => ({ ...row, error: Math.abs(row.ironUg - row.truth) }));
  const count = (list, test) => list.filter(test).length;
  const worst = max(read, ({ error, truth }) => (truth ? (100 * error) / truth : undefined));
  const cells = [
    name,
    own.length,
    count(
      own.filter(({ signal }) => signal !== null),
      ({ ironUg, truth }) => Math.abs((ironUg ?? 0) - truth) <= Math.max(0.3, 0.1 * truth),
    ),
    worst === undefined ? '–' : `${worst.toFixed(0)} %`,
    `${count(read, ({ error, uncertaintyUg }) => error <= 2 * uncertaintyUg)} of ${read.length}`,
    count(own, ({ isBelowLimit }) => isBelowLimit),
    count(own, ({ warnings }) =>
      warnings.some(({ kind }) => ['touching', 'border', 'misfit', 'rim', 'not-measured'].includes(kind)),
    ),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

console.log();
if (hasSharedData) await printCommercialIron(engine);

const large = { shape: [240, 160], stepMm: 0.25, psf: PSFS.moffat };
const standards = [20, 10, 5, 1].map((ironUg, nth) => source([30 + 60 * nth, 80], 1, ironUg));
const mouse = [source([80, 60], [3, 4], 20), source([170, 100], 1.5, 5)];
const scans = [
  markedScan(0, ironScan({ ...large, sources: standards }), known(standards)),
  ...range(1, 6).map((seed) => markedScan(seed, ironScan({ ...large, sources: mouse, seed }), mouse)),
];
const start = performance.now();
await ironOf(engine, scans);
console.log(`\nFive 240 × 160 scans and their standards: ${((performance.now() - start) / 1000).toFixed(1)} s.`);
