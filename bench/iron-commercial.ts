// The iron on scans with the traits of a commercial scanner, with the standards in one scan and one to a scan.
import { readFileSync } from 'node:fs';
import type { Engine } from '../src/core/engine/engine.ts';
import { ironOf, known, markedScan } from '../test/core/measure/iron-cases.ts';
import { sharedPath } from '../test/support/shared-data.ts';
import { commercialScanner } from './commercial-scanner.ts';
import { readImage } from './quality-scans.ts';
import { printTable } from './speed-scenes.ts';

const SAMPLES = ['wide', 'pair-along', 'pair-across', 'blank', 'vials-1', 'vials-2'];
const STANDARDS = { together: ['standards'], 'one to a scan': ['standard-20', 'standard-10', 'standard-5'] };
/** Other ripples and core sizes, which were not in view when the constants were chosen. */
const HELD_OUT = [
  { seed: 101, ripple: 0.01 },
  { seed: 102, ripple: 0.02, scalesMm: [1.1, 4.8], wideShare: 0.45 },
  { seed: 103, ripple: 0.025, scalesMm: [1.5, 4], noiseSd: 0.04 },
];

export async function printCommercialIron(engine: Engine): Promise<void> {
  const index = JSON.parse(readFileSync(sharedPath('commercial', 'index.json'), 'utf8'));
  const sourcesOf = (name) => index[`${name}.npz`].sources;
  const sets = {
    'Reference files': [(name) => readImage(sharedPath('commercial', `${name}.npz`))],
    'Held out': HELD_OUT.map((traits) => {
      const scanOf = commercialScanner(engine, [120, 240], { stepMm: 0.5, ...traits });
      return (name, nth) => scanOf(sourcesOf(name), nth);
    }),
  };
  const truths = SAMPLES.flatMap(sourcesOf).map(({ ironUg }) => ironUg);
  const table = [];
  for (const [set, scanners] of Object.entries(sets)) {
    for (const [layout, standards] of Object.entries(STANDARDS)) {
      const rows = [];
      for (const imageOf of scanners) {
        const scans = [...standards, ...SAMPLES].map(async (name, nth) =>
          markedScan(nth, await imageOf(name, nth), nth < standards.length ? known(sourcesOf(name)) : sourcesOf(name)),
        );
        const readings = (await ironOf(engine, await Promise.all(scans))).rows;
        rows.push(
          ...readings.map((row, nth) => ({
            ...row,
            truth: truths[nth],
            error: Math.abs((row.ironUg ?? 0) - truths[nth]),
          })),
        );
      }
      const read = rows.filter(({ truth }) => truth > 0);
      table.push([
        `${set}, standards ${layout}`,
        `${rows.filter(({ error, truth }) => error <= Math.max(0.5, 0.1 * truth)).length} of ${rows.length}`,
        `${Math.max(...read.map(({ error, truth }) => (100 * error) / truth)).toFixed(0)} %`,
        `${read.filter(({ error, uncertaintyUg }) => error <= 2 * uncertaintyUg).length} of ${read.length}`,
      ]);
    }
  }
  printTable(['Commercial scanner', 'Within 10 % or 0.5 µg', 'Worst error', 'Within 2 SD'], table);
}
