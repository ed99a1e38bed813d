import { momentOn, SECONDS_PER_DAY } from '../../core/moment.ts';

/** What a number format shows. Excel stores a date or a time as a number of days. */
export type Shown = 'number' | 'date' | 'clock';

/** The formats that Excel has built in, by their ids. Those from 27 to 36 and from 50 on are of East Asia. */
const BUILT_IN: readonly (readonly [first: number, last: number, shown: Shown])[] = [
  [14, 17, 'date'],
  [18, 21, 'clock'],
  [22, 22, 'date'],
  [27, 31, 'date'],
  [32, 33, 'clock'],
  [34, 36, 'date'],
  [45, 47, 'clock'],
  [50, 58, 'date'],
];

/** Excel's last day is 31 December 9999. */
const MOST_DAYS = 2_958_465;

/** `code` is that of a format which the workbook defines itself. */
export function shownBy(id: number, code: string | undefined): Shown {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number';
  // Quoted and escaped letters are shown as they are, and brackets hold a colour or a language unless they count time.
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|Standard/gi, '');
  if (/[yd]/i.test(letters)) return 'date';
  if (/[hs]|\[m/i.test(letters)) return 'clock';
  return /m/i.test(letters) ? 'date' : 'number';
}

/** A cell's number of days as the date or the time that it stands for. Workbooks from old Macs count from 1904. */
export function dateCellText(days: number, shown: Exclude<Shown, 'number'>, countsFrom1904: boolean): string {
  // Excel itself shows a date that it cannot have in this way.
  if (!(days >= 0 && days <= MOST_DAYS)) return '###';
  const seconds = Math.round(1000 * days * SECONDS_PER_DAY) / 1000;
  const { date, time } = momentOn(countsFrom1904 ? '1904-01-01' : '1899-12-30', { seconds });
  if (shown === 'clock') return Math.floor(seconds / 3600) + time.slice(2);
  return Number.isInteger(days) ? date : `${date} ${time}`;
}
