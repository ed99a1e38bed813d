import { range } from 'd3-array';
import { InputError } from '../../core/errors.ts';
import { counted, quoted } from '../io/messages.ts';
import type { Dialect } from './dialect.ts';
import { splitCells, type Line } from './lines.ts';
import { isSummaryLabel } from './totals.ts';
import { unitIn } from './units.ts';

/** Where the values lie among a file's titles, headers and labels. */
export interface Table {
  readonly rows: readonly Line[];
  /** How many cells of each row come before its values. */
  readonly indent: number;
  /** How many of those are blank or text. The rest are row numbers or coordinates. */
  readonly labelCount: number;
  readonly width: number;
  /** The lines of names and units just above the values, with a cell for each column. */
  readonly headers: readonly (readonly string[])[];
}

interface Row {
  readonly cells: string[];
  readonly values: (number | null)[];
  readonly numberCount: number;
}

const SAMPLED_ROWS = 21;
const INDEX_NAME = /^(|#|id|idx|index|rows?|line|no\.?|nr\.?|n|unnamed: 0|[xyz](\s*[[(/\\_].*)?)$/i;

function isEvenlySpaced(values: readonly (number | null)[]): boolean {
  const first = values[0] ?? NaN;
  const last = values.at(-1) ?? NaN;
  const step = (last - first) / (values.length - 1);
  return values.every((value, i) => Math.abs((value ?? NaN) - first - i * step) < Math.abs(step) / 10);
}

const countsUp = (cells: readonly string[]): boolean =>
  cells.length > 2 && [0, 1].some((first) => cells.every((cell, i) => cell === String(first + i)));

/**
 * Finds the block of numbers in a file. Whatever else is left out is named in a notice. With `startsWithSeconds`, the first
 * column is known to hold times, whatever its header says.
 */
export function findTable(
  lines: readonly Line[],
  { separator, parse }: Dialect,
  notices: string[],
  startsWithSeconds = false,
): Table {
  const rowAt = (index: number): Row => {
    const cells = splitCells(lines[index].text, separator);
    const values = cells.map(parse);
    return { cells, values, numberCount: values.filter((value) => value !== null).length };
  };
  const typical = typicalRow(lines.length, rowAt);
  const labelCount = typical.values.findIndex((value) => value !== null);
  let indent = labelCount;
  if (typical.numberCount === 0 || typical.numberCount < typical.cells.filter(Boolean).length / 2)
    throw new InputError('it is text with no table of numbers. Save the image as one line per row.');
  const length = typical.values.findLastIndex((value) => value !== null) + 1;
  // A line that is mostly numbers is data, so that a typing error in it is reported and not passed over as a title.
  const isData = ({ numberCount }: Row): boolean => numberCount > (length - indent) / 2;
  const isSummary = ({ cells }: Row): boolean => isSummaryLabel(cells.find(Boolean)) || isSummaryLabel(cells.at(-1));
  const isRemark = (row: Row): boolean =>
    row.numberCount === 0 || isSummary(row) || (row.values[indent] === null && !isData(row));

  const isTitle = (row: Row): boolean => {
    const isAllNumbers = row.numberCount > 0 && row.numberCount === row.cells.length - indent;
    const isSize = isAllNumbers && row.numberCount === 2 && length > 3 && row.values.includes(length - indent);
    const isHalfPair = length - indent === 2 && row.cells.length === length && row.values[indent] !== null;
    return isSize || isSummary(row) || !(isData(row) || isAllNumbers || isHalfPair);
  };

  let start = 0;
  let end = lines.length;
  while (isTitle(rowAt(start)) && start < end - 1) start++;
  while (end - 1 > start && isRemark(rowAt(end - 1))) end--;
  const isHeader = end - start > 1 && isNumericHeader(rowAt(start), rowAt(start + 1), indent, notices);
  if (isHeader) start++;

  const names = start > 0 ? rowAt(start - 1).cells : [];
  const header = names.slice(0, names.length - Math.max(0, typical.cells.length - length) || undefined);
  const firstColumn = (): Row['values'] =>
    lines.slice(start, end).map(({ text }) => parse(splitCells(text.slice(0, 200), separator)[indent] ?? ''));
  // R writes no name above its row names.
  const isNamedIndex =
    header.length === length ? INDEX_NAME.test(header[indent]) : header.length === length - 1 && length > 2;
  const hasCorner = isHeader && header.length === length && parse(header[indent]) === null;
  const above = range(Math.max(0, start - 3), start).map((index) => headerCells(lines[index].text, separator, length));
  if (labelCount === 1 && length === 2 && /\d/.test(typical.cells[0]) && unitIn(above, 0))
    throw new InputError(
      `its positions, such as ${quoted(typical.cells[0], 30)}, are not plain numbers. Keep the unit in the header alone.`,
    );
  const hasUnit = unitIn(above, indent) !== undefined;
  const isPosition =
    startsWithSeconds ||
    (length - indent === 2 ? hasUnit || header[indent] !== '' : hasUnit && !isHeader && length < 10);
  if (length - indent > 1 && !isPosition && (hasCorner || (isNamedIndex && isEvenlySpaced(firstColumn())))) indent++;
  const headers = (above.length > 0 ? above : [headerCells(lines[start].comment ?? '', separator, length)]).map(
    (cells) => cells.slice(indent),
  );

  const leftOut = (where: string, left: readonly Line[]): void => {
    if (left.length === 0) return;
    notices.push(`Left out ${counted(left.length, 'line')} ${where} the values: ${quoted(left[0].text.trim(), 40)}.`);
  };
  leftOut('above', lines.slice(0, start));
  leftOut('below', lines.slice(end));
  if (separator !== ' ' && lines[start].text.endsWith(separator)) notices.push('An empty last column was left out.');
  if (typical.cells.slice(0, indent).some(Boolean)) notices.push('The first column was left out, as row labels.');
  return {
    rows: lines.slice(start, end),
    indent,
    labelCount,
    width: length - indent,
    headers: startsWithSeconds ? [...headers, ['(s)']] : headers,
  };
}

/** Where blanks part the columns, a unit in brackets belongs to the name before it. */
function headerCells(text: string, separator: string, count: number): string[] {
  const cells = splitCells(text.slice(0, 2000), separator);
  return cells.length === count ? cells : splitCells(text.slice(0, 2000).replace(/ +(?=[([])/g, '_'), separator);
}

/** A row of the table, taken from those of the length that holds the most numbers in a sample. */
function typicalRow(lineCount: number, rowAt: (index: number) => Row): Row {
  const count = Math.min(lineCount, SAMPLED_ROWS);
  const sample = Array.from({ length: count }, (_, i) => rowAt(lineCount - 1 - Math.floor((i * lineCount) / count)));
  const weight = ({ cells, numberCount }: Row): number =>
    sample.filter((row) => row.cells.length === cells.length && row.numberCount === numberCount).length * numberCount;
  return sample.reduce((best, row) => (weight(row) > weight(best) ? row : best));
}

/** Column numbers as pandas writes them, or coordinates after a corner cell. A ramp that goes on is an image. */
function isNumericHeader(first: Row, second: Row, indent: number, notices: string[]): boolean {
  if (indent > 0 && first.cells[indent - 1] === '' && second.cells[indent - 1] !== '') return true;
  if (first.values[indent] === null)
    return first.values.length > indent + 3 && isEvenlySpaced(first.values.slice(indent + 1));
  if (!countsUp(first.cells.slice(indent)) || isEvenlySpaced(second.values.slice(indent))) return false;
  // A few small whole numbers may count up by chance. Many do not, and nor do whole numbers above decimals.
  const cells = second.cells.slice(indent);
  const isHeader = cells.length >= 8 || cells.every((cell) => /[.,e]/i.test(cell));
  if (!isHeader) notices.push('The first row counts up like column numbers, but was read as values.');
  return isHeader;
}
