import type { SheetRow } from '../../core/sheet/columns.ts';
import type { Contents } from '../../formats/io/contents.ts';
import { ignoredColumnsNotices, readSheet } from '../../formats/sheet/read.ts';

export function run(bytes: Contents): { rows: SheetRow[]; notices: string[] } {
  const sheet = readSheet(bytes);
  return { rows: sheet.rows, notices: ignoredColumnsNotices(sheet) };
}
