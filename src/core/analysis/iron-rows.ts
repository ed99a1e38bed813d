import { group } from 'd3-array';
import type { Quantification } from '../measure/iron/quantification.ts';
import { regionName } from '../measure/iron/quantify-warnings.ts';
import type { IronRow } from '../measure/iron/trend.ts';
import { daysBetween, isDate, secondsOnOneClock } from '../moment.ts';
import { secondsOfFrame } from '../scan.ts';
import { doubtWarning, type SubjectDoubt } from '../study/subject-doubts.ts';
import type { IronScan } from './iron-inputs.ts';

/** A row for each sample in each frame of a scan. */
export function rowsOf(scan: IronScan, frames: readonly Quantification[]): IronRow[] {
  const { id, name, subjectId, subject, date, time, timing, keyFrame } = scan;
  return frames.flatMap(({ regions, findings }, frame) =>
    regions
      .filter(({ region }) => region.role === 'sample')
      .map(({ region, signal, ironUg, uncertaintyUg, detectionLimitUg, isBelowLimit, cells }) => ({
        scan: id,
        subjectId,
        regionId: region.regionId,
        scanName: name,
        subject,
        date,
        time,
        day: null,
        hours: null,
        frame,
        isKeyFrame: frame === keyFrame,
        seconds: secondsOfFrame(timing, frame),
        region: regionName(region),
        signal,
        ironUg: isBelowLimit ? null : ironUg,
        uncertaintyUg: isBelowLimit ? null : uncertaintyUg,
        detectionLimitUg,
        isBelowLimit,
        cells,
        percentOfFirst: null,
        warnings: findings
          .filter((finding) => !finding.regions || finding.regions.includes(region))
          .map(({ kind, message }) => ({ kind, message })),
      })),
  );
}

const UNKNOWN_ORDER = {
  kind: 'unknown-order',
  message:
    'Another scan of this subject has the same date, and no time of day tells the two apart, so they stand in the order in which they were added. Give each its time under Study.',
};

/** Where a scan stands among those of its subject. */
type PlaceInCourse = Pick<IronRow, 'day' | 'hours' | 'warnings'>;

/** `scans` has one row of each of a subject's scans, in order of time. */
function placesInCourse(scans: readonly IronRow[]): [string, PlaceInCourse][] {
  const [first] = scans;
  const seconds = secondsOnOneClock(scans);
  const byDate = group(scans, ({ date }) => date);
  return scans.map((row, nth) => {
    const { scan, date, time } = row;
    const isTimed = time !== '' && first.time !== '' && isDate(date) === isDate(first.date);
    const isTied = (other: IronRow): boolean => other !== row && (!time || !other.time || other.time === time);
    const place = {
      day: isDate(date) && isDate(first.date) ? daysBetween(first.date, date) : null,
      hours: isTimed ? Number(((seconds[nth] - seconds[0]) / 3600).toPrecision(12)) : null,
      warnings: date && byDate.get(date)?.some(isTied) ? [UNKNOWN_ORDER] : [],
    };
    return [scan, place];
  });
}

/** Adds each row's time since its subject's first scan, and its percentage of the same region there. The rows are in order of time. */
export function withCourses(rows: readonly IronRow[], doubts: readonly SubjectDoubt[]): IronRow[] {
  const keyRows = rows.filter(({ isKeyFrame }) => isKeyFrame);
  const byRegion = group(
    keyRows,
    ({ subjectId }) => subjectId,
    ({ regionId }) => regionId,
  );
  const oneForEachScan = new Map(keyRows.map((row) => [row.scan, row])).values();
  const places = new Map([...group(oneForEachScan, ({ subjectId }) => subjectId).values()].flatMap(placesInCourse));
  return rows.map((row) => {
    const first = byRegion.get(row.subjectId)?.get(row.regionId)?.[0];
    const field = first?.ironUg === null && !first.isBelowLimit ? 'signal' : 'ironUg';
    const value = row[field];
    const whole = first?.[field] ?? 0;
    const place = places.get(row.scan);
    const ofSubject = doubts
      .filter(({ subjectIds }) => subjectIds.some((id) => id === row.subjectId))
      .map((doubt) => ({ kind: 'subject-in-doubt', message: doubtWarning(doubt) }));
    return {
      ...row,
      ...place,
      percentOfFirst: value !== null && whole > 0 ? (100 * value) / whole : null,
      warnings: [...row.warnings, ...(place?.warnings ?? []), ...ofSubject],
    };
  });
}
