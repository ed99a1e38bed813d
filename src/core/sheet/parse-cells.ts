import { InputError } from '../errors.ts';
import type { Moment } from '../moment.ts';
import { parseNumber } from '../typed-number.ts';
import { SHEET_ROLES, type SheetCells, type SheetRole } from './columns.ts';
import { parseMoment, parseSheetTime } from './parse-time.ts';

/** What a row's cells mean. A value is undefined where its cell was left out, and null where it was cleared. */
export interface SheetValues {
  readonly role?: SheetRole;
  readonly subject?: string | null;
  readonly group?: string | null;
  readonly time?: number | Moment | null;
  readonly tracer?: string | null;
  readonly ironUg?: number | null;
  readonly doseUg?: number | null;
  readonly timeZero?: Moment | null;
}

const ROLE_WORDS: Record<SheetRole, RegExp> = {
  subject: /^(subject|sample|animal|mouse|mice|rat|patient|invivo)s?$/,
  standard: /^(standard|std|calibration|calibrant|cal|reference|ref)s?$/,
  blank: /^(blank|empty)s?$/,
  'point-source': /^(pointsource|point|psf)$/,
  anatomy: /^(anatomy|anatomical|ct|mri?|photo|photograph)$/,
};

/** Upper-case Greek mu becomes the same letter as the micro sign once a text is normalised and in lower case. */
const UG_BY_UNIT: Readonly<Record<string, number>> = { ng: 1e-3, μg: 1, ug: 1, mcg: 1, mg: 1e3 };
const MAX_UG = 1e9;

export const isMassUnit = (word: string): boolean => Object.hasOwn(UG_BY_UNIT, word);

function parseRole(text: string): SheetRole {
  const word = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z]/g, '');
  const role = SHEET_ROLES.find((each) => ROLE_WORDS[each].test(word));
  if (role) return role;
  throw new InputError(`“${text}” is not a role. Write one of ${SHEET_ROLES.join(', ')}.`);
}

/** A space sets thousands apart, and so does a point or a comma that the other of the two follows. */
function withoutThousandsMarks(amount: string): string {
  const [, mark] = /^\d{1,3}( |,(?=.*\.)|\.(?=.*,))\d{3}(?:\1\d{3})*(?:[.,]\d+)?$/.exec(amount) ?? [];
  return mark === undefined ? amount : amount.replaceAll(mark, '');
}

function parseMass(text: string): number {
  const [, amount, unit = 'ug'] =
    /^(.*?) ?(?:(ng|μg|ug|mcg|mg) ?(?:fe)?)?$/s.exec(text.normalize('NFKC').toLowerCase()) ?? [];
  const parsed = parseNumber(withoutThousandsMarks(amount));
  if ('problem' in parsed && !/\p{L}/u.test(amount)) throw new InputError(parsed.problem);
  const massUg = 'value' in parsed ? (parsed.value ?? NaN) * UG_BY_UNIT[unit] : NaN;
  if (massUg >= 0 && massUg <= MAX_UG) return Number(massUg.toPrecision(12));
  throw new InputError(`“${text}” is not a mass of iron. Write it in micrograms, as 2.5, or with ng or mg.`);
}

function parseTimeZero(text: string): Moment {
  const moment = parseMoment(text);
  if (moment) return moment;
  throw new InputError(`the time zero “${text}” is not a date. Write it as 2026-03-02 14:30.`);
}

function parsed<T>(cell: string | undefined, parse: (text: string) => T): T | null | undefined {
  if (cell === undefined) return undefined;
  const text = cell.replace(/\s+/g, ' ').trim();
  return text === '' ? null : parse(text);
}

/** Known iron makes a scan a standard, or a blank if it is zero. */
function roleWith(given: SheetRole | undefined, ironUg: number | null | undefined): SheetRole | undefined {
  if (typeof ironUg !== 'number') return given;
  if (given === 'blank' && ironUg > 0)
    throw new InputError(
      `a blank holds no iron, and this one has ${ironUg} µg. Make it a standard, or clear its iron.`,
    );
  if (given === undefined || given === 'standard' || given === 'blank') return ironUg === 0 ? 'blank' : 'standard';
  if (given !== 'subject') return given;
  throw new InputError('a subject has no known iron. Give what was injected as its dose, or make the scan a standard.');
}

export function parseCells(cells: SheetCells): SheetValues {
  const ironUg = parsed(cells.iron, parseMass);
  const doseUg = parsed(cells.dose, parseMass);
  return {
    role: roleWith(parsed(cells.role, parseRole) ?? undefined, ironUg),
    subject: parsed(cells.subject, String),
    group: parsed(cells.group, String),
    time: parsed(cells.time, parseSheetTime),
    tracer: parsed(cells.tracer, String),
    ironUg,
    // An animal that was given nothing has no share of a dose.
    doseUg: doseUg === 0 ? null : doseUg,
    timeZero: parsed(cells.timeZero, parseTimeZero),
  };
}
