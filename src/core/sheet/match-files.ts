import { InputError } from '../errors.ts';
import type { Study } from '../study/records.ts';
import type { SheetChange, SheetRow } from './columns.ts';
import { sheetScansOf } from './study-cells.ts';

/** A path as any system writes it, in one form. */
function pathKey(path: string): string {
  return path
    .normalize('NFC')
    .toLowerCase()
    .split(/[/\\]/)
    .filter((part) => part !== '' && part !== '.')
    .join('/');
}

/** An ending starts with a letter, since the dot in a name such as `A_0.25ug` is no ending's. */
export const withoutEnding = (path: string): string => path.replace(/\.[a-z]\w{0,4}(\.gz)?$/i, '');
const lastPartOf = (key: string): string => key.slice(key.lastIndexOf('/') + 1);

/** From the strictest comparison to the loosest: a sheet may leave out a file's ending, or its folders. */
const FORMS: readonly ((key: string) => string)[] = [
  String,
  withoutEnding,
  lastPartOf,
  (key) => withoutEnding(lastPartOf(key)),
];

/** The candidate that each row names, or undefined where there is none. Each candidate may go by several paths. */
export function matchFiles<T>(
  rows: readonly SheetRow[],
  candidates: readonly T[],
  pathsOf: (candidate: T) => readonly string[],
): (T | undefined)[] {
  const keys = candidates.map((candidate) => pathsOf(candidate).map(pathKey));
  const keysByForm = FORMS.map((form) => keys.map((own) => new Set(own.map(form))));
  const rowsByCandidate = new Map<T, number>();
  return rows.map(({ number, file }) => {
    const matchesByForm = FORMS.map((form, nth) => {
      const wanted = form(pathKey(file));
      return candidates.filter((_, index) => keysByForm[nth][index].has(wanted));
    });
    const [match, ...others] = matchesByForm.find(({ length }) => length > 0) ?? [];
    if (match === undefined) return undefined;
    if (others.length > 0)
      throw new InputError(
        `row ${number}: “${file}” fits ${others.length + 1} scans. Give its folder and its ending too.`,
      );
    const earlier = rowsByCandidate.get(match);
    if (earlier !== undefined)
      throw new InputError(`rows ${earlier} and ${number} both name the scan “${file}”. Keep one row for each scan.`);
    rowsByCandidate.set(match, number);
    return match;
  });
}

/** What a sheet's rows would change in a study, and the rows that name none of its scans. */
export function changesFromRows(
  study: Study,
  rows: readonly SheetRow[],
): { changes: SheetChange[]; unmatched: SheetRow[] } {
  const scans = matchFiles(rows, sheetScansOf(study), ({ name, origin }) => [name, origin.fileName]);
  return {
    changes: rows.flatMap(({ number, cells }, nth) => (scans[nth] ? { scan: scans[nth].id, cells, row: number } : [])),
    unmatched: rows.filter((_, nth) => !scans[nth]),
  };
}
