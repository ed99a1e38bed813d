import { InputError } from '../../core/errors.ts';
import { checkShape, formatBytes, LimitError, MAX_TEXT_BYTES } from '../io/limits.ts';
import { counted, quoted } from '../io/messages.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import { withClocksAsSeconds } from './clocks.ts';
import { findSeparator, settleMark, type Dialect } from './dialect.ts';
import { decodeText } from './encoding.ts';
import { splitCells, splitLines, type Line } from './lines.ts';
import { asPointList } from './point-list.ts';
import { asProfile } from './profile.ts';
import { findTable, type Table } from './table.ts';
import { withoutTotals } from './totals.ts';

function cellProblem(cell: string, value: number | null): string {
  if (cell === '') return 'is empty. Fill it in';
  if (value === null) return `holds ${quoted(cell, 30)}, which is not a number. Correct it`;
  return `holds ${quoted(cell, 30)}, an infinite pixel. Replace it with a number`;
}

/** A value with something stuck to it, such as a bracket or a unit, must not pass for a label or a remark. */
const SPOILT_FIRST_VALUE = /[[{]\s*[-+.]?\d/;
const SPOILT_LAST_VALUE = /^[-+.]?\d/;

function readValues(table: Table, { separator, parse }: Dialect, notices: string[]): Float64Array {
  const { rows, indent, labelCount, width } = table;
  const values = new Float64Array(rows.length * width);
  const isNumber = (cell: string): boolean => parse(cell) !== null;
  let remark: string | undefined;
  rows.forEach(({ number, text }, row) => {
    const cells = splitCells(text, separator);
    const badCell = (column: number): InputError =>
      new InputError(
        `line ${number}, column ${column + 1} ${cellProblem(cells[column], parse(cells[column]))} and save again.`,
      );
    for (let column = indent; column < Math.min(cells.length, indent + width); column++) {
      const value = parse(cells[column]);
      if (value === null || Math.abs(value) === Infinity) throw badCell(column);
      values[row * width + column - indent] = value;
    }
    const labels = cells.slice(0, labelCount);
    const remarks = cells.slice(indent + width);
    if (cells.length < indent + width || labels.some(isNumber) || remarks.some(isNumber)) {
      const found = counted(cells.filter(isNumber).length - (indent - labelCount), 'value');
      throw new InputError(
        `line ${number} has ${found} where other rows have ${width}. Give every row a number in every column, and check that the file is not cut short.`,
      );
    }
    if (SPOILT_FIRST_VALUE.test(labels.at(-1) ?? '')) throw badCell(labelCount - 1);
    if (SPOILT_LAST_VALUE.test(remarks[0] ?? '')) throw badCell(indent + width);
    remark ??= remarks.find(Boolean);
  });
  if (remark) notices.push(`Left out text to the right of the values, such as ${quoted(remark, 30)}.`);
  return values;
}

/** Programs write a volume as text with a blank line or a comment between its slices. */
function noteBlocks({ rows }: Table, notices: string[]): void {
  const starts = rows.flatMap(({ number }, i) => (i === 0 || number > rows[i - 1].number + 1 ? i : []));
  const height = rows.length / starts.length;
  if (starts.length > 1 && height > 1 && starts.every((start, i) => start === i * height)) {
    notices.push(
      `Its ${starts.length} blocks of ${height} rows were read as one plane. Save a volume as NumPy or TIFF.`,
    );
  }
}

export function readText(bytes: Uint8Array, context: ReadContext): StoredScan {
  if (bytes.length > MAX_TEXT_BYTES) {
    throw new LimitError(`it is too large: the limit for text is ${formatBytes(MAX_TEXT_BYTES)}. Save it as NumPy.`);
  }
  const lines = splitLines(decodeText(bytes));
  if (lines.length === 0) throw new InputError('the file is empty but for blanks and comments. Export it again.');
  return readTable(lines, (own) => findSeparator(own, context.notices), context);
}

/** The image or the profile that some lines of cells hold. */
export function readTable(
  given: readonly Line[],
  dialectOf: (lines: readonly Line[]) => Dialect,
  context: ReadContext,
): StoredScan {
  const { variable: choice, notices } = context;
  const timed = withClocksAsSeconds(given);
  const lines = timed ?? given;
  const guess = dialectOf(lines);
  const table = findTable(lines, guess, notices, timed !== null);
  const tableShape = [table.rows.length, table.width];
  checkShape(tableShape);
  const { dialect, variable } = settleMark(table.rows, guess, tableShape, choice, notices);
  const cells = readValues(table, dialect, notices);
  const listed = asPointList(cells, table, context) ?? asProfile(cells, table, context);
  if (listed) return { ...listed, variable: listed.variable ?? variable };
  noteBlocks(table, notices);
  const { values, shape } = withoutTotals(cells, table, notices);
  return { values, axes: rowMajor(shape.map((length) => ({ length }))), variable };
}
