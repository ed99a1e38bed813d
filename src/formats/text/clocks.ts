import { InputError } from '../../core/errors.ts';
import { startOfDay } from '../../core/moment.ts';
import { quoted } from '../io/messages.ts';
import type { Line } from './lines.ts';

/** With more cells in a row, the times are the labels of an image's rows. */
const MOST_CELLS = 9;
const FEWEST_ROWS = 5;

/** A first cell such as 0:00:15, 2:30 PM or 2026-01-05 14:30:00.5, and the separator that follows it. */
const CLOCK_CELL =
  /^\s*"?(?:(?<date>\d{4}-\d\d-\d\d)[T ]?)?(?<clock>\d+(?::[0-5]\d){1,2}(?:\.\d+|,\d+(?="|;|\t))?)?(?: ?(?<half>[AP]M))?"?(?=(?<separator>[,;\t| ]))/i;

/** A number, a separator, and a clock at the end of the line. */
const CLOCK_LAST =
  /^\s*("?[-+]?[\d.][\d.,eE+-]{0,40}?"?)([,;\t| ]) *("?(?:[\d-]{10}[T ])?\d+(?::\d\d){1,2}(?:\.\d+)?(?: ?[AP]M)?"?)\s*$/;

/** The seconds in the first part of a clock that has only two, which its header has to say. */
function secondsPerFirstPart(header: string, example: string): number {
  if (/\bm+:ss?\b|min:s/i.test(header)) return 60;
  if (/\bh+:m/i.test(header)) return 3600;
  throw new InputError(
    `its times, such as ${quoted(example)}, may be minutes or hours. Write (mm:ss) or (hh:mm) in their header.`,
  );
}

function secondsOf({ date, clock, half }: Partial<Record<string, string>>, header: string): number {
  const parts = clock?.replace(',', '.').split(':').map(Number) ?? [0, 0, 0];
  if (half) parts[0] = (parts[0] % 12) + (half.toUpperCase() === 'PM' ? 12 : 0);
  const unit = parts.length === 3 || date || half ? 3600 : secondsPerFirstPart(header, clock ?? '');
  return parts.reduce((total, part, nth) => total + (part * unit) / 60 ** nth, date ? startOfDay(date) : 0);
}

/** The lines of a curve whose positions are clock times, with seconds first in their place. It is null for any other table. */
export function withClocksAsSeconds(given: readonly Line[]): Line[] | null {
  const lines = given.map((line) => ({ ...line, text: line.text.replace(CLOCK_LAST, '$3$2$1') }));
  const matchOf = ({ text }: Line): RegExpExecArray | null => {
    const match = CLOCK_CELL.exec(text);
    const { date, clock, separator = '' } = match?.groups ?? {};
    if (!match || !(date || clock)) return null;
    const others = text
      .slice(match[0].length)
      .split(separator, 100)
      .filter((cell) => cell.trim());
    return others.length < (clock ? MOST_CELLS : 2) ? match : null;
  };
  const matches = lines.map(matchOf);
  const first = matches.findIndex(Boolean);
  const count = matches.filter((match, nth) => match && /\d/.test(lines[nth].text.slice(match[0].length))).length;
  if (count < FEWEST_ROWS || count < lines.length / 2) return null;
  const header = [lines[0].comment, ...lines.slice(0, first).map(({ text }) => text)].join(' ');
  const { groups = {} } = matches[first] ?? {};
  const start = groups.date ? secondsOf(groups, header) : 0;
  return lines.map((line, nth) => {
    const match = matches[nth];
    if (!match?.groups) return line;
    // Whole microseconds read alike under either decimal mark.
    const microseconds = Math.round(1e6 * (secondsOf(match.groups, header) - start));
    return { ...line, text: `${microseconds}e-6${line.text.slice(match[0].length)}` };
  });
}
