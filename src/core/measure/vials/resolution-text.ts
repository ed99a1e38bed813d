import { formatFixed, formatLength } from '../../display/numbers.ts';
import type { Curve, Plot } from '../../display/plot.ts';
import { csvOf } from '../csv.ts';
import { type Cell, EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { WIDTH_WARNINGS } from './flags.ts';
import { type PairReading, pairLabel, readingOf, type ResolutionSeries } from './resolution.ts';
import type { VialTable } from './vial-table.ts';
import { flagged, hintsOf, NOT_SEEN } from './vial-text.ts';

const percent = (share: number): string => `${formatFixed(100 * share, 0)} %`;
/** A dip is rounded down, so that none reads as the share that it falls short of. */
const dipText = (dip: number): string => percent(Math.floor(100 * dip + 1e-9) / 100);

function ruleText(resolvedDips: readonly number[]): string {
  const shares = resolvedDips.map(percent).join(' or ');
  return `Two peaks are resolved if the profile dips between them by at least ${shares} of the lower one.`;
}

export function verdictOf({ dip, isResolved }: Pick<PairReading, 'dip' | 'isResolved'>): string {
  if (dip === null) return NOT_SEEN;
  return isResolved ? 'resolved' : 'not resolved';
}

const dipCell = ({ dip, warnings }: PairReading): Cell => flagged(numberCell(dip, dipText), warnings);

/** Whether some image of a line has a dip that is worth reporting: one between two peaks that it does not part fully. */
export function hasClosePair({ rows }: VialTable): boolean {
  return rows.some(({ pairs }) => pairs.some(({ dip, isResolved }) => dip !== null && !isResolved));
}

/** The pairs of one line, with a row for each image. It is null for a line with fewer than two peaks. */
export function pairTable(table: VialTable): TextTable | null {
  const { vials, unit, resolvedDip } = table;
  if (vials.length < 2) return null;
  const hasSeveral = vials.length > 2;
  const rows = vials.slice(1).flatMap((_, nth) =>
    table.rows.map((row) => {
      const reading = readingOf(row, nth);
      const cells = [
        { text: row.label },
        ...(hasSeveral ? [{ text: pairLabel(table, nth) }] : []),
        numberCell(reading.separation, formatLength),
        dipCell(reading),
        { text: verdictOf(reading) },
      ];
      return { colour: row.colour, cells, warnings: reading.warnings.map((kind) => WIDTH_WARNINGS[kind].label) };
    }),
  );
  return {
    title: 'Resolution',
    columns: [
      ...textColumns('Image', ...(hasSeveral ? ['Pair'] : [])),
      ...numberColumns(`Separation (${unit})`, 'Dip'),
      ...textColumns('Verdict'),
    ],
    rows,
    notes: [
      ruleText([resolvedDip]),
      'The profile is averaged over a tenth of the peaks’ length across the line.',
      'The separation is from one top to the other, and blur makes it read short.',
      ...hintsOf(rows),
    ],
  };
}

/** The smallest separation that each image resolves. */
export function limitTable({ unit, resolvedDips, images, leftOut }: ResolutionSeries): TextTable {
  const lengthCell = (length: number | null): Cell =>
    length === null ? { text: 'none', muted: true, hint: 'none' } : numberCell(length, formatLength);
  return {
    title: `Smallest separation that is resolved (${unit})`,
    columns: [...textColumns('Image'), ...numberColumns('Smallest resolved', 'Largest not resolved')],
    rows: images.map(({ label, colour, smallestResolved, largestUnresolved }) => ({
      colour,
      cells: [{ text: label }, lengthCell(smallestResolved), lengthCell(largestUnresolved)],
    })),
    notes: [
      ruleText(resolvedDips),
      'A separation counts only if every wider pair is resolved too, so the limit lies between the two columns.',
      'Separations are from centre to centre. For the gap between two tubes, subtract their diameter.',
      ...(leftOut.length > 0 ? [`No pair of peaks was measured in: ${leftOut.join(', ')}.`] : []),
    ],
  };
}

/** Each pair's dip in each image. */
export function dipTable({ unit, images, pairs }: ResolutionSeries): TextTable {
  const scans = new Set(pairs.map(({ scan }) => scan));
  const nameOf = ({ scan, label }: (typeof pairs)[number]): string => {
    if (scans.size === pairs.length) return scan;
    return scans.size === 1 ? label : `${scan}: ${label}`;
  };
  const rows = pairs.map((pair) => ({
    cells: [
      { text: nameOf(pair) },
      numberCell(pair.separation, formatLength),
      ...pair.readings.map((reading) => (reading ? dipCell(reading) : EMPTY_CELL)),
    ],
  }));
  return {
    title: 'Dip between each pair',
    columns: [...textColumns('Pair'), ...numberColumns(`Separation (${unit})`, ...images.map(({ label }) => label))],
    rows,
    notes: ['A pair’s separation is the median over the images that resolve it.', ...hintsOf(rows)],
  };
}

export function resolutionPlot({ unit, resolvedDips, images, pairs }: ResolutionSeries): Plot {
  const x = pairs.map(({ separation }) => separation).toReversed();
  const curves = images.map(({ label, colour }, nth): Curve => {
    const y = pairs.map(({ readings }) => 100 * (readings[nth]?.dip ?? NaN)).toReversed();
    return { label, colour, x, y, style: 'line-points' };
  });
  const levels = resolvedDips.map((dip, nth): Curve => {
    const label = nth === 0 ? 'Resolved from here' : undefined;
    return { label, colour: '#777777', x: [x[0], x[x.length - 1]], y: [100 * dip, 100 * dip], style: 'dashed' };
  });
  return { xLabel: `Separation (${unit})`, yLabel: 'Dip (%)', curves: [...curves, ...levels], startsAtZero: true };
}

/** One row for each pair and image. */
export function resolutionCsv({ unit, images, pairs }: ResolutionSeries): string {
  const lengths = ['Separation', 'Separation in this image', 'Smallest resolved'].map((name) => `${name} (${unit})`);
  const rows = pairs.flatMap(({ scan, label, separation, readings }) =>
    readings.flatMap((reading, nth) => {
      if (!reading) return [];
      const { label: image, smallestResolved } = images[nth];
      const warnings = reading.warnings.map((kind) => WIDTH_WARNINGS[kind].label).join('; ');
      const dipPercent = reading.dip === null ? null : 100 * reading.dip;
      return [
        [
          scan,
          label,
          image,
          separation,
          reading.separation,
          smallestResolved,
          dipPercent,
          verdictOf(reading),
          warnings,
        ],
      ];
    }),
  );
  return csvOf([['Scan', 'Pair', 'Image', ...lengths, 'Dip (%)', 'Verdict', 'Warnings'], ...rows]);
}
