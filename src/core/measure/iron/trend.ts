import { greatest, group, max, sum } from 'd3-array';
import { formatFixed, formatValue } from '../../display/numbers.ts';
import type { Curve, Plot } from '../../display/plot.ts';
import { momentText } from '../../moment.ts';
import { csvOf } from '../csv.ts';
import { type Cell, EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { formatCells, ironCell } from './region-text.ts';

/** One sample in one frame of one scan. */
export interface IronRow {
  /** The ids join the rows of one scan, subject or region. The names are only shown. */
  readonly scan: string;
  readonly subjectId: string | null;
  readonly regionId: string;
  readonly scanName: string;
  readonly subject: string;
  readonly date: string;
  readonly time: string;
  /** Calendar days since the subject's first scan. */
  readonly day: number | null;
  /** The time since the start of that scan, where both have a time of day. */
  readonly hours: number | null;
  readonly frame: number;
  /** The frame that stands for a time series in the trend: its brightest. */
  readonly isKeyFrame: boolean;
  readonly seconds: number | null;
  readonly region: string;
  readonly signal: number | null;
  /** Null below the detection limit too. */
  readonly ironUg: number | null;
  readonly uncertaintyUg: number | null;
  readonly detectionLimitUg: number | null;
  readonly isBelowLimit: boolean;
  readonly cells: number | null;
  readonly percentOfFirst: number | null;
  readonly warnings: readonly { readonly kind: string; readonly message: string }[];
}

export const TREND_QUANTITIES = {
  iron: 'Iron (µg)',
  cells: 'Cells',
  percent: '% of the first scan',
  signal: 'Signal',
} as const;
export type TrendQuantity = keyof typeof TREND_QUANTITIES;
const FIELDS = { iron: 'ironUg', cells: 'cells', percent: 'percentOfFirst', signal: 'signal' } as const;

/** Okabe and Ito's, which stay apart for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

/** The rows of each region of each subject, under a name for it. */
function byRegion(rows: readonly IronRow[]): [string, IronRow[]][] {
  const hasSubjects = new Set(rows.map(({ subjectId }) => subjectId)).size > 1;
  const courses = group(rows, ({ subjectId, regionId }) => `${subjectId}/${regionId}`);
  return [...courses.values()].map((own) => {
    const { subject, region } = own[0];
    return [hasSubjects ? `${subject || 'No subject'}: ${region}` : region, own];
  });
}

/** The quantities that these rows have, the most telling first. There is always one. */
export function quantitiesOf(rows: readonly IronRow[]): TrendQuantity[] {
  const has = (quantity: TrendQuantity): boolean =>
    rows.some((row) => row[FIELDS[quantity]] !== null || (quantity === 'iron' && row.isBelowLimit));
  return has('iron')
    ? (['iron', 'cells', 'percent'] as const).filter(has)
    : ['signal', ...(['percent'] as const).filter(has)];
}

/** The rows of the regions that were measured in more than one scan. */
export function trendRows(rows: readonly IronRow[]): IronRow[] {
  return byRegion(rows.filter(({ isKeyFrame }) => isKeyFrame)).flatMap(([, own]) =>
    new Set(own.map(({ scan }) => scan)).size > 1 ? own : [],
  );
}

/** Each unit serves courses of up to so many hours. */
const TIME_UNITS = [
  { name: 'Minutes', perHour: 60, mostHours: 3 },
  { name: 'Hours', perHour: 1, mostHours: 72 },
];
const DAYS = { name: 'Days', perHour: 1 / 24 };

interface TimeAxis {
  readonly name: string;
  readonly valueOf: (row: IronRow) => number | null;
}

/** The time since the first scan, in the unit that suits the course. Where a scan has no time of day, it is calendar days. */
function timeAxisOf(rows: readonly IronRow[]): TimeAxis {
  if (rows.some(({ hours }) => hours === null)) return { name: DAYS.name, valueOf: ({ day }) => day };
  const longest = max(rows, ({ hours }) => hours) ?? 0;
  const { name, perHour } = TIME_UNITS.find(({ mostHours }) => longest <= mostHours) ?? DAYS;
  return { name, valueOf: ({ hours }) => Number(hours) * perHour };
}

export function trendTable(rows: readonly IronRow[]): TextTable {
  const axis = timeAxisOf(rows);
  const quantities = quantitiesOf(rows);
  const cellOf: Record<TrendQuantity, (row: IronRow) => Cell> = {
    iron: ironCell,
    cells: ({ cells }) => numberCell(cells, formatCells),
    percent: ({ percentOfFirst }) => numberCell(percentOfFirst, (value) => formatFixed(value, 1)),
    signal: ({ signal }) => numberCell(signal),
  };
  return {
    title: quantities.includes('iron') ? 'Iron over time' : 'Signal over time',
    columns: [
      ...textColumns('Region', 'Date'),
      ...numberColumns(axis.name, ...quantities.map((quantity) => TREND_QUANTITIES[quantity])),
    ],
    rows: byRegion(rows).flatMap(([name, own]) =>
      own.map((row) => {
        const hint = row.warnings.map(({ message }) => message).join('\n') || undefined;
        const date = { text: (momentText(row) || row.scanName) + (hint ? ' ⚠' : ''), hint };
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

function plotOf(
  rows: readonly IronRow[],
  quantity: TrendQuantity,
  xLabel: string,
  xOf: (row: IronRow) => number,
): Plot {
  const curves = byRegion(rows).flatMap(([label, all], nth): Curve[] => {
    const own = all.filter((row) => row[FIELDS[quantity]] !== null);
    const colour = COLOURS[nth % COLOURS.length];
    const y = own.map((row) => row[FIELDS[quantity]] ?? NaN);
    const bars = own.flatMap(({ ironUg, uncertaintyUg }, i): Curve[] => {
      const reach =
        ironUg && uncertaintyUg && own.length <= 30 && quantity !== 'percent' ? (y[i] * uncertaintyUg) / ironUg : 0;
      return reach ? [{ colour, style: 'span', x: [xOf(own[i]), xOf(own[i])], y: [y[i] - reach, y[i] + reach] }] : [];
    });
    return [{ label, colour, style: 'line-points', x: own.map(xOf), y }, ...bars];
  });
  return { xLabel, yLabel: TREND_QUANTITIES[quantity], curves, startsAtZero: true };
}

/** Against time, or against the scans' order if one has no date. */
export function trendPlot(rows: readonly IronRow[], quantity: TrendQuantity): Plot {
  const order = [...new Set(rows.map(({ scan }) => scan))];
  const { name, valueOf } = timeAxisOf(rows);
  if (rows.some((row) => valueOf(row) === null))
    return plotOf(rows, quantity, 'Scan, as not all have a date', ({ scan }) => order.indexOf(scan) + 1);
  return plotOf(rows, quantity, `${name} since the first scan`, (row) => Number(valueOf(row)));
}

const timeOf = ({ seconds, frame }: IronRow): number => seconds ?? frame;
/** Iron where every frame that was measured has it or is below the limit, and otherwise the signal. */
const curveQuantity = (rows: readonly IronRow[]): 'iron' | 'signal' =>
  rows.some(({ signal }) => signal !== null) &&
  rows.every(({ signal, ironUg, isBelowLimit }) => signal === null || ironUg !== null || isBelowLimit)
    ? 'iron'
    : 'signal';
const withZeros = (rows: readonly IronRow[]): IronRow[] =>
  rows.map((row) => (row.isBelowLimit ? { ...row, ironUg: 0 } : row));

/** For the frames of one scan. */
export function timeCurvePlot(rows: readonly IronRow[]): Plot {
  return plotOf(withZeros(rows), curveQuantity(rows), rows[0].seconds === null ? 'Frame' : 'Time (s)', timeOf);
}

/** Says in how many frames a region has no value, and why. */
function missingFramesNotes(rows: readonly IronRow[]): string[] {
  const missing = rows.filter(({ signal }) => signal === null);
  if (missing.length === 0) return [];
  const frameCount = (some: readonly IronRow[]): number => new Set(some.map(({ frame }) => frame)).size;
  const reasons = missing.flatMap(({ warnings }) => warnings.filter(({ kind }) => kind === 'not-measured'));
  return [
    `${frameCount(missing)} of ${frameCount(rows)} frames lack a value, so a curve is not whole and has no peak or area.`,
    ...new Set(reasons.map(({ message }) => message)),
  ];
}

/** Each region's peak, the time of its highest frame, and the area under its curve by the trapezoidal rule. */
export function timeCurveTable(rows: readonly IronRow[]): TextTable {
  const quantity = curveQuantity(rows);
  const time = rows[0].seconds === null ? 'frames' : 's';
  const unit = quantity === 'iron' ? 'µg' : 'signal';
  const valueOf = (row: IronRow): number => row[FIELDS[quantity]] ?? NaN;
  return {
    title: 'Time curves',
    columns: [
      ...textColumns('Region'),
      ...numberColumns(`Peak (${unit})`, `Time to peak (${time})`, `Area (${unit} × ${time})`),
    ],
    rows: byRegion(withZeros(rows)).map(([name, own]) => {
      const peak = greatest(own, valueOf);
      const area = sum(
        own.slice(1),
        (row, i) => ((valueOf(row) + valueOf(own[i])) / 2) * (timeOf(row) - timeOf(own[i])),
      );
      const isWhole = peak && own.every((row) => Number.isFinite(valueOf(row)));
      return {
        cells: [
          { text: name },
          ...(isWhole
            ? [valueOf(peak), timeOf(peak), area].map((value) => numberCell(value, formatValue))
            : [EMPTY_CELL, EMPTY_CELL, EMPTY_CELL]),
        ],
      };
    }),
    notes: [
      'Time counts from the first frame.',
      ...missingFramesNotes(rows),
      ...(rows.some(({ isBelowLimit }) => isBelowLimit) ? ['Frames below the detection limit count as zero.'] : []),
    ],
  };
}

/** The rows of each scan that has more than one frame. */
export function timeSeriesOf(rows: readonly IronRow[]): IronRow[][] {
  return [...group(rows, ({ scan }) => scan).values()].filter((own) => own.some(({ frame }) => frame > 0));
}

/** One row for each subject, scan, date, frame and region. */
export function ironRowsCsv(rows: readonly IronRow[]): string {
  return csvOf([
    'subject scan date day frame seconds region signal iron_ug uncertainty_ug detection_limit_ug below_limit cells percent_of_first warnings time hours'.split(
      ' ',
    ),
    ...rows.map((row) => [
      row.subject,
      row.scanName,
      row.date,
      row.day,
      row.frame,
      row.seconds,
      row.region,
      row.signal,
      row.ironUg,
      row.uncertaintyUg,
      row.detectionLimitUg,
      String(row.isBelowLimit),
      row.cells,
      row.percentOfFirst,
      row.warnings.map(({ message }) => message).join(' '),
      row.time,
      row.hours,
    ]),
  ]);
}
