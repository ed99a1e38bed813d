import { formatValue, NO_VALUE } from '../display/numbers.ts';

export interface Cell {
  readonly text: string;
  /** The number before it was rounded for `text`. A CSV file gets this. */
  readonly value?: number;
  /** Why there is no number, or what to know about it. */
  readonly hint?: string;
  /** It stands in for a number. */
  readonly muted?: boolean;
}

/** A table as it is printed. The window, the CSV files and the report all show these, and so cannot disagree. */
export interface TextTable {
  readonly title: string;
  readonly columns: readonly { readonly label: string; readonly numeric: boolean }[];
  readonly rows: readonly {
    /** That of the image which the row is of, on white paper. */
    readonly colour?: string;
    readonly cells: readonly Cell[];
    readonly warnings?: readonly string[];
  }[];
  readonly notes: readonly string[];
}

export const EMPTY_CELL: Cell = { text: NO_VALUE, muted: true };

export function numberCell(value: number | null | undefined, format: (value: number) => string = formatValue): Cell {
  return value === null || value === undefined ? EMPTY_CELL : { text: format(value), value };
}

export const textColumns = (...labels: string[]): TextTable['columns'] =>
  labels.map((label) => ({ label, numeric: false }));
export const numberColumns = (...labels: string[]): TextTable['columns'] =>
  labels.map((label) => ({ label, numeric: true }));
