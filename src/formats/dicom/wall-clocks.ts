import { maxIndex, pairs } from 'd3-array';
import {
  type Moment,
  momentOn,
  parseOffset,
  parseTime,
  SECONDS_PER_DAY,
  startOfDay,
  type TimeOfDay,
} from '../../core/moment.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import { calendarDate, PLACEHOLDER_DATE } from '../scan/details.ts';
import type { Dataset } from './dataset.ts';

const HOUR_SECONDS = 3600;
/** No place on earth is further than this from UTC. */
const MAX_OFFSET_SECONDS = 14 * HOUR_SECONDS;
/** A scanner's clocks may disagree by this much. A time that is further before the study's start is of the next day. */
const MAX_SKEW_SECONDS = HOUR_SECONDS;

/** What one of a file's clocks showed. */
export interface ClockReading extends TimeOfDay {
  /** It is empty if the clock has no date of its own. */
  readonly date: string;
}

/** The clocks that can tell one image of a series from the next. */
export interface WallClocks {
  readonly acquisition?: ClockReading;
  readonly content?: ClockReading;
}

function dateIn(text: string): string {
  const date = calendarDate(text) ?? '';
  return date > PLACEHOLDER_DATE ? date : '';
}

const offsetOf = (dataset: Dataset): number | undefined => parseOffset(dataset.code('TimezoneOffsetFromUTC'));

/** A derived image's content date and time are those at which it was written. */
const isDerived = (dataset: Dataset): boolean => dataset.code('ImageType').startsWith('DERIVED');

function readingOf(dataset: Dataset, date: string, timeText: string): ClockReading | undefined {
  const time = parseTime(timeText);
  return time && { date: dateIn(date), seconds: time.seconds, offsetSeconds: time.offsetSeconds ?? offsetOf(dataset) };
}

/** The day of the scan, from the most telling element that has one. */
function statedDate(dataset: Dataset): string {
  const names = ['AcquisitionDate', 'AcquisitionDateTime', 'SeriesDate', 'StudyDate', 'ContentDate'] as const;
  const dates = names.slice(0, isDerived(dataset) ? -1 : undefined).map((name) => dateIn(dataset.code(name)));
  return dates.find(Boolean) ?? '';
}

/** Seconds since 1970 name no zone. They are given in UTC, or else in the nearest zone in which the file's own date holds. */
function readingSince1970(dataset: Dataset, utcSeconds: number): ClockReading {
  const date = statedDate(dataset);
  const start = date ? startOfDay(date) : NaN;
  const hour = HOUR_SECONDS * Math.floor(utcSeconds / HOUR_SECONDS);
  const nearest = clamp(hour, start, start + SECONDS_PER_DAY - HOUR_SECONDS) - hour;
  const offsetSeconds = offsetOf(dataset) ?? (Math.abs(nearest) <= MAX_OFFSET_SECONDS ? nearest : 0);
  const shown = utcSeconds + offsetSeconds;
  return { date: new Date(1000 * shown).toISOString().slice(0, 10), seconds: shown % SECONDS_PER_DAY, offsetSeconds };
}

function contentReading(dataset: Dataset): ClockReading | undefined {
  const time = dataset.code('ContentTime');
  // One commercial scanner writes seconds since 1970 here.
  if (/^\d{10}(\.\d*)?$/.test(time)) return readingSince1970(dataset, Number(time));
  return isDerived(dataset) ? undefined : readingOf(dataset, dataset.code('ContentDate'), time);
}

/** `frameDateTime` is the acquisition date and time of one frame of a multi-frame file, if it has its own. */
export function readWallClocks(dataset: Dataset, frameDateTime = ''): WallClocks {
  const dateTime = frameDateTime || dataset.code('AcquisitionDateTime');
  const acquisition =
    readingOf(dataset, dateTime.slice(0, 8), dateTime.slice(8)) ??
    readingOf(dataset, dataset.code('AcquisitionDate') || dateTime, dataset.code('AcquisitionTime'));
  return { acquisition, content: contentReading(dataset) };
}

