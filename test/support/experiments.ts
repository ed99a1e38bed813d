import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withWorkspace } from '../../src/core/engine/engine.ts';
import { createImage } from '../../src/core/image/image.ts';
import { seededNormal } from '../../src/core/numerics/random.ts';
import { modelBlur } from '../../src/core/psf/blur.ts';
import { writeScan } from '../../src/formats/write.ts';
import { simdEngine } from '../core/engine/engines.ts';

// Small simulated experiments, whose files name no subject and no time, as those of the commercial scanner do not.

export const SHAPE = [30, 56];
export const GRAFT_AT = [18, 40];
export const LIVER_AT = [13, 16];

/** Discs of `[at, radius, iron]` under a Langevin PSF, with noise. Pixels are 1 mm wide. */
export function scanOfDiscs(discs, seed, { scalePx = 0.7, gain = 1, noiseSd = 0.001, shape = SHAPE } = {}) {
  const tracer = new Float32Array(shape[0] * shape[1]);
  for (const [[row, column], radius, ironUg] of discs) {
    const inside = [...tracer.keys()].filter(
      (i) => Math.hypot(Math.floor(i / shape[1]) - row, (i % shape[1]) - column) <= radius,
    );
    for (const i of inside) tracer[i] += (gain * ironUg) / inside.length;
  }
  const model = { family: 'isotropic', driveAxis: 1, scalePx: [scalePx, scalePx], equalisation: 0.1 };
  const blurred = withWorkspace(simdEngine, (workspace) => modelBlur(workspace, model, tracer, shape));
  const normal = seededNormal(seed);
  return createImage(
    blurred.map((value) => value + noiseSd * normal()),
    shape,
    { spacingMm: [1, 1] },
  );
}

async function writeFolder(folder, head, scans) {
  for (const { file, image } of scans) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), await writeScan({ frames: [image], details: {}, notices: [] }, 'nifti'));
  }
  writeFileSync(join(folder, 'sheet.csv'), [head, ...scans.map(({ file, cells }) => `${file},${cells}`)].join('\n'));
  writeFileSync(join(folder, 'index.json'), '{}');
  return join(folder, 'sheet.csv');
}

const MICE = [
  { subject: 'C1', group: 'control', graftUg: 16, halfLifeDays: 8 },
  { subject: 'C2', group: 'control', graftUg: 14, halfLifeDays: 9 },
  { subject: 'T1', group: 'treated', graftUg: 15, halfLifeDays: 3 },
  { subject: 'T2', group: 'treated', graftUg: 13, halfLifeDays: 2.5, isLost: true },
];
const SHIFTS = [
  [0, 0],
  [3, 4],
  [-3, -5],
  [1, -1],
  [-2, 5],
  [4, -3],
];

/** Two groups of two mice on three days, each put down up to 6 mm off. The last one's graft has gone on the last day. */
export const COHORT = MICE.flatMap(({ graftUg, halfLifeDays, isLost, ...mouse }, nth) =>
  [0, 3, 7].map((day, visit) => {
    const shift = SHIFTS[(3 * nth + visit) % SHIFTS.length];
    const [graftAt, liverAt] = [GRAFT_AT, LIVER_AT].map((at) => at.map((index, axis) => index + shift[axis]));
    const graft = isLost && day === 7 ? 0 : graftUg * 2 ** (-day / halfLifeDays);
    const regions = { Graft: { at: graftAt, ironUg: graft }, Liver: { at: liverAt, ironUg: 4 + graftUg - graft } };
    return { ...mouse, day, halfLifeDays, name: `${mouse.subject}_day${day}`, regions };
  }),
);

/** Writes the cohort with three standards, and gives the path of its sheet. */
export function writeCohort(folder) {
  const standards = [2, 8, 24].map((ironUg) => ({
    file: `standard ${ironUg}.nii`,
    image: scanOfDiscs([[[15, 28], 1, ironUg]], ironUg),
    cells: `standard,A,${ironUg},,,,`,
  }));
  const mice = COHORT.map(({ name, subject, group, day, regions: { Graft, Liver } }, nth) => ({
    file: `${name}.nii`,
    image: scanOfDiscs(
      [
        [Graft.at, 1.5, Graft.ironUg],
        [Liver.at, 3, Liver.ironUg],
      ],
      100 + nth,
    ),
    cells: `subject,A,,${subject},${group},Day ${day},25`,
  }));
  return writeFolder(folder, 'file,role,tracer,iron_ug,subject,group,time,dose_ug', [...standards, ...mice]);
}

export const TRACERS = { A: { scalePx: 0.8, gain: 1 }, B: { scalePx: 0.5, gain: 2 } };

/** Two tracers, each with blanks and replicates in a folder of its own, and a sample of 3 µg of each. */
export function writeDilution(folder) {
  const scans = Object.entries(TRACERS).flatMap(([tracer, look], nth) => {
    const imageOf = (ironUg, seed) =>
      scanOfDiscs([[[11, 14], 1, ironUg]], 50 * nth + seed, { ...look, shape: [24, 30] });
    const standards = [0, 0, 1, 1, 4, 16].map((ironUg, number) => ({
      file: `${tracer}/${number}.nii`,
      image: imageOf(ironUg, number),
      cells: `${tracer},${ironUg},`,
    }));
    return [...standards, { file: `${tracer}/sample.nii`, image: imageOf(3, 9), cells: `${tracer},,Sample ${tracer}` }];
  });
  return writeFolder(folder, 'File name,Tracer,Fe (µg),Sample', scans);
}

/** Matches iron within 10 % or 0.3 µg. A reading below its limit counts as none. */
export const isRight = (found, ironUg) => Math.abs((found ?? 0) - ironUg) <= Math.max(0.1 * ironUg, 0.3);
