import type { Cell, TextTable } from './text-table.ts';

export type CsvField = string | number | null | undefined;

/** Without it, Excel takes UTF-8 for the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/** A spreadsheet runs a cell that starts so, also after blanks or in full-width form. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
/** Where Excel's separator is a semicolon or a tab, one of those inside a text starts a new cell. */
const FORMULA_INSIDE = /([;\t\r\n][ "]*)(?=[=+\-@＝＋－＠])/g;

function fieldText(field: CsvField): string {
  if (typeof field === 'number') {
    if (!Number.isFinite(field)) return '';
    return String(Number.isInteger(field) ? field : Number(field.toPrecision(7)));
  }
  const text = (field ?? '').replace(FORMULA_INSIDE, "$1'");
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function csvOf(rows: readonly (readonly CsvField[])[]): string {
  return BYTE_ORDER_MARK + rows.map((row) => `${row.map(fieldText).join(',')}\r\n`).join('');
}

const fieldOf = ({ value, text, hint, muted }: Cell): CsvField => value ?? (muted && !hint ? null : text);
export const fieldsOf = ({ columns, rows }: TextTable): CsvField[][] => [
  columns.map(({ label }) => label),
  ...rows.map(({ cells }) => cells.map(fieldOf)),
];

/** A spreadsheet has no footnotes, so each row's warnings stand in a last column. */
export function tableCsv(table: TextTable): string {
  const warnings = ['Warnings', ...table.rows.map((row) => row.warnings?.join('; '))];
  return csvOf(fieldsOf(table).map((fields, nth) => [...fields, warnings[nth]]));
}
