// The auto method's targets on the reference files.
import type { Engine } from '../src/core/engine/engine.ts';
import { positionOf, statisticsOf, type Image } from '../src/core/image/image.ts';
import { deconvolve } from '../src/core/methods/deconvolve.ts';
import { findBasins } from '../src/core/numerics/watershed.ts';
import { checkTrust } from '../src/core/trust/check.ts';
import { diameterErrors, meanOf, UNKNOWN_PSF, type Scored } from './quality-scores.ts';
import { printTable } from './speed-scenes.ts';

const VIAL_REACH_MM = 4;

/** The signal around each of the truth's vials, over that around the brightest. */
function vialRatios(image: Image, truth: Image, spacingMm: readonly number[]): number[] {
  const totals = findBasins(truth).map(({ pixels }) => {
    const positions = pixels.map((i) => positionOf(i, truth.shape));
    const centre = truth.shape.map((_, axis) => positions.reduce((sum, at) => sum + at[axis], 0) / pixels.length);
    return image.data.reduce((sum, value, i) => {
      const mm = Math.hypot(
        ...positionOf(i, truth.shape).map((index, axis) => (index - centre[axis]) * spacingMm[axis]),
      );
      return mm <= VIAL_REACH_MM ? sum + value : sum;
    }, 0);
  });
  return totals.map((total) => total / totals[0]);
}

/** Each row is a measure, its target, what was measured, and whether that meets the target. */
function rowsFor(scores: Scored[], name: string, leastGainDb: number): [string, string, string, boolean][] {
  const gain = meanOf(scores, ({ db, subject }) => db[name] - (subject.publishedDb?.lucyRichardsonTruePsf ?? NaN));
  const overInput = Math.min(...scores.map(({ db }) => db[name] - db.Input));
  const overBest = Math.min(
    ...scores.map(({ db, subject }) => db[name] - Math.max(...Object.values(subject.publishedDb ?? {}))),
  );
  const { subject, outputs } = scores.filter((scored) => scored.subject.name === 'dilution, 40 dB')[0];
  const [found, real] = [outputs[name].image, subject.truth].map((image) =>
    vialRatios(image, subject.truth, subject.scan.spacingMm ?? []),
  );
  const ratios = (values: number[]): string => values.map((value) => +value.toFixed(3)).join(' : ');
  return [
    [
      `${name}: mean over the files’ Lucy-Richardson`,
      `≥ ${leastGainDb} dB`,
      `${gain.toFixed(1)} dB`,
      gain >= leastGainDb,
    ],
    [`${name}: worst scan, over its input`, '≥ 0 dB', `${overInput.toFixed(1)} dB`, overInput >= 0],
    [`${name}: worst scan, over the files’ best figure`, '≥ −1 dB', `${overBest.toFixed(1)} dB`, overBest >= -1],
    [
      `${name}: totals of the dilution vials, 40 dB`,
      `${ratios(real)}, within 10 %`,
      ratios(found),
      found.every((ratio, i) => Math.abs(ratio / real[i] - 1) <= 0.1),
    ],
  ];
}

/** Prints the targets, and returns whether all are met. */
export function checkTargets(scores: Scored[], ring: Image, engine: Engine): boolean {
  const context = { engine, psf: UNKNOWN_PSF };
  const worstDiameter = Math.max(...diameterErrors(scores));
  const { data, shape } = deconvolve(ring, { method: 'auto', parameters: {} }, context).image;
  const { max } = statisticsOf(data);
  // The back-projection's own faint streaks are no part of the ring.
  const lumps = findBasins({ data, shape }).filter(({ peak }) => data[peak] > 0.15 * max).length;
  const lumpy = deconvolve(ring, { method: 'pocs', parameters: { l1Ratio: 0.6 } }, context).image;
  const kinds = checkTrust(ring, lumpy, context).trust.warnings.map(({ kind }) => kind);
  const robustLead = meanOf(
    scores,
    ({ db, subject }) => db['Robust POCS'] - (subject.publishedDb?.lucyRichardsonTruePsf ?? NaN),
  );
  const rows: ReturnType<typeof rowsFor> = [
    [
      'Robust POCS: mean over the files’ Lucy-Richardson',
      '≥ 2.77 dB',
      `${robustLead.toFixed(2)} dB`,
      robustLead >= 2.77,
    ],
    ...rowsFor(scores, 'Auto', 7),
    ...rowsFor(scores, 'Auto, no gradients', 6),
    [
      'Worst diameter, single size, 25 dB and above',
      'within 10 %',
      `${(100 * worstDiameter).toFixed(1)} %`,
      worstDiameter <= 0.1,
    ],
    ['The ring after Auto: pieces, as parted by dips of 30 %', '1', String(lumps), lumps === 1],
    ['The ring after POCS at 0.6: warnings', 'invented', kinds.join(', '), kinds.includes('invented')],
  ];
  printTable(
    ['Measure', 'Target', 'Measured', 'Met'],
    rows.map(([measure, target, value, met]) => [measure, target, value, met ? 'yes' : 'no']),
  );
  return rows.every(([, , , met]) => met);
}
