import { group, max, mean, sort } from 'd3-array';
import { DAYS, unitForHours } from '../duration.ts';
import type { IronRow } from '../measure/iron/rows.ts';

/** Animals are scanned one after another, so times by the clock within this share of each other are one time point. */
const SAME_POINT_SHARE = 0.15;

/** The time of a scan in its subject's course. It is null where that is not known. */
export function hoursByScan(rows: readonly IronRow[]): Map<string, number | null> {
  const entries = [...group(rows, ({ subjectId }) => subjectId).values()].flatMap((own) => {
    const isByDay = own.some(({ hours, timeBasis }) => hours === null && timeBasis !== 'given');
    const isOnlyScan = own.every(({ scan, timeBasis }) => scan === own[0].scan && timeBasis === 'first-scan');
    const hoursOf = ({ hours, day }: IronRow): number | null => (isByDay ? day && day * DAYS.hours : hours);
    return own.map((row) => [row.scan, isOnlyScan ? 0 : hoursOf(row)] as const);
  });
  return new Map(entries);
}

interface TimedScan {
  readonly row: IronRow;
  readonly hours: number;
}

/** A course of days, with at most one scan of a subject on each, is compared by the calendar. */
function isByCalendar(scans: readonly TimedScan[]): boolean {
  const days = scans.map(({ row }) => `${row.subjectId}/${row.day}`);
  const isLong = unitForHours(max(scans, ({ hours }) => hours) ?? 0) === DAYS;
  return isLong && scans.every(({ row }) => row.day !== null) && new Set(days).size === days.length;
}

function clustersOf(scans: readonly TimedScan[]): TimedScan[][] {
  const clusters: TimedScan[][] = [];
  for (const scan of sort(scans, ({ hours }) => hours)) {
    const last = clusters.at(-1) ?? [];
    const gap = scan.hours - last[0]?.hours;
    const isNear =
      gap <= SAME_POINT_SHARE * Math.abs(scan.hours) && last.every(({ row }) => row.subjectId !== scan.row.subjectId);
    if (isNear || gap === 0) last.push(scan);
    else clusters.push([scan]);
  }
  return clusters;
}

/** The time point at which each scan is compared with other subjects' scans. A time that the user gave is its own point. */
export function timePointsByScan(rows: readonly IronRow[]): Map<string, number> {
  const times = hoursByScan(rows);
  const scans = [...new Map(rows.map((row) => [row.scan, row])).values()].flatMap((row) => {
    const hours = times.get(row.scan) ?? null;
    return hours === null ? [] : { row, hours };
  });
  const points = new Map(scans.map(({ row, hours }) => [row.scan, hours]));
  const byClock = scans.filter(({ row }) => row.timeBasis !== 'given');
  if (isByCalendar(byClock)) {
    for (const { row } of byClock) points.set(row.scan, Number(row.day) * DAYS.hours);
    return points;
  }
  for (const cluster of clustersOf(byClock)) {
    const middle = Number(Number(mean(cluster, ({ hours }) => hours)).toPrecision(12));
    for (const { row } of cluster) points.set(row.scan, middle);
  }
  return points;
}
