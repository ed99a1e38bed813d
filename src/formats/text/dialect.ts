import { quoted } from '../io/messages.ts';
import { ChoiceNeededError } from '../scan/choice.ts';
import { splitCells, type Line } from './lines.ts';
import { numberParser, type DecimalMark, type NumberParser } from './numbers.ts';

export interface Dialect {
  readonly separator: string;
  readonly mark: DecimalMark;
  readonly parse: NumberParser;
}

export const withMark = (separator: string, mark: DecimalMark): Dialect => ({
  separator,
  mark,
  parse: numberParser(mark),
});

/** Of two that explain a file equally well, the earlier wins: 1,5 is then two cells, and 100 200 two numbers. */
const DIALECTS: readonly Dialect[] = [
  [',', '.'],
  ['\t', '.'],
  ['\t', ','],
  [';', '.'],
  [';', ','],
  ['|', '.'],
  ['|', ','],
  [' ', '.'],
  [' ', ','],
  [',', ','],
  [':', '.'],
].map(([separator, mark]) => withMark(separator, mark as DecimalMark));

const LABEL_BEFORE_TAB = /^\p{L}[^\t,;|]*(?=\t)/u;
const SAMPLED_LINES = 40;
const SAMPLED_CHARACTERS = 4000;

/** The share of each line that is numbers, summed. A line that is one number counts a little less than a split one. */
function fit(sample: readonly string[], { separator, parse }: Dialect): number {
  return sample.reduce((sum, line) => {
    // A label between tabs is one cell, even with a number in it, and a clock's leading zeros show that it is no row.
    if (separator === ':' && /\d:0\d/.test(line)) return sum;
    const cells = splitCells(line.replace(LABEL_BEFORE_TAB, 'label'), separator).filter(Boolean);
    if (line.length === SAMPLED_CHARACTERS && cells.length > 1) cells.pop();
    const share = cells.filter((cell) => parse(cell) !== null).length / Math.max(1, cells.length);
    return sum + share * (cells.length > 1 ? 1 : 0.99);
  }, 0);
}

function sampleOf(lines: readonly Line[]): string[] {
  const step = Math.ceil(lines.length / SAMPLED_LINES);
  return lines
    .filter((_, i) => (lines.length - 1 - i) % step === 0)
    .map(({ text }) => text.slice(0, SAMPLED_CHARACTERS));
}

/** The first of these dialects under which most of the lines is numbers. */
export function bestDialect(lines: readonly Line[], dialects: readonly Dialect[]): Dialect {
  const sample = sampleOf(lines);
  const fits = dialects.map((dialect) => fit(sample, dialect));
  return dialects[fits.indexOf(Math.max(...fits))];
}

/** The separator and the decimal mark of a file. */
export function findSeparator(lines: readonly Line[], notices: string[]): Dialect {
  const numeric = sampleOf(lines).filter((line) => /^\s*[-+]?\d/.test(line));
  if (numeric.some((line) => line.includes(',')) && numeric.every((line) => /^\s*-?\d+(,\d+)?\s*$/.test(line))) {
    // Lines such as 1,5 are two columns, unless one has no comma or is like 1,05.
    const isOneColumn = numeric.some((line) => !line.includes(',') || /,0\d/.test(line));
    notices.push(`The commas were read as ${isOneColumn ? 'decimal commas in one column' : 'parting two columns'}.`);
    return isOneColumn ? withMark(';', ',') : withMark(',', '.');
  }
  return bestDialect(lines, DIALECTS);
}

/**
 * Settles the decimal mark on the rows of the table itself. One cell that only one mark explains is enough. If there
 * is none, and some cells are like 1,234 while others are whole, the user must say whether those are thousands.
 */
export function settleMark(
  rows: readonly Line[],
  guess: Dialect,
  shape: number[],
  choice: string | undefined,
  notices: string[],
): { dialect: Dialect; variable?: string } {
  const { separator } = guess;
  const point = withMark(separator, '.');
  const comma = withMark(separator, ',');
  let doubtful: string | undefined;
  let hasWhole = false;
  for (const { text } of rows) {
    for (const cell of splitCells(text, separator)) {
      if (!/[.,]/.test(cell)) {
        hasWhole ||= /^[-+]?\d+$/.test(cell);
        continue;
      }
      const readers = [point, comma].filter(({ parse }) => parse(cell) !== null);
      if (readers.length === 1)
        return { dialect: readers.some(({ mark }) => mark === guess.mark) ? guess : readers[0] };
      if (readers.length === 2) doubtful ??= cell;
    }
  }
  if (doubtful === undefined) return { dialect: guess };
  const hasComma = doubtful.includes(',');
  const [decimals, thousands] = hasComma ? [comma, point] : [point, comma];
  if (!hasComma && separator !== ';') return { dialect: point };
  if (choice === 'decimals' || choice === 'thousands') {
    return { dialect: choice === 'decimals' ? decimals : thousands, variable: choice };
  }
  if (hasWhole || separator === ',') {
    const choices = ['decimals', 'thousands'].map((name) => ({ name, shape }));
    throw new ChoiceNeededError(`the mark in numbers such as ${quoted(doubtful)} can be read in two ways`, choices);
  }
  notices.push(`The mark in numbers such as ${quoted(doubtful)} was read as a decimal mark, not as thousands.`);
  return { dialect: decimals };
}
