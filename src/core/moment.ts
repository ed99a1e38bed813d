import { least } from 'd3-array';

export const SECONDS_PER_DAY = 86_400;

/** When something happened, as its own clock showed it. What is not known is empty. */
export interface Moment {
  /** YYYY-MM-DD. */
  readonly date: string;
  /** HH:MM:SS, perhaps with a fraction, and with the offset from UTC where that is known, as in 14:30:00+02:00. */
  readonly time: string;
}

export interface TimeOfDay {
  /** Since midnight. */
  readonly seconds: number;
  /** How far the clock is ahead of UTC. */
  readonly offsetSeconds?: number;
}

export const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && Number.isFinite(Date.parse(text));

/** From 1970 to the start of a day, on any one clock. */
export const startOfDay = (date: string): number => Date.parse(date) / 1000;

export const daysBetween = (start: string, end: string): number =>
  (startOfDay(end) - startOfDay(start)) / SECONDS_PER_DAY;

/** Takes +02:00, -0530 or Z, and gives seconds. */
export function parseOffset(text: string): number | undefined {
  if (text === 'Z') return 0;
  const [, sign, hours, minutes] = /^([-+])(0\d|1[0-4]):?([0-5]\d)$/.exec(text) ?? [];
  return sign === undefined ? undefined : Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes)) || 0;
}

/** Takes ISO's form or DICOM's, which has no colons. Minutes and seconds that are left off count as zero. */
export function parseTime(text: string): TimeOfDay | undefined {
  const form = /^([01]\d|2[0-3])(?::?([0-5]\d)(?::?((?:[0-5]\d|60)(?:[.,]\d*)?))?)?(Z|[-+][\d:]{4,5})?$/;
  const [, hours, minutes = '0', seconds = '0', offset = ''] = form.exec(text.trim()) ?? [];
  if (hours === undefined) return undefined;
  return {
    seconds: 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(',', '.')),
    offsetSeconds: parseOffset(offset),
  };
}

export function offsetText(offsetSeconds: number | undefined): string {
  if (offsetSeconds === undefined) return '';
  return (offsetSeconds < 0 ? '-' : '+') + new Date(1000 * Math.abs(offsetSeconds)).toISOString().slice(11, 16);
}

/** The moment so many seconds after the start of a day, which may fall on another. Without a date, only the time is given. */
export function momentOn(date: string, { seconds, offsetSeconds }: TimeOfDay): Moment {
  const milliseconds = Math.round(1000 * ((isDate(date) ? startOfDay(date) : 0) + seconds));
  const [day, clock] = new Date(milliseconds).toISOString().split('T');
  return { date: isDate(date) ? day : '', time: clock.replace(/(\.000)?Z$/, '') + offsetText(offsetSeconds) };
}

/** The same moment on a clock with another offset from UTC. One whose own offset is not known stays as it is. */
export function withOffset(moment: Moment, offsetSeconds: number): Moment {
  const time = parseTime(moment.time);
  if (time?.offsetSeconds === undefined) return moment;
  return momentOn(moment.date, { seconds: time.seconds - time.offsetSeconds + offsetSeconds, offsetSeconds });
}

/** A time without its fraction of a second and its offset. */
export const clockText = (time: string): string => time.slice(0, 8);

/** A moment for the reader. Whole minutes are given without their seconds. */
export function momentText({ date, time }: Moment): string {
  return [date, clockText(time).replace(/(?<=:\d\d):00$/, '')].filter(Boolean).join(' ');
}

/**
 * Each moment in seconds on one clock. One with no time stands at the start of its day, and those with no date share a day.
 * One with no offset from UTC takes that of the nearest that has one, since they are scans of one lab.
 */
export function secondsOnOneClock(moments: readonly Moment[]): number[] {
  const shown = moments.map(({ date, time }) => {
    const { seconds = 0, offsetSeconds } = parseTime(time) ?? {};
    return { seconds: (isDate(date) ? startOfDay(date) : 0) + seconds, offsetSeconds };
  });
  const zoned = shown.filter(({ offsetSeconds }) => offsetSeconds !== undefined);
  return shown.map(({ seconds, offsetSeconds }) => {
    const offset = offsetSeconds ?? least(zoned, (other) => Math.abs(other.seconds - seconds))?.offsetSeconds;
    return seconds - (offset ?? 0);
  });
}

/** Those with no date come after the rest, those with no time either come last, and equals keep their order. */
export function inTimeOrder<T extends Moment>(items: readonly T[]): T[] {
  const seconds = secondsOnOneClock(items);
  const ranks = items.map(({ date, time }) => (isDate(date) ? 0 : time ? 1 : 2));
  return [...items.keys()].sort((a, b) => ranks[a] - ranks[b] || seconds[a] - seconds[b]).map((nth) => items[nth]);
}
