import { InputError } from '../errors.ts';
import { isSameData } from '../plain-data.ts';
import type { Study } from '../study/records.ts';
import { scanOf } from '../study/scans.ts';
import { nameKey } from '../subject-names.ts';
import type { SheetCells, SheetChange } from './columns.ts';
import { parseCells, type SheetValues } from './parse-cells.ts';
import { cellsOf } from './study-cells.ts';

/** A change whose cells have been understood. */
export interface ParsedChange extends SheetValues {
  readonly scan: string;
  /** How a message names its row. */
  readonly place: string;
}

/** What belongs to a subject, and so must agree in all of its rows. */
const SUBJECT_FACTS = { group: 'group', doseUg: 'dose', timeZero: 'time zero' } as const;

/** Parses a row's cells, and puts the row's name before any message. */
export function parseRow(place: string, cells: SheetCells): SheetValues {
  try {
    return parseCells(cells);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** Refuses rows that contradict each other about a subject. `subjectOf` gives the name that a row's subject will have. */
export function checkSubjectFacts<T extends SheetValues & { readonly place: string }>(
  rows: readonly T[],
  subjectOf: (row: T) => string,
): void {
  const comparable = (value: unknown): unknown => (typeof value === 'string' ? nameKey(value) : value);
  for (const [fact, words] of Object.entries(SUBJECT_FACTS) as [keyof typeof SUBJECT_FACTS, string][]) {
    const firstRows = new Map<string, T>();
    for (const row of rows) {
      const subject = subjectOf(row);
      if (!subject || row[fact] === undefined || row[fact] === null) continue;
      const first = firstRows.get(nameKey(subject)) ?? row;
      firstRows.set(nameKey(subject), first);
      if (isSameData(comparable(first[fact]), comparable(row[fact]))) continue;
      throw new InputError(
        `${row.place}: the ${words} of “${subject}” differs from that in ${first.place}. A subject has one ${words}, so correct it, or give different subjects different names.`,
      );
    }
  }
}

/** Understands every change, or refuses them all with a message that names the row. */
export function parseChanges(study: Study, changes: readonly SheetChange[]): ParsedChange[] {
  const parsed = changes.map(({ scan, cells, row }) => {
    const place = row === undefined ? `the row of “${scanOf(study, scan).name}”` : `row ${row}`;
    return { ...parseRow(place, cells), scan, place };
  });
  checkSubjectFacts(parsed, ({ scan, subject, role = 'subject' }) => {
    if (role !== 'subject') return '';
    return subject === undefined ? cellsOf(study, scanOf(study, scan)).subject : (subject ?? '');
  });
  return parsed;
}
