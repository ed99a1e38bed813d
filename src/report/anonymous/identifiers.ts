import { z } from 'zod';
import { isDate } from '../../core/moment.ts';
import type { ReportInput } from '../input.ts';
import { isCommonWord } from './common-words.ts';

export const REMOVED = '[removed]';

/** Puts REMOVED in place of each identifier in a text. */
export type Scrub = (text: string) => string;

const WORD = /[\p{L}\p{M}]+|\p{N}+/gu;
const LETTER = '[\\p{Script=Latin}\\p{Script=Greek}\\p{Script=Cyrillic}]';
const BETWEEN_WORDS = '[^\\p{L}\\p{N}]{0,3}';
/** A number that only counts or measures, as in "day 7" or "20 µg". */
const COUNT_OR_AMOUNT =
  /(?<!\p{L})(?:(?:day|d|week|hour|scan|frame|slice|run|line|vial|standard|sample|source|group)s?[\s_-]?\d{1,3}|[\d.]{1,4}[\s_-]?(?:[µμu]g|mm|nm|min|h|d|days?|weeks?|vials|tubes))(?![\p{L}\p{N}])/giu;

/** Whether a name could tell whose scan it is. "Three vials" and "Day 7" could not, and nor could a lone letter or small number. */
export function isIdentifying(name: string): boolean {
  if (/^(.?|\d\d)$/u.test(name.trim())) return false;
  return (name.replace(COUNT_OR_AMOUNT, ' ').match(WORD) ?? []).some((word) => !isCommonWord(word));
}

/** The words of a subject's name that may stand for it alone. In a name with capitals, one without them is no proper name. */
function namePartsOf(name: string): string[] {
  const words = name.match(/[\p{L}\p{M}\p{N}]{3,}/gu) ?? [];
  const isDescription = /^\p{Lu}\p{Ll}/u.test(name) && words.some(isCommonWord);
  return isDescription ? words.filter((word) => !/^\p{Ll}+$/u.test(word)) : words;
}

function filePartsOf(path: string): string[] {
  return [path, ...path.split(/[/\\]/)].flatMap((name) => [name, name.replace(/(\.\w{1,5}){1,2}$/, '')]);
}

const dicomSchema = z.object({ dicom: z.object({ elements: z.record(z.string(), z.string()) }) });
const isoDate = (text = ''): string => text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');

/** The names and the dates of all of a study's scans, since its notes may speak of those that are not reported. */
function identifiersOf({ name, tags, subjects, scans }: ReportInput['study']): { names: string[]; dates: string[] } {
  const people = subjects.map((subject) => subject.name);
  const others = [name, ...tags];
  const dates: string[] = [];
  for (const scan of scans) {
    const { fileName, details } = scan.origin;
    const elements = dicomSchema.safeParse(details.source).data?.dicom.elements ?? {};
    people.push(details.subject ?? '', elements.PatientName ?? '');
    others.push(scan.name, ...filePartsOf(fileName), details.study ?? '');
    others.push(details.patientId ?? elements.PatientID ?? '', elements.AccessionNumber ?? '');
    dates.push(scan.date, details.date ?? '', details.injection?.date ?? '');
    dates.push(isoDate(elements.StudyDate), isoDate(elements.PatientBirthDate));
  }
  const names = [...people, ...people.flatMap(namePartsOf), ...others].map((text) => text.normalize('NFC'));
  return { names: [...new Set(names)].filter(isIdentifying), dates: [...new Set(dates)].filter(isDate) };
}

/** Matches whole words only, whatever stands between the words of a name. */
function namePattern(name: string): string {
  // "Mouse1" is also written "Mouse 1", but "A1" is not "a 1 mm source".
  const words = name.match(/[\p{L}\p{M}]{3,}(?=\p{N})|[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const edge = (character = ''): string => (/\p{N}/u.test(character) ? '\\p{N}' : LETTER);
  return `(?<!${edge(words.at(0)?.at(0))})${words.join(BETWEEN_WORDS)}(?!${edge(words.at(-1)?.at(-1))})`;
}

/** Matches a date in figures in any usual order, and with its month in English, with or without its year. */
function datePattern(date: string): string {
  const [year, month, day] = date.split('-');
  const monthName = new Date(date).toLocaleString('en', { month: 'long', timeZone: 'UTC' });
  const anyYear = `(?:${year}|${year.slice(2)})`;
  const anyMonth = `0?${Number(month)}`;
  const anyDay = `0?${Number(day)}`;
  const inWords = `${monthName.slice(0, 3)}(?:${monthName.slice(3)}|t?\\.?)`;
  const ordinal = `${anyDay}(?:st|nd|rd|th|\\.)?`;
  const forms = [
    year + month + day,
    [year, anyMonth, anyDay].join('[-./_ ]'),
    [anyDay, anyMonth, anyYear].join('[-./] ?'),
    [anyMonth, anyDay, anyYear].join('[-./]'),
    `(?:${ordinal}[- ]?(?:of )?${inWords}(?!${LETTER})|(?<!${LETTER})${inWords} ${ordinal})(?:,?[- ]?${year})?`,
  ];
  return `(?<!\\p{N})(?:${forms.join('|')})(?!\\p{N})`;
}

export function scrubberFor(study: ReportInput['study']): Scrub {
  const { names, dates } = identifiersOf(study);
  // A longer name comes first, so that none of it is left beside a part that also matches.
  const patterns = [...names.sort((a, b) => b.length - a.length).map(namePattern), ...dates.map(datePattern)];
  const pattern = new RegExp(patterns.join('|'), 'giu');
  return (text) => (patterns.length > 0 ? text.normalize('NFC').replace(pattern, REMOVED) : text);
}
