import { greatest, group, least } from 'd3-array';
import { InputError } from '../../core/errors.ts';
import { checkSubjectFacts, parseRow } from '../../core/sheet/check-changes.ts';
import { MAX_SHEET_ROWS, SHEET_COLUMN_IDS, type SheetCells, type SheetRow } from '../../core/sheet/columns.ts';
import { type Field, type Heading, headingOf } from '../../core/sheet/headings.ts';
import { MAX_NAME_LENGTH } from '../../core/study/annotations.ts';
import type { Contents } from '../io/contents.ts';
import { quoted } from '../io/messages.ts';
import { type Table, type TableRow, tablesIn } from './tables.ts';

/** A title and notes may stand above the headings, in up to this many rows. */
const MOST_ROWS_ABOVE = 30;
const NO_VALUE = /^([-–—]|n\/?a|#n\/a|nan|null)?$/i;
const TOTAL = /^(totals?|sum|mean|average):?$/i;
const BARE_NUMBER = /^[-+−]?[\d.,][\d., ]*(e[-+]?\d+)?$/i;

export interface Sheet {
  readonly rows: SheetRow[];
  /** The headings of the columns that were not read. */
  readonly ignored: string[];
}

interface HeadedTable extends Table {
  readonly head: TableRow;
  readonly headings: readonly (Heading | undefined)[];
}

type Column = Heading & { readonly index: number };

const namedCount = ({ headings }: HeadedTable): number => headings.filter(Boolean).length;

/** The table whose headings name a file and the most other fields. */
function findHeadedTable(contents: Contents): HeadedTable | undefined {
  const candidates = tablesIn(contents).flatMap((table) =>
    table.rows.slice(0, MOST_ROWS_ABOVE).map((head) => ({ ...table, head, headings: head.cells.map(headingOf) })),
  );
  const withFile = candidates.filter(({ headings }) => headings.some((heading) => heading?.field === 'file'));
  return greatest(withFile, namedCount);
}

function columnsOf({ head, headings }: HeadedTable): Map<Field, Column> {
  const all = headings.flatMap((heading, index) => (heading ? { ...heading, index } : []));
  const chosen = [...group(all, ({ field }) => field).values()].map((own) => {
    const best = least(own, ({ rank }) => rank) as Column;
    const rival = own.find((other) => other !== best && other.rank === best.rank);
    if (!rival) return best;
    const names = [best, rival].map(({ index }) => quoted(head.cells[index])).join(' and ');
    throw new InputError(`row ${head.number}: the columns ${names} mean the same. Rename or delete one.`);
  });
  return new Map(chosen.map((column) => [column.field, column]));
}

/** Between commas, an unquoted 2,5 is two cells, and moves the rest of its row one column on. */
function checkWidth({ separator, head }: HeadedTable, { number, cells }: TableRow): void {
  if (separator === null || cells.length <= head.cells.length) return;
  const hasSplitNumber =
    separator === ',' && cells.some((cell, nth) => /\d$/.test(cell) && /^\d/.test(cells[nth + 1] ?? ''));
  if (hasSplitNumber || cells.slice(head.cells.length).some(Boolean))
    throw new InputError(
      `row ${number} has more cells than there are headings. Write decimals with a point, and put a text with “${separator}” in quotes.`,
    );
}

function cellsOf({ separator }: Table, columns: ReadonlyMap<Field, Column>, row: TableRow): SheetCells {
  const textOf = (field: Field): string => {
    const { index = -1, unit } = columns.get(field) ?? {};
    const text = row.cells[index] ?? '';
    if (text.length > MAX_NAME_LENGTH)
      throw new InputError(`row ${row.number}: a cell takes up to ${MAX_NAME_LENGTH} characters. Shorten it.`);
    const isAmount = field === 'iron' || field === 'dose';
    if (isAmount && separator === ';' && /^[1-9]\d{0,2}\.\d{3}$/.test(text))
      throw new InputError(
        `row ${row.number}: the point in ${text} may mark decimals or thousands. Write it another way.`,
      );
    if (NO_VALUE.test(text)) return '';
    return unit && BARE_NUMBER.test(text) ? `${text} ${unit}` : text;
  };
  const cells = Object.fromEntries(SHEET_COLUMN_IDS.map((column) => [column, textOf(column)]));
  const date = textOf('date');
  if (date && (cells.time === '' || /^\d\d?:\d\d/.test(cells.time))) cells.time = `${date} ${cells.time}`.trim();
  return Object.fromEntries(Object.entries(cells).filter(([, text]) => text !== ''));
}

/** An empty cell may stand for the one above it, or for nothing. Where that would change a number, the user must say. */
function checkRows(rows: readonly SheetRow[]): void {
  const parsed = rows.map(({ number, cells }) => ({ ...parseRow(`row ${number}`, cells), place: `row ${number}` }));
  const ofSubjects = parsed.filter(({ role = 'subject' }) => role === 'subject');
  for (const field of ['subject', 'time'] as const) {
    const lacking = ofSubjects.find((row) => row[field] === undefined);
    if (lacking && ofSubjects.some((row) => row[field] !== undefined))
      throw new InputError(
        `${lacking.place} has no ${field}, although other rows have. Fill it in, or give the row another role.`,
      );
  }
  const weightless = parsed.find(({ role, ironUg }) => role === 'standard' && ironUg === undefined);
  if (weightless)
    throw new InputError(`${weightless.place} is a standard with no iron. Give its mass in a column iron_ug.`);
  checkSubjectFacts(ofSubjects, ({ subject }) => subject ?? '');
}

/** The rows of scans, without comments, rows of totals and repeated headings. */
function bodyOf({ rows, head, headings }: HeadedTable): TableRow[] {
  const isRemark = ({ cells }: TableRow): boolean =>
    /^(#(\s|$)|```)/.test(cells[0]) || cells.some((cell, nth) => headings[nth]?.field === 'file' && TOTAL.test(cell));
  const isHeadAgain = ({ cells }: TableRow): boolean => String(cells) === String(head.cells);
  return rows.filter(
    (row) => row.number > head.number && row.cells.some(Boolean) && !isRemark(row) && !isHeadAgain(row),
  );
}

/** The files that a sample sheet names, with nothing else checked. It is null for a file that is no sample sheet. */
export function filesInSheet(contents: Contents): SheetRow[] | null {
  try {
    const table = findHeadedTable(contents);
    if (!table || namedCount(table) < 2) return null;
    const fileColumns = table.headings.flatMap((heading, index) =>
      heading?.field === 'file' ? { ...heading, index } : [],
    );
    const { index } = least(fileColumns, ({ rank }) => rank) as Column;
    const rows = bodyOf(table).map(({ number, cells }) => ({ number, file: cells[index] ?? '', cells: {} }));
    const named = rows.filter(({ file }) => file !== '').slice(0, MAX_SHEET_ROWS);
    return named.some(({ file }) => !BARE_NUMBER.test(file)) ? named : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** Reads a sample sheet from CSV, from pasted text or from an Excel workbook. A message names the row that it is about. */
export function readSheet(contents: Contents): Sheet {
  const table = findHeadedTable(contents);
  if (!table) throw new InputError('it has no column “file”. Put that heading above the names of the scans.');
  const columns = columnsOf(table);
  const body = bodyOf(table);
  if (body.length === 0) throw new InputError('it has no rows under its headings. Give a row for each scan.');
  if (body.length > MAX_SHEET_ROWS)
    throw new InputError(`a sample sheet may have up to ${MAX_SHEET_ROWS} rows. Split the experiment.`);
  const rows = body.flatMap((row) => {
    checkWidth(table, row);
    const file = row.cells[columns.get('file')?.index ?? 0] ?? '';
    const cells = cellsOf(table, columns, row);
    if (file !== '') return { number: row.number, file, cells };
    if (Object.keys(cells).length === 0) return [];
    throw new InputError(`row ${row.number} names no file. Give its file, or delete the row.`);
  });
  checkRows(rows);
  const used = new Set([...columns.values()].map(({ index }) => index));
  return { rows, ignored: table.head.cells.filter((heading, index) => heading !== '' && !used.has(index)) };
}

export function ignoredColumnsNotices({ ignored }: Sheet): string[] {
  return ignored.length > 0
    ? [
        `These columns were not read: ${ignored
          .slice(0, 20)
          .map((name) => quoted(name))
          .join(', ')}.`,
      ]
    : [];
}
