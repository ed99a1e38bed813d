import { InputError } from '../../core/errors.ts';
import type { SheetRow } from '../../core/sheet/columns.ts';
import { matchFiles } from '../../core/sheet/match-files.ts';
import { groupSources, type SourceGroup } from '../group.ts';
import { baseName, pathParts, type SourceFile } from '../io/source.ts';
import { filesInSheet, readSheet, type Sheet } from './read.ts';

export const SHEET_NAME = /\.(csv|tsv|txt|xlsx)$/i;
/** Excel keeps a lock file beside an open workbook. */
const LOCK_FILE = /^~\$/;

export interface ListedScan extends SourceGroup {
  readonly row: number;
  /** From the sheet's folder. */
  readonly path: string;
}

/** A sample sheet among the files of an import, with the scans that it names. */
export interface SheetFolder {
  /** The index of the sheet among the files. */
  readonly file: number;
  readonly name: string;
  /** It is null if the sheet has a fault, which `problem` then names. */
  readonly sheet: Sheet | null;
  readonly problem: string | null;
  readonly scans: readonly ListedScan[];
  readonly missing: readonly SheetRow[];
  /** The files and series beside the sheet that it does not name. */
  readonly unlisted: readonly SourceGroup[];
}

function attempt<T>(work: () => T): { value: T | null; problem: string | null } {
  try {
    return { value: work(), problem: null };
  } catch (error) {
    if (error instanceof InputError) return { value: null, problem: error.message };
    throw error;
  }
}

function sheetFolderOf(
  files: readonly SourceFile[],
  groups: readonly SourceGroup[],
  file: number,
  rows: readonly SheetRow[],
): SheetFolder {
  const folder = pathParts(files[file].name).slice(0, -1);
  const isInside = (index: number): boolean => folder.every((part, nth) => pathParts(files[index].name)[nth] === part);
  const inside = groups.filter((group) => isInside(group.files[0]));
  // A series goes by its folder, and by each of its files.
  const pathsOf = ({ files: members, isSeries }: SourceGroup): string[] => {
    const paths = members.map((index) => pathParts(files[index].name).slice(folder.length));
    const isAloneInFolder = isSeries && paths[0].length > 1;
    const own = paths.map((parts) => parts.join('/'));
    const ownFolder = isAloneInFolder ? [paths[0].slice(0, -1).join('/')] : [];
    return members.length > 1 ? [...ownFolder, ...own] : [...own, ...ownFolder];
  };
  const matched = attempt(() => matchFiles(rows, inside, pathsOf));
  const read = attempt(() => readSheet(files[file].bytes));
  const found = matched.value ?? [];
  return {
    file,
    name: folder.at(-1) ?? baseName(files[file].name).replace(SHEET_NAME, ''),
    sheet: read.value,
    problem: matched.problem ?? read.problem,
    scans: found.flatMap((group, nth) => (group ? { ...group, row: rows[nth].number, path: pathsOf(group)[0] } : [])),
    missing: matched.value ? rows.filter((_, nth) => !found[nth]) : [],
    unlisted: inside.filter((group) => !found.includes(group)),
  };
}

/** The sample sheets among these files. Of two that name the same scans, as a workbook and its CSV may, the first counts. */
export async function findSheetFolders(files: readonly SourceFile[]): Promise<SheetFolder[]> {
  const sheets = files.flatMap(({ name, bytes }, file) => {
    const rows = SHEET_NAME.test(name) && !LOCK_FILE.test(baseName(name)) ? filesInSheet(bytes) : null;
    return rows ? { file, rows } : [];
  });
  if (sheets.length === 0) return [];
  const groups = await groupSources(files);
  const folders = sheets.map(({ file, rows }) =>
    sheetFolderOf(
      files,
      groups.filter((group) => group.files[0] !== file),
      file,
      rows,
    ),
  );
  const keyOf = ({ scans }: SheetFolder): string => String(scans.map((scan) => scan.files[0]).sort());
  return folders.filter(
    (folder, nth) => folder.scans.length === 0 || folders.findIndex((other) => keyOf(other) === keyOf(folder)) === nth,
  );
}
