import { InputError } from '../errors.ts';
import { MAX_NAME_LENGTH } from '../study/annotations.ts';
import { SHEET_COLUMN_IDS, type SheetChange, type SheetColumn } from './columns.ts';
import { headingOf } from './headings.ts';

const rowsOf = (text: string): string[][] =>
  text
    .replace(/(\r?\n)+$/, '')
    .split(/\r\n|[\r\n]/)
    .map((line) => line.split('\t'));

/** Whether pasted text is more than the text of one cell. */
export const isBlock = (text: string): boolean => rowsOf(text).flat().length > 1;

/** Whether pasted text starts with headings, one of which is that of the files. It is then read as a whole sheet. */
export function hasHeadings(text: string): boolean {
  const [first] = text.trimStart().split(/[\r\n]/, 1);
  const fields = first.split(/[\t,;]/).flatMap((cell) => headingOf(cell)?.field ?? []);
  return fields.includes('file') && fields.length > 1;
}

/** Cells that were copied from a spreadsheet, laid over the sheet from one column of the first of these scans. */
export function changesFromBlock(text: string, scanIds: readonly string[], column: SheetColumn): SheetChange[] {
  const rows = rowsOf(text);
  const columns = SHEET_COLUMN_IDS.slice(SHEET_COLUMN_IDS.indexOf(column));
  if (rows.length > scanIds.length || rows.some(({ length }) => length > columns.length))
    throw new InputError(
      'the pasted cells reach past the sheet. Paste them further up or left, or copy them with their headings and the column of files.',
    );
  if (rows.flat().some(({ length }) => length > MAX_NAME_LENGTH))
    throw new InputError(`a cell takes up to ${MAX_NAME_LENGTH} characters. Shorten the text.`);
  return rows.map((cells, nth) => ({
    scan: scanIds[nth],
    cells: Object.fromEntries(cells.map((cell, index) => [columns[index], cell.trim()])),
  }));
}
