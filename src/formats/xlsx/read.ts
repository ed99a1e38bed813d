import { InputError } from '../../core/errors.ts';
import { quoted } from '../io/messages.ts';
import { ChoiceNeededError, chooseArray } from '../scan/choice.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import { withClocksAsSeconds } from '../text/clocks.ts';
import { bestDialect, type Dialect, withMark } from '../text/dialect.ts';
import type { Line } from '../text/lines.ts';
import { readTable } from '../text/read.ts';
import { findTable } from '../text/table.ts';
import { sheetsOf, type Sheet } from './workbook.ts';

const DIALECTS = [withMark('\t', '.'), withMark('\t', ',')];
/** Sheets are opened to see which hold a table. Past this many, the user must name one. */
const MOST_OPENED = 64;

/** Numbers that were pasted with decimal commas stay text in a sheet. The real numbers among them then get commas too. */
function cellsOf(sheet: Sheet): { lines: Line[]; dialect: Dialect } {
  const lines = sheet.lines('.');
  const dialect = bestDialect(lines, DIALECTS);
  return { lines: dialect.mark === '.' ? lines : sheet.lines(dialect.mark), dialect };
}

/** The size of a sheet's block of numbers, or null if it has none. */
function shapeOf(sheet: Sheet): number[] | null {
  const { lines, dialect } = cellsOf(sheet);
  try {
    const table = lines.length > 0 ? findTable(withClocksAsSeconds(lines) ?? lines, dialect, []) : null;
    return table && table.rows.length * table.width > 1 ? [table.rows.length, table.width] : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

function chooseSheet(sheets: readonly Sheet[], variable: string | undefined, notices: string[]): Sheet {
  const named =
    sheets.find(({ name }) => name === variable) ?? sheets.find(({ name }) => variable?.startsWith(`${name}/`));
  if (named || sheets.length === 1) return named ?? sheets[0];
  if (sheets.length > MOST_OPENED)
    throw new InputError(`it has ${sheets.length} sheets. Name one with --variable, or save it by itself.`);
  const tables = sheets.flatMap((sheet) => {
    const shape = shapeOf(sheet);
    return shape ? { ...sheet, shape } : [];
  });
  if (tables.length === 0)
    throw new InputError(
      'none of its sheets holds a table of numbers. Save the image with one row of cells for each row of pixels.',
    );
  return chooseArray(tables, variable, notices);
}

/** A sheet reads as a CSV file does. Several sheets are variables, and a choice within one is SHEET/NAME. */
export function readXlsx(bytes: Uint8Array, context: ReadContext): StoredScan {
  const { variable, notices } = context;
  const sheet = chooseSheet(sheetsOf(bytes), variable, notices);
  const { lines, dialect } = cellsOf(sheet);
  if (lines.length === 0)
    throw new InputError(`the sheet ${quoted(sheet.name)} is empty. Choose another, or export it again.`);
  const prefix = `${sheet.name}/`;
  const inner = variable === sheet.name ? undefined : variable?.replace(prefix, '');
  try {
    const scan = readTable(lines, () => dialect, { ...context, variable: inner });
    return { ...scan, variable: scan.variable ? prefix + scan.variable : sheet.name };
  } catch (error) {
    if (!(error instanceof ChoiceNeededError)) throw error;
    throw new ChoiceNeededError(
      'its sheet can be read in several ways',
      error.choices.map(({ name, shape }) => ({ name: prefix + name, shape })),
    );
  }
}
