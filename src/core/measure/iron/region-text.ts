import { formatValue } from '../../display/numbers.ts';
import { EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { DETECTION_FACTOR } from './calibration.ts';
import type { Quantification } from './quantification.ts';
import { regionName } from './quantify-warnings.ts';

export function regionTable({ label, isVolume, sizeUnit, regions, background }: Quantification): TextTable {
  const size = `${isVolume ? 'Volume' : 'Area'} (${sizeUnit})`;
  return {
    title: `Regions, measured on ${label}`,
    columns: [...textColumns('Region', 'Role'), ...numberColumns('Pixels', size, 'Mean', 'SD', 'Max', 'Total', 'SNR')],
    rows: regions.map((result) => {
      const { region, rule, problem, statistics } = result;
      const numbers = [result.size, statistics?.mean, statistics?.sd, statistics?.max, statistics?.total, result.snr];
      return {
        cells: [
          { text: regionName(result), hint: problem ?? rule },
          { text: region.role },
          numberCell(statistics?.count, String),
          ...numbers.map((value) => numberCell(value)),
        ],
      };
    }),
    notes: [
      "Values are in the image's own units. Total is the sum of the pixel values, with no background subtracted.",
      background ? "SNR is the region's mean over the background's SD." : 'SNR needs a region marked as background.',
    ],
  };
}

export function ruleTable({ regions }: Quantification): TextTable {
  const rows = regions.map((result) => ({ cells: [{ text: regionName(result) }, { text: result.rule }] }));
  return { title: 'How each region was chosen', columns: textColumns('Region', 'Rule'), rows, notes: [] };
}

/** A count from a calibration is good to a few digits at best. */
const formatCells = (cells: number): string => formatValue(Math.round(Number(cells.toPrecision(4))));

/** Null without a calibration. */
export function ironTable({ regions, calibration, ironPgPerCell }: Quantification): TextTable | null {
  if (!calibration) return null;
  const rows = regions
    .filter(({ ironUg }) => ironUg !== null)
    .map((result) => {
      const { region, ironUg, cells } = result;
      const isUndetected = region.role === 'sample' && Number(ironUg) < (calibration.detectionLimitUg ?? 0);
      return {
        cells: [
          { text: regionName(result) },
          { text: region.role },
          region.role === 'standard' ? numberCell(region.knownIronUg) : EMPTY_CELL,
          numberCell(ironUg, (value) => formatValue(value) + (isUndetected ? ' (below limit)' : '')),
          ...(ironPgPerCell ? [numberCell(cells, formatCells)] : []),
        ],
      };
    });
  return {
    title: 'Iron',
    columns: [
      ...textColumns('Region', 'Role'),
      ...numberColumns('Known (µg)', 'Iron (µg)', ...(ironPgPerCell ? ['Cells'] : [])),
    ],
    rows,
    notes: ironPgPerCell ? [`Cells are counted at ${formatValue(ironPgPerCell)} pg of iron each.`] : [],
  };
}

const BASES = {
  residuals: "the standards' scatter about the line",
  background: "the background's SD × √(a standard's pixels), which takes pixels to be independent",
};

/** Null without a calibration. */
export function calibrationTable({ calibration }: Quantification): TextTable | null {
  if (!calibration) return null;
  const { standards, slopePerUg, intercept, rSquared, detectionLimitUg, detectionBasis, throughZero } = calibration;
  // An intercept within single precision's rounding of the totals is zero.
  const isZero = Math.abs(intercept) < 1e-6 * Math.max(...standards.map(({ total }) => Math.abs(total)));
  const cells = [
    numberCell(standards.length),
    numberCell(slopePerUg),
    numberCell(isZero ? 0 : intercept),
    numberCell(rSquared, (value) => value.toFixed(4)),
    numberCell(detectionLimitUg, (value) => formatValue(value, 3)),
  ];
  return {
    title: 'Calibration',
    columns: numberColumns('Standards', 'Slope (per µg)', 'Intercept', 'R²', 'Detection limit (µg)'),
    rows: [{ cells }],
    notes: [
      throughZero
        ? 'Total = slope × iron, through zero, as the standards have one mass.'
        : 'Total = slope × iron + intercept, by least squares.',
      detectionBasis
        ? `The detection limit is ${DETECTION_FACTOR} σ / slope, where σ is ${BASES[detectionBasis]}.`
        : 'A detection limit needs scatter among the standards, or noise in a background region.',
    ],
  };
}
