import { group } from 'd3-array';
import { formatFixed, formatValue } from '../../display/numbers.ts';
import { type Cell, EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { type Calibration, DETECTION_FACTOR, FIT_RULE, isWeighted } from './calibration.ts';
import type { Quantification, RegionResult } from './quantification.ts';
import { regionName } from './quantify-warnings.ts';

export function regionTable({ label, isVolume, sizeUnit, regions, background }: Quantification): TextTable {
  const hasSources = regions.some(({ region }) => region.kind === 'source');
  const size = `${isVolume ? 'Volume' : 'Area'} (${sizeUnit})`;
  return {
    title: `Regions, measured on ${label}`,
    columns: [
      ...textColumns('Region', 'Role'),
      ...numberColumns('Pixels', size, 'Mean', 'SD', 'Max', 'Total', 'SNR', ...(hasSources ? ['Fitted signal'] : [])),
    ],
    rows: regions.map((result) => {
      const { region, rule, problem, statistics } = result;
      const numbers = [result.size, statistics?.mean, statistics?.sd, statistics?.max, statistics?.total, result.snr];
      return {
        cells: [
          { text: regionName(result.region), hint: problem ?? rule },
          { text: region.role },
          numberCell(statistics?.count, String),
          ...[...numbers, ...(hasSources ? [result.fit?.signal] : [])].map((value) => numberCell(value)),
        ],
      };
    }),
    notes: [
      "Values are in the image's own units. Total is the sum of the pixel values, with no background subtracted.",
      ...(hasSources
        ? ['A source’s iron is read from its fitted signal: the height that all its tracer would give in one point.']
        : []),
      background ? "SNR is the region's mean over the background's SD." : 'SNR needs a region marked as background.',
    ],
  };
}

export function ruleTable({ regions }: Quantification): TextTable {
  const rows = regions.map((result) => ({ cells: [{ text: regionName(result.region) }, { text: result.rule }] }));
  return { title: 'How each region was chosen', columns: textColumns('Region', 'Rule'), rows, notes: [] };
}

/** A count from a calibration is good to a few digits at best. */
export const formatCells = (cells: number): string => Math.round(Number(cells.toPrecision(3))).toLocaleString('en-US');

/** Iron to the two digits of its uncertainty, or the limit that it is below. */
export function ironCell(
  result: Pick<RegionResult, 'ironUg' | 'uncertaintyUg' | 'detectionLimitUg' | 'isBelowLimit'>,
): Cell {
  const { ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit } = result;
  if (isBelowLimit) return { text: `< ${formatValue(detectionLimitUg ?? 0, 2)}`, hint: 'Below the detection limit' };
  if (!uncertaintyUg || uncertaintyUg < 1e-4 * Math.abs(ironUg ?? 0)) return numberCell(ironUg);
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(uncertaintyUg))));
  return numberCell(ironUg, (value) => `${formatFixed(value, decimals)} ± ${uncertaintyUg.toFixed(decimals)}`);
}

/** The iron per cell of the samples, in words. It is empty if no cells are counted. */
export function ironPerCellText({ regions }: Quantification): string {
  const counted = regions
    .map(({ region }) => region)
    .filter(({ role, ironPgPerCell }) => role === 'sample' && ironPgPerCell);
  const byValue = [...group(counted, ({ ironPgPerCell }) => `${formatValue(Number(ironPgPerCell))} pg`)];
  if (byValue.length === 1) return byValue[0][0];
  return byValue.map(([value, own]) => `${value} (${own.map(regionName).join(', ')})`).join(' or ');
}

