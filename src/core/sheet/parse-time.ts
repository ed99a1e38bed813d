import { InputError } from '../errors.ts';
import { isDate, type Moment, momentOn, parseTime } from '../moment.ts';
import { parseNumber } from '../typed-number.ts';

const HOURS_BY_WORD: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, 1 / 3600],
  [/^(mins?|minutes?)$/, 1 / 60],
  [/^(h|hrs?|hours?|hpi)$/, 1],
  [/^(d|days?|dpi)$/, 24],
  [/^(w|wks?|weeks?)$/, 168],
];
/** A course of over ten years is a slip of the keyboard. */
const MAX_HOURS = 10 * 366 * 24;
const NUMBER = String.raw`\d*[.,]?\d+`;
const AMOUNT_AND_UNIT = new RegExp(String.raw`(${NUMBER}) ?([a-z]+)\.?`, 'g');
const UNIT_AND_AMOUNT = new RegExp(String.raw`^([a-z]+)\.? ?([-+]?${NUMBER})$`);
const EXAMPLES = 'Write it as 20 min, 4 h, 7 d or Day 7, or as a date such as 2026-03-02 14:30.';

/** The hours in one of the unit that a word names, or undefined if it names none. */
export function hoursOfUnit(word: string): number | undefined {
  return HOURS_BY_WORD.find(([pattern]) => pattern.test(word))?.[1];
}

function hoursOf(amount: string, unit: string): number {
  const parsed = parseNumber(amount);
  if ('problem' in parsed) throw new InputError(parsed.problem);
  return Number(parsed.value) * (hoursOfUnit(unit) ?? NaN);
}

/** Gives NaN for a text that is no duration. */
function parseDuration(text: string): number {
  if (/^0([.,]0*)?$/.test(text)) return 0;
  const [, unit, amount] = UNIT_AND_AMOUNT.exec(text) ?? [];
  if (unit) return hoursOf(amount, unit);
  const parts = [...text.matchAll(AMOUNT_AND_UNIT)];
  if (parts.length === 0 || !/^[-+]? *$/.test(text.replace(AMOUNT_AND_UNIT, ''))) return NaN;
  const total = parts.reduce((hours, part) => hours + hoursOf(part[1], part[2]), 0);
  return text.startsWith('-') ? -total : total;
}

/** Dates with dots have their day first. With slashes or dashes, only a number above 12 tells the day from the month. */
function isoDateOf(text: string): string | undefined {
  const [, first, separator, second, third] = /^(\d{1,4})([-./])(\d\d?)\2(\d{1,4})$/.exec(text) ?? [];
  if (!first || (first.length !== 4 && third.length !== 4)) return undefined;
  const joined = (...parts: string[]): string => parts.map((part) => part.padStart(2, '0')).join('-');
  if (first.length === 4) return joined(first, second, third);
  if (separator === '.' || Number(first) > 12 || Number(first) === Number(second)) return joined(third, second, first);
  if (Number(second) > 12) return joined(third, first, second);
  throw new InputError(`“${text}” may have its day or its month first. Write it as ${third}-MM-DD.`);
}

function isoClockOf(text: string): string {
  const [, hour, rest, half] = /^(\d\d?)(:.*?) ?([ap]m)?$/.exec(text) ?? [];
  if (!hour) return '';
  const ofDay = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  return String(ofDay).padStart(2, '0') + rest.toUpperCase();
}

const plain = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[−–]/g, '-')
    .replace(/[\s_]+/g, ' ')
    .trim();

/** A date with or without a time of day. It is undefined for a text that does not start with a date. */
export function parseMoment(typed: string): Moment | undefined {
  const [, dateText = '', clockText] = /^([-\d./]+)(?:(?:t|,? )(.+))?$/.exec(plain(typed)) ?? [];
  const date = isoDateOf(dateText);
  if (date === undefined) return undefined;
  const exists = isDate(date) && momentOn(date, { seconds: 0 }).date === date;
  const time = clockText === undefined ? undefined : parseTime(isoClockOf(clockText));
  if (!exists || (clockText !== undefined && !time))
    throw new InputError(`“${typed}” is no date and time that exists. Write it as 2026-03-02 14:30.`);
  return time ? momentOn(date, time) : { date, time: '' };
}

/** A scan's time as a sheet gives it: hours in its subject's course, or a moment. */
export function parseSheetTime(typed: string): number | Moment {
  const moment = parseMoment(typed);
  if (moment) return moment;
  const text = plain(typed);
  const hours = parseDuration(text);
  if (Math.abs(hours) <= MAX_HOURS) return Number(hours.toPrecision(12)) + 0;
  if (/^[-+]?[\d.,]+$/.test(text)) throw new InputError(`the time “${typed}” has no unit. ${EXAMPLES}`);
  if (/^\d+:\d\d/.test(text))
    throw new InputError(`“${typed}” may be a time of day or the time since the injection. ${EXAMPLES}`);
  throw new InputError(`“${typed}” is not a time. ${EXAMPLES}`);
}
