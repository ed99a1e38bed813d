import { z } from 'zod';
import { idSchema, MAX_NAME_LENGTH } from '../study/annotations.ts';

export const MAX_SHEET_ROWS = 2000;

/** What a sample sheet says of a scan, with each column's heading in the window. */
export const SHEET_COLUMNS = {
  role: 'Role',
  subject: 'Subject',
  group: 'Group',
  time: 'Time',
  tracer: 'Tracer',
  iron: 'Known iron (µg)',
  dose: 'Dose (µg)',
  timeZero: 'Time zero',
} as const;
export type SheetColumn = keyof typeof SHEET_COLUMNS;
export const SHEET_COLUMN_IDS = Object.keys(SHEET_COLUMNS) as SheetColumn[];

export const SHEET_ROLES = ['subject', 'standard', 'blank', 'point-source', 'anatomy'] as const;
export type SheetRole = (typeof SHEET_ROLES)[number];

/** Cells as they were typed. A cell that is left out changes nothing, and an empty one clears its value. */
const cellsSchema = z.partialRecord(z.enum(SHEET_COLUMN_IDS), z.string().max(MAX_NAME_LENGTH));
export type SheetCells = z.infer<typeof cellsSchema>;

/** A row of a sheet in a file. */
export interface SheetRow {
  /** As a spreadsheet counts them. */
  readonly number: number;
  readonly file: string;
  readonly cells: SheetCells;
}

/** What is to change for one scan. `row` is its number in the file that it came from, if it came from one. */
export const sheetChangeSchema = z.object({ scan: idSchema, cells: cellsSchema, row: z.int().optional() });
export type SheetChange = z.infer<typeof sheetChangeSchema>;