/** Null without a calibration. */
export function ironTable(quantification: Quantification): TextTable | null {
  const { regions, calibration } = quantification;
  if (!calibration) return null;
  const ironPerCell = ironPerCellText(quantification);
  const rows = regions
    .filter(({ ironUg }) => ironUg !== null)
    .map((result) => {
      const { region, cells } = result;
      return {
        cells: [
          { text: regionName(result.region) },
          { text: region.role },
          region.role === 'standard' ? numberCell(region.knownIronUg) : EMPTY_CELL,
          ironCell(result),
          ...(ironPerCell ? [numberCell(cells, formatCells)] : []),
        ],
      };
    });
  return {
    title: 'Iron',
    columns: [
      ...textColumns('Region', 'Role'),
      ...numberColumns('Known (µg)', 'Iron (µg)', ...(ironPerCell ? ['Cells'] : [])),
    ],
    rows,
    notes: [
      '± is one standard deviation, with the calibration’s. < marks a sample below its detection limit.',
      ...(ironPerCell ? [`Cells are counted at ${ironPerCell} of iron each.`] : []),
    ],
  };
}

export const DETECTION_BASES = {
  blanks: "the blanks' SD, or their noise if that is larger",
  noise: 'the noise of the faintest standard, since there is no blank',
  residuals: "the standards' scatter about the line",
  background: "the background's SD × √(a standard's pixels), which takes pixels to be independent",
};

function ruleText(rule: string): string {
  const [kind, value] = rule.split(' ');
  if (kind === 'peak-fraction') return `Threshold at ${formatValue(100 * Number(value))} % of the peak`;
  if (kind === 'background-sd') return `Threshold ${value} SD above the background`;
  return kind === FIT_RULE ? 'Fitted sources' : kind === 'drawn' ? 'Drawn regions' : 'Several rules';
}

/** What a calibration was made from. */
export function calibrationFacts({
  id,
  version,
  date,
  tracer,
  mode,
  rule,
  standards,
}: Calibration): { label: string; value: string }[] {
  const masses = standards.map(({ ironUg }) => ironUg);
  const facts = {
    Version: id && String(version),
    Scanned: date,
    Tracer: tracer,
    Mode: mode,
    Rule: ruleText(rule),
    Range: `${formatValue(Math.min(...masses))} to ${formatValue(Math.max(...masses))} µg`,
  };
  return Object.entries(facts).flatMap(([label, value]) => (value ? { label, value } : []));
}

export function calibrationTable(calibration: Calibration): TextTable {
  const { standards, slopePerUg, intercept, rSquared, detectionLimitUg, detectionBasis, throughZero } = calibration;
  // An intercept within single precision's rounding of the totals is zero.
  const isZero = Math.abs(intercept) < 1e-6 * Math.max(...standards.map(({ signal }) => Math.abs(signal)));
  const cells = [
    numberCell(standards.length),
    numberCell(slopePerUg),
    numberCell(isZero ? 0 : intercept),
    numberCell(rSquared, (value) => value.toFixed(4)),
    calibration.rule === FIT_RULE && detectionLimitUg === null
      ? { text: 'per source', muted: true }
      : numberCell(detectionLimitUg, (value) => formatValue(value, 3)),
  ];
  return {
    title: 'Calibration',
    columns: numberColumns('Standards', 'Slope (per µg)', 'Intercept', 'R²', 'Detection limit (µg)'),
    rows: [{ cells }],
    notes:
      calibration.rule === FIT_RULE
        ? [
            `Fitted signal = slope × iron, through zero. A source’s detection limit is ${DETECTION_FACTOR} times the uncertainty that it would have with no iron.`,
            ...(isWeighted(calibration)
              ? ['The line is weighted, and no source’s limit is below the one that is given here.']
              : []),
          ]
        : [
            throughZero
              ? 'Total = slope × iron, through zero, as the standards have one mass.'
              : 'Total = slope × iron + intercept, by least squares.',
            detectionBasis
              ? `The detection limit is ${DETECTION_FACTOR} σ / slope, where σ is ${DETECTION_BASES[detectionBasis]}.`
              : 'A detection limit needs scatter among the standards, or noise in a background region.',
          ],
  };
}