/** The times of day with a day added at each midnight, if each then follows the one before it within half a day. */
function countedOverMidnight(seconds: readonly number[]): number[] | undefined {
  const steps = pairs(seconds, (earlier, later) => (later - earlier + SECONDS_PER_DAY) % SECONDS_PER_DAY);
  if (steps.some((step) => step >= SECONDS_PER_DAY / 2)) return undefined;
  let days = 0;
  return seconds.map((time, nth) => {
    if (time < seconds[nth - 1]) days++;
    return time + days * SECONDS_PER_DAY;
  });
}

/** Times of day in no order are taken to begin after the longest pause between any two. */
function afterLongestPause(seconds: readonly number[]): number[] {
  const sorted = seconds.toSorted((a, b) => a - b);
  const pauses = sorted.map((time, nth) => time - (sorted[nth - 1] ?? sorted[sorted.length - 1] - SECONDS_PER_DAY));
  const first = sorted[maxIndex(pauses)];
  return seconds.map((time) => (time < first ? time + SECONDS_PER_DAY : time));
}

/** One clock's readings in seconds from a common start. They are given in the order in which their images are numbered. */
export function secondsOnClock(readings: readonly ClockReading[]): number[] {
  const dates = new Set(readings.map(({ date }) => date));
  const isDated = !dates.has('');
  const seconds = readings.map((reading) => reading.seconds - (reading.offsetSeconds ?? 0));
  if (isDated && dates.size > 1)
    return readings.map(({ date }, nth) => startOfDay(date) - startOfDay(readings[0].date) + seconds[nth]);
  // Some scanners give every image of a series the date on which it began.
  return countedOverMidnight(seconds) ?? (isDated ? seconds : afterLongestPause(seconds));
}

function outerReadings(dataset: Dataset): (ClockReading | undefined)[] {
  return [
    readingOf(dataset, dataset.code('SeriesDate'), dataset.code('SeriesTime')),
    readingOf(dataset, dataset.code('StudyDate'), dataset.code('StudyTime')),
  ];
}

/** A clock with no date of its own is dated from the start of the series or the study. */
function dated(dataset: Dataset, reading: ClockReading): Moment {
  if (reading.date) return momentOn(reading.date, reading);
  const start = outerReadings(dataset).find((outer) => outer?.date);
  const isNextDay = start !== undefined && reading.seconds < start.seconds - MAX_SKEW_SECONDS;
  const seconds = reading.seconds + (isNextDay ? SECONDS_PER_DAY : 0);
  return momentOn(start?.date ?? statedDate(dataset), { ...reading, seconds });
}

/**
 * When a scan began. That is what the clock showed that runs through its frames, if one does. Otherwise it is the most
 * telling clock that shows anything but midnight, which scanners write where they know no time.
 */
export function scanMoment(dataset: Dataset, { acquisition, content }: WallClocks, running?: ClockReading): Moment {
  if (running) return dated(dataset, running);
  const date = statedDate(dataset);
  const acquiredOn = dateIn(dataset.code('AcquisitionDate') || dataset.code('AcquisitionDateTime'));
  const isOfScanDay = (reading: ClockReading): boolean => !reading.date || reading.date === date;
  const reading = [
    acquisition,
    content && (!acquiredOn || isOfScanDay(content)) ? { ...content, date: content.date || acquiredOn } : undefined,
    ...outerReadings(dataset).filter((outer) => outer && isOfScanDay(outer)),
  ].find((each) => each?.seconds);
  return reading ? dated(dataset, reading) : { date, time: '' };
}

/** An injection that has only a time of day was given on the day of its scan, or on the day before if that is nearer. */
export function injectionMoment(dataset: Dataset, scan: Moment): Moment | undefined {
  const [given] = dataset.items('RadiopharmaceuticalInformationSequence');
  const dateTime = given?.code('RadiopharmaceuticalStartDateTime') ?? '';
  const time = given?.code('RadiopharmaceuticalStartTime') || dataset.code('ContrastBolusStartTime');
  const reading = readingOf(dataset, dateTime.slice(0, 8), dateTime.slice(8)) ?? readingOf(dataset, '', time);
  if (!reading) return undefined;
  const afterScanSeconds = reading.seconds - (parseTime(scan.time)?.seconds ?? Infinity);
  const isDayBefore = !reading.date && afterScanSeconds > SECONDS_PER_DAY / 2;
  const seconds = reading.seconds - (isDayBefore ? SECONDS_PER_DAY : 0);
  return momentOn(reading.date || scan.date, { ...reading, seconds });
}
