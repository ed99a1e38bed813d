import { max } from 'd3-array';
import { formatFixed } from '../../display/numbers.ts';
import { nthColour } from '../../display/palette.ts';
import type { Curve, Plot } from '../../display/plot.ts';
import { DAYS, durationText, inUnit, unitForHours } from '../../duration.ts';
import { momentText } from '../../moment.ts';
import { type Cell, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { formatCells, ironCell } from './region-text.ts';
import { byRegion, type IronRow, quantitiesOf, TREND_QUANTITIES, type TrendQuantity } from './rows.ts';

/** With more readings than this, error bars would hide the curve. */
const MOST_ERROR_BARS = 30;

/** The rows of the regions that were measured in more than one scan. */
export function trendRows(rows: readonly IronRow[]): IronRow[] {
  return byRegion(rows.filter(({ isKeyFrame }) => isKeyFrame)).flatMap(([, own]) =>
    new Set(own.map(({ scan }) => scan)).size > 1 ? own : [],
  );
}

interface TimeAxis {
  readonly name: string;
  readonly valueOf: (row: IronRow) => number | null;
}

/** The time in the course, in the unit that suits it. Where a scan has no time of day, it is calendar days. */
function timeAxisOf(rows: readonly IronRow[]): TimeAxis {
  if (rows.some(({ hours, timeBasis }) => hours === null && timeBasis !== 'given'))
    return { name: DAYS.name, valueOf: ({ day }) => day };
  const unit = unitForHours(max(rows, ({ hours }) => hours) ?? 0);
  return { name: unit.name, valueOf: ({ hours }) => (hours === null ? null : inUnit(hours, unit)) };
}

/** The label of an axis of time in this unit, with what it counts from where that is the same for all the rows. */
export function timeLabel(unitName: string, rows: readonly IronRow[]): string {
  if (rows.every(({ timeBasis }) => timeBasis === 'first-scan')) return `${unitName} since the first scan`;
  return rows.every(({ timeBasis }) => timeBasis === 'time-zero') ? `${unitName} since time zero` : unitName;
}

function whenOf(row: IronRow): string {
  if (row.timeBasis !== 'given') return momentText(row) || row.scanName;
  return row.hours === null ? row.scanName : durationText(row.hours);
}

export function trendTable(rows: readonly IronRow[]): TextTable {
  const axis = timeAxisOf(rows);
  const quantities = quantitiesOf(rows);
  const cellOf: Record<TrendQuantity, (row: IronRow) => Cell> = {
    iron: ironCell,
    cells: ({ cells }) => numberCell(cells, formatCells),
    percent: ({ percentOfFirst }) => numberCell(percentOfFirst, (value) => formatFixed(value, 1)),
    dose: ({ percentOfDose }) => numberCell(percentOfDose, (value) => formatFixed(value, 2)),
    signal: ({ signal }) => numberCell(signal),
  };
  return {
    title: quantities.includes('iron') ? 'Iron over time' : 'Signal over time',
    columns: [
      ...textColumns('Region', rows.every(({ timeBasis }) => timeBasis === 'given') ? 'Time' : 'Date'),
      ...numberColumns(axis.name, ...quantities.map((quantity) => TREND_QUANTITIES[quantity])),
    ],
    rows: byRegion(rows).flatMap(([name, own]) =>
      own.map((row) => {
        const hint = row.warnings.map(({ message }) => message).join('\n') || undefined;
        const date = { text: whenOf(row) + (hint ? ' ⚠' : ''), hint };
        return {
          cells: [
            { text: name },
            date,
            numberCell(axis.valueOf(row), (value) => String(Number(value.toFixed(2)))),
            ...quantities.map((quantity) => cellOf[quantity](row)),
          ],
        };
      }),
    ),
    notes: [
      ...(quantities.includes('iron')
        ? ['± is one standard deviation, with the calibration’s.']
        : ['There is no calibration, so there is no iron.']),
      ...(rows.some(({ warnings }) => warnings.length > 0) ? ['⚠ marks a scan with a warning.'] : []),
    ],
  };
}

function errorBarsOf(
  rows: readonly IronRow[],
  quantity: TrendQuantity,
  xOf: (row: IronRow) => number,
): Omit<Curve, 'colour'>[] {
  if (rows.length > MOST_ERROR_BARS || quantity === 'percent') return [];
  return rows.flatMap((row) => {
    if (!row.ironUg || !row.uncertaintyUg) return [];
    const value = Number(row.counted[quantity]);
    const reach = (value * row.uncertaintyUg) / row.ironUg;
    return { style: 'span', x: [xOf(row), xOf(row)], y: [value - reach, value + reach] };
  });
}

/** A curve for each region of each subject. A reading below the limit stays on its curve, with a symbol of its own. */
export function curvesPlot(
  rows: readonly IronRow[],
  quantity: TrendQuantity,
  xLabel: string,
  xOf: (row: IronRow) => number,
): Plot {
  const curves = byRegion(rows).flatMap(([label, all], nth): Curve[] => {
    const own = all.filter(({ counted }) => counted[quantity] !== null);
    const colour = nthColour(nth);
    const y = own.map(({ counted }) => Number(counted[quantity]));
    const isBelowLimit = own.map((row) => row.isBelowLimit);
    const bars = errorBarsOf(own, quantity, xOf).map((bar) => ({ ...bar, colour }));
    return [{ label, colour, style: 'line-points', x: own.map(xOf), y, isBelowLimit }, ...bars];
  });
  return { xLabel, yLabel: TREND_QUANTITIES[quantity], curves, startsAtZero: true };
}

/** Against time, or against the scans' order if one has no date. */
export function trendPlot(rows: readonly IronRow[], quantity: TrendQuantity): Plot {
  const order = [...new Set(rows.map(({ scan }) => scan))];
  const { name, valueOf } = timeAxisOf(rows);
  if (rows.some((row) => valueOf(row) === null))
    return curvesPlot(rows, quantity, 'Scan, as not all have a date', ({ scan }) => order.indexOf(scan) + 1);
  return curvesPlot(rows, quantity, timeLabel(name, rows), (row) => Number(valueOf(row)));
}
