import { group } from 'd3-array';
import type { IronRow, RowWarning } from '../measure/iron/rows.ts';
import { daysBetween, isDate, secondsOnOneClock } from '../moment.ts';
import { doubtWarning } from '../study/subject-doubts.ts';
import type { IronInputs, IronScan } from './iron-inputs.ts';

const UNKNOWN_ORDER: RowWarning = {
  kind: 'unknown-order',
  message:
    'Another scan of this subject has the same date, and no time of day tells the two apart, so they stand in the order in which they were added. Give each its time under Study.',
};
const NO_GIVEN_TIME: RowWarning = {
  kind: 'no-time',
  message:
    'The subject’s other scans have a time in the sheet and this one has none, so it is in no curve. Give it one.',
};

/** Where a scan stands among those of its subject. */
type PlaceInCourse = Pick<IronRow, 'day' | 'hours' | 'timeBasis' | 'warnings'>;

/** The files' dates may say nothing true, so they never complete the times that the user gave. */
function givenPlace({ givenHours: hours }: IronScan): PlaceInCourse {
  const day = hours === null ? null : Math.floor(hours / 24);
  return { day, hours, timeBasis: 'given', warnings: hours === null ? [NO_GIVEN_TIME] : [] };
}

/** `scans` are those of one subject, in order of time. */
function placesInCourse(scans: readonly IronScan[]): PlaceInCourse[] {
  if (scans.some(({ givenHours }) => givenHours !== null)) return scans.map(givenPlace);
  const { timeZero } = scans[0];
  const start = timeZero ?? scans[0];
  const [startSeconds, ...seconds] = secondsOnOneClock([start, ...scans]);
  const byDate = group(scans, ({ date }) => date);
  return scans.map((scan, nth) => {
    const { date, time } = scan;
    const isTimed = time !== '' && start.time !== '' && isDate(date) === isDate(start.date);
    const isTied = (other: IronScan): boolean => other !== scan && (!time || !other.time || other.time === time);
    return {
      day: isDate(date) && isDate(start.date) ? daysBetween(start.date, date) : null,
      hours: isTimed ? Number(((seconds[nth] - startSeconds) / 3600).toPrecision(12)) : null,
      timeBasis: timeZero ? 'time-zero' : 'first-scan',
      warnings: date && byDate.get(date)?.some(isTied) ? [UNKNOWN_ORDER] : [],
    };
  });
}

/** Adds each row's time in its subject's course, and its percentage of the same region's first. The rows are in order of time. */
export function withCourses(rows: readonly IronRow[], { scans, doubts }: IronInputs): IronRow[] {
  const keyRows = rows.filter(({ isKeyFrame }) => isKeyFrame);
  const byRegion = group(
    keyRows,
    ({ subjectId }) => subjectId,
    ({ regionId }) => regionId,
  );
  const measuredIds = new Set(keyRows.map(({ scan }) => scan));
  const courses = group(
    scans.filter(({ id }) => measuredIds.has(id)),
    ({ subjectId }) => subjectId,
  );
  const places = new Map(
    [...courses.values()].flatMap((own) => placesInCourse(own).map((place, nth) => [own[nth].id, place] as const)),
  );
  return rows.map((row) => {
    const first = byRegion.get(row.subjectId)?.get(row.regionId)?.[0];
    const isOfSignal = first?.ironUg === null && !first.isBelowLimit;
    const value = isOfSignal ? row.signal : row.counted.iron;
    const whole = (isOfSignal ? first.signal : first?.ironUg) ?? 0;
    const percent = value !== null && whole > 0 ? 100 * (value / whole) : null;
    const place = places.get(row.scan);
    const ofSubject = doubts
      .filter(({ subjectIds }) => subjectIds.some((id) => id === row.subjectId))
      .map((doubt) => ({ kind: 'subject-in-doubt', message: doubtWarning(doubt) }));
    return {
      ...row,
      ...place,
      percentOfFirst: row.isBelowLimit && !isOfSignal ? null : percent,
      counted: { ...row.counted, percent },
      warnings: [...row.warnings, ...(place?.warnings ?? []), ...ofSubject],
    };
  });
}
