// Ghost tracer on scans with the traits of a commercial scanner, and the noise and vials of masked and sharp scans.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Engine } from '../src/core/engine/engine.ts';
import { type Image, positionOf } from '../src/core/image/image.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { METHODS } from '../src/core/methods/table.ts';
import { estimateNoise } from '../src/core/noise/estimate.ts';
import { findTrustWarnings } from '../src/core/trust/check.ts';
import { readScan } from '../src/formats/read.ts';
import { commercialScanner, type Disc } from './commercial-scanner.ts';
import { readImage } from './quality-scans.ts';
import { UNKNOWN_PSF } from './quality-scores.ts';
import { printTable } from './speed-scenes.ts';
import { foundTablesOf } from './vial-widths.ts';

const GHOST_DISTANCE_MM = 5;

/** The share of a result's tracer that lies over 5 mm from the edge of every source. */
export function ghostShare({ data, shape, spacingMm }: Image, sources: Disc[]): number {
  let away = 0;
  let total = 0;
  data.forEach((value, i) => {
    if (value <= 0) return;
    const place = positionOf(i, shape);
    const isAway = ({ at, diameterMm }: Disc): boolean =>
      Math.hypot(...place.map((index, axis) => (index - at[axis]) * spacingMm[axis])) >
      diameterMm / 2 + GHOST_DISTANCE_MM;
    total += value;
    if (sources.every(isAway)) away += value;
  });
  return away / total;
}

/** Each column's run, and the ghost share that it must stay under on the scans that have a target. */
export const GHOST_RUNS = {
  Auto: { method: 'auto', parameters: {}, most: 0.1 },
  'Auto, point source': { method: 'auto', parameters: { usePsf: true }, usesPoint: true, most: 0.08 },
  'Lucy-Richardson, point source': { method: 'lucy-richardson', parameters: {}, usesPoint: true, most: 0.08 },
  'Robust POCS': { method: 'pocs', parameters: METHODS.pocs.presets.Robust, most: 0.2 },
  'Wiener, point source': { method: 'wiener', parameters: {}, usesPoint: true, most: 1 },
  POCS: { method: 'pocs', parameters: {}, most: 1 },
};

export function runOn(scan: Image, point: Image, name: string, engine: Engine): Image {
  const run = GHOST_RUNS[name];
  return deconvolve(scan, run, {
    engine,
    psf: run.usesPoint ? { kind: 'measured', name: 'point', image: point } : UNKNOWN_PSF,
  }).image;
}

interface GhostCase {
  name: string;
  scan: Image;
  point: Image;
  sources: Disc[];
  hasTarget?: boolean;
}

export async function sharedGhostCases(folder: string): Promise<GhostCase[]> {
  const index = JSON.parse(readFileSync(join(folder, 'index.json'), 'utf8'));
  const point = await readImage(join(folder, 'point.npz'));
  return Promise.all(
    ['one-source', 'vials-1', 'vials-2', 'wide', 'pair-along', 'pair-across'].map(async (name, nth) => ({
      name,
      scan: await readImage(join(folder, `${name}.npz`)),
      point,
      sources: index[`${name}.npz`].sources,
      hasTarget: nth < 3,
    })),
  );
}

/** One small source at 0.25 mm under a strong ripple. Constants were chosen on seeds 1 to 6. */
export function seededGhostCases(seed: number, engine: Engine): GhostCase[] {
  return [0.015, 0.02, 0.025, 0.03].map((ripple, nth) => {
    const scanOf = commercialScanner(engine, [240, 160], { stepMm: 0.25, ripple, noiseSd: 0.15, seed: seed + nth });
    const sources = [{ at: [104 + 8 * nth, 88 - 6 * nth], diameterMm: 1.5, ironUg: 40 }];
    const point = scanOf([{ at: [120, 80], diameterMm: 1, ironUg: 100 }], 2);
    return { name: `held out, ripple ${100 * ripple} %`, scan: scanOf(sources), point, sources };
  });
}

/** Prints each method's ghost share, and returns whether the targets are met. */
export function checkGhosts(cases: GhostCase[], engine: Engine): boolean {
  let isMet = true;
  const rows = cases.map(({ name, scan, point, sources, hasTarget }) => [
    name,
    ...Object.entries(GHOST_RUNS).map(([run, { most }]) => {
      const result = runOn(scan, point, run, engine);
      const share = ghostShare(result, sources);
      if (hasTarget && share >= most) isMet = false;
      const isWarned = findTrustWarnings(scan, result, { engine }).some(({ message }) => message.includes('diffuse'));
      return `${(100 * share).toFixed(0)} %${isWarned ? ', warned' : ''}`;
    }),
  ]);
  printTable(['Ghost share', ...Object.keys(GHOST_RUNS)], rows);
  return isMet;
}

/** How many vials the table of widths lists after Find vials. */
export function vialsListed(image: Image): number {
  return foundTablesOf({ reconstruction: image }).flatMap(({ vials }) => vials).length;
}

/** Prints the noise and the vials of the round and the system-matrix scans, and returns whether the vials are right. */
export async function checkVials(folder: string): Promise<boolean> {
  const scans = [
    ['faults/round/empty.dcm', 0, 0, 0.006],
    ['faults/round/one-source.dcm', 0, 1, 0.002],
    ['measured/dots/Reconstruction1.png', 0, 4],
    ['measured/dots/MultiPatch1.png', 0, 15],
    ['measured/bolus/aneurysm.mdf', 0, 0],
    ['measured/bolus/aneurysm.mdf', 22, 0],
  ];
  const rows = [];
  for (const [name, frame, vials, noiseSd] of scans) {
    const image = (await readScan([{ name, bytes: readFileSync(join(folder, name)) }])).frames[frame];
    rows.push([name, frame, vials, vialsListed(image), noiseSd ? (estimateNoise(image).sd / noiseSd).toFixed(2) : '–']);
  }
  printTable(
    ['Scan', 'Frame', 'Vials', 'Found', 'Noise over the true one'],
    rows.map((row) => row.map(String)),
  );
  return rows.every(([, , vials, found]) => vials === found);
}
