import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { AnalysisHost } from '../../../core/analysis/choose-psf.ts';
import { prepareSheet } from '../../../core/analysis/fill-sheet.ts';
import { InputError } from '../../../core/errors.ts';
import type { OnProgress } from '../../../core/progress.ts';
import type { SheetChange, SheetRow } from '../../../core/sheet/columns.ts';
import { matchFiles } from '../../../core/sheet/match-files.ts';
import { parseCells } from '../../../core/sheet/parse-cells.ts';
import { readSources } from '../../../formats/io/disk.ts';
import { ignoredColumnsNotices, readSheet } from '../../../formats/sheet/read.ts';
import type { FileStudy } from '../../file-study.ts';
import { type InputOptions, readInput } from '../../input.ts';
import { aboutFile, printNotice, printWarning } from '../../output.ts';

export type LocatedRow = SheetRow & { readonly path: string };

/** The file as it is written, or else the one of its folder that differs only in case or by its ending. */
function locate(folder: string, row: SheetRow): string {
  const path = resolve(folder, row.file.replaceAll('\\', '/'));
  if (existsSync(path)) return path;
  const names = existsSync(dirname(path)) && statSync(dirname(path)).isDirectory() ? readdirSync(dirname(path)) : [];
  const [name] = matchFiles([{ ...row, file: basename(path) }], names, (each) => [each]);
  if (name !== undefined) return resolve(dirname(path), name);
  throw new InputError(`row ${row.number}: there is no file “${row.file}”. Give its path from the sheet’s folder.`);
}

/** A sheet's rows with their files, all of which exist. */
export function readSheetAt(sheetPath: string): Promise<LocatedRow[]> {
  return aboutFile(sheetPath, () => {
    if (existsSync(sheetPath) && statSync(sheetPath).isDirectory())
      throw new InputError('it is a folder. Give the sample sheet in it, as a CSV or Excel file.');
    const sheet = readSheet(readSources(sheetPath)[0].bytes);
    const rows = sheet.rows.map((row) => ({ ...row, path: locate(dirname(sheetPath), row) }));
    // This refuses two rows that name one file.
    matchFiles(
      rows.map((row) => ({ ...row, file: row.path })),
      [...new Set(rows.map(({ path }) => path))],
      (path) => [path],
    );
    for (const notice of ignoredColumnsNotices(sheet)) printNotice(sheetPath, notice);
    return rows;
  });
}

/** Reads every row's scan into the study, and writes the sheet into its records. */
export async function addSheet(
  files: FileStudy,
  host: AnalysisHost,
  sheetPath: string,
  rows: readonly LocatedRow[],
  options: InputOptions & { readonly isReported: boolean; readonly onProgress: OnProgress },
): Promise<void> {
  const changes: SheetChange[] = [];
  for (const [done, { number, file, path, cells }] of rows.entries()) {
    options.onProgress({ done, total: rows.length });
    const input = await readInput(path, parseCells(cells).role === 'anatomy' ? { asAnatomy: true } : options);
    const { id } = files.add(path, input, { name: file, isReported: options.isReported, isCutToChoice: true });
    changes.push({ scan: id, cells, row: number });
  }
  await aboutFile(sheetPath, async () => {
    const { apply, warnings } = await prepareSheet(host, files.study, changes);
    files.study = apply(files.study);
    for (const warning of warnings) printWarning(sheetPath, warning);
  });
}
