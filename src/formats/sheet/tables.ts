import { stripVTControlCharacters } from 'node:util';
import { parse } from 'csv-parse/sync';
import { InputError } from '../../core/errors.ts';
import { hasSignature } from '../io/bytes.ts';
import { type Contents, load } from '../io/contents.ts';
import { formatBytes } from '../io/limits.ts';
import { decodeText } from '../text/encoding.ts';
import { INVISIBLE } from '../text/lines.ts';
import { sheetsOf } from '../xlsx/workbook.ts';

const MAX_SHEET_BYTES = 4 * 2 ** 20;
const SEPARATORS = ['\t', ';', ',', '|'];

export interface TableRow {
  /** As a spreadsheet counts them. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** One way to read a file as rows of cells. A workbook's sheet has no separator. */
export interface Table {
  readonly separator: string | null;
  readonly rows: readonly TableRow[];
}

const rowOf = (number: number, cells: readonly string[]): TableRow => ({
  number,
  cells: cells.map((cell) => stripVTControlCharacters(cell).replace(INVISIBLE, '').replace(/\s+/g, ' ').trim()),
});

/** It is undefined where a quote is never closed. */
function textTable(text: string, separator: string): Table | undefined {
  const options = { delimiter: separator, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  try {
    const records = parse(text.replaceAll(`${separator} "`, `${separator}"`), options);
    return { separator, rows: records.map((cells, index) => rowOf(index + 1, cells)) };
  } catch {
    return undefined;
  }
}

function workbookTables(bytes: Uint8Array): Table[] {
  try {
    return sheetsOf(bytes).map(({ lines }) => ({
      separator: null,
      rows: lines('.').map(({ number, text }) => rowOf(number, text.split('\t'))),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError('it is damaged, or no Excel workbook. Save the sheet again, as .xlsx or CSV.', {
      cause: error,
    });
  }
}

/** The sheets of a workbook, or a text under each separator. */
export function tablesIn(contents: Contents): Table[] {
  if (contents.length > MAX_SHEET_BYTES)
    throw new InputError(`a sample sheet may have up to ${formatBytes(MAX_SHEET_BYTES)}. Save only its table, as CSV.`);
  const bytes = load(contents);
  if (hasSignature(bytes, 'PK\x03\x04')) return workbookTables(bytes);
  if (hasSignature(bytes, '\xd0\xcf\x11\xe0'))
    throw new InputError('it is an old or a protected Excel file. Save it as .xlsx or CSV, with no password.');
  const text = decodeText(bytes)
    .replace(INVISIBLE, '')
    .replace(/\r{0,2}\n|\r/g, '\n');
  const tables = SEPARATORS.map((separator) => textTable(text, separator));
  if (tables.every((table) => table !== undefined)) return tables;
  const hasColumns = (table: Table | undefined): table is Table =>
    table?.rows.some(({ cells }) => cells.length > 1) === true;
  if (tables.some(hasColumns)) return tables.filter(hasColumns);
  throw new InputError('a quotation mark in it is never closed. Remove that mark, or save the sheet again as CSV.');
}
