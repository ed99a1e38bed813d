import { group } from 'd3-array';
import { csvOf } from '../csv.ts';
import type { CurvePoint } from './half-life.ts';

export interface RowWarning {
  readonly kind: string;
  readonly message: string;
}

export interface RowGroup {
  readonly id: string;
  readonly name: string;
  readonly isControl: boolean;
}

/** One sample in one frame of one scan. */
export interface IronRow {
  /** The ids join the rows of one scan, subject or region. The names are only shown. */
  readonly scan: string;
  readonly subjectId: string | null;
  readonly regionId: string;
  readonly scanName: string;
  readonly subject: string;
  readonly group: RowGroup | null;
  readonly date: string;
  readonly time: string;
  /** Calendar days since the start of the subject's course, or the whole days of a time that the user gave. */
  readonly day: number | null;
  /** The time that the user gave, or else the time since that start, where both have a time of day. */
  readonly hours: number | null;
  /** What those two count from. */
  readonly timeBasis: 'given' | 'time-zero' | 'first-scan';
  readonly frame: number;
  /** The frame that stands for a time series in the trend: its brightest. */
  readonly isKeyFrame: boolean;
  readonly seconds: number | null;
  readonly region: string;
  /** Where a source is marked, as one index for each axis. */
  readonly at: readonly number[] | null;
  readonly signal: number | null;
  /** Null below the detection limit too. */
  readonly ironUg: number | null;
  readonly uncertaintyUg: number | null;
  readonly detectionLimitUg: number | null;
  readonly isBelowLimit: boolean;
  readonly cells: number | null;
  readonly percentOfFirst: number | null;
  readonly percentOfDose: number | null;
  /** What plots and statistics take. A reading below the detection limit counts as half of that limit. */
  readonly counted: Readonly<Record<TrendQuantity, number | null>>;
  readonly warnings: readonly RowWarning[];
}

export const TREND_QUANTITIES = {
  iron: 'Iron (µg)',
  cells: 'Cells',
  percent: '% of the first scan',
  dose: '% of the dose',
  signal: 'Signal',
} as const;
export type TrendQuantity = keyof typeof TREND_QUANTITIES;

export const BELOW_LIMIT_NOTE =
  'A reading below its detection limit counts as half of that limit, and is drawn as an open triangle.';

/** The rows of each region of each subject, under a name for it. */
export function byRegion(rows: readonly IronRow[]): [string, IronRow[]][] {
  const hasSubjects = new Set(rows.map(({ subjectId }) => subjectId)).size > 1;
  const courses = group(rows, ({ subjectId, regionId }) => `${subjectId}/${regionId}`);
  return [...courses.values()].map((own) => {
    const { subject, region } = own[0];
    return [hasSubjects ? `${subject || 'No subject'}: ${region}` : region, own];
  });
}

/** The quantities that these rows have, the most telling first. There is always one. */
export function quantitiesOf(rows: readonly IronRow[]): TrendQuantity[] {
  const has = (quantity: TrendQuantity): boolean => rows.some(({ counted }) => counted[quantity] !== null);
  return has('iron')
    ? (['iron', 'cells', 'percent', 'dose'] as const).filter(has)
    : ['signal', ...(['percent'] as const).filter(has)];
}

/** A row as a reading of a curve. */
export function curvePointOf(row: IronRow, quantity: 'iron' | 'signal', time: number): CurvePoint {
  const { counted, uncertaintyUg, isBelowLimit } = row;
  const isIron = quantity === 'iron';
  return {
    time,
    value: counted[quantity] ?? NaN,
    sd: isIron ? uncertaintyUg : null,
    isBelowLimit: isIron && isBelowLimit,
  };
}

/** One row for each subject, scan, date, frame and region. */
export function ironRowsCsv(rows: readonly IronRow[]): string {
  return csvOf([
    'subject scan date day frame seconds region signal iron_ug uncertainty_ug detection_limit_ug below_limit cells percent_of_first warnings time hours group percent_of_dose counted_ug'.split(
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
      row.group?.name,
      row.percentOfDose,
      row.counted.iron,
    ]),
  ]);
}
