import { group, max, sort } from 'd3-array';
import { type TimeUnit, unitForHours } from '../duration.ts';
import type { IronRow, RowGroup } from '../measure/iron/rows.ts';
import { inNaturalOrder } from '../natural-order.ts';
import { hoursByScan, timePointsByScan } from './time-points.ts';
import type { Tracer } from './tracers.ts';

export interface ExperimentSubject {
  readonly id: string | null;
  readonly name: string;
  readonly group: RowGroup;
}

/** One region in one scan of a subject. */
export interface Reading extends IronRow {
  /** Its time in its subject's course, and the time point at which it is compared. Both are null where that is not known. */
  readonly courseHours: number | null;
  readonly pointHours: number | null;
}

/** A study's samples, laid out by subject, group, region and time. */
export interface Experiment {
  /** The rows of every frame. */
  readonly rows: readonly IronRow[];
  /** The rows of the frames that stand for their scans. */
  readonly readings: readonly Reading[];
  /** They are in the order of their groups, and then of their names. */
  readonly subjects: readonly ExperimentSubject[];
  /** The control comes first. */
  readonly groups: readonly RowGroup[];
  readonly regions: readonly { readonly id: string; readonly name: string }[];
  readonly pointsHours: readonly number[];
  readonly unit: TimeUnit;
}

/** The subjects that are in no group are summed up together, and tested against nothing. */
export const NO_GROUP_ID = '';

const distinctBy = <T>(items: readonly T[], keyOf: (item: T) => unknown): T[] =>
  [...group(items, keyOf).values()].map(([first]) => first);

/**
 * Whether a study has groups or given times, follows several subjects, or is a dilution series. A phantom is no experiment,
 * and nor is one animal that is followed by its dates.
 */
export function hasExperiment({ rows, tracers }: { rows: readonly IronRow[]; tracers: readonly Tracer[] }): boolean {
  if (rows.length === 0) return tracers.length > 0;
  const scanCounts = [...group(rows, ({ subjectId }) => subjectId).values()].map(
    (own) => new Set(own.map(({ scan }) => scan)).size,
  );
  const isPlanned = rows.some((row) => row.group !== null || row.timeBasis !== 'first-scan');
  return isPlanned || scanCounts.filter((count) => count > 1).length > 1;
}

export function experimentOf(rows: readonly IronRow[]): Experiment {
  const keyRows = rows.filter(({ isKeyFrame }) => isKeyFrame);
  const hours = hoursByScan(keyRows);
  const points = timePointsByScan(keyRows);
  const readings = keyRows.map((row) => ({
    ...row,
    courseHours: hours.get(row.scan) ?? null,
    pointHours: points.get(row.scan) ?? null,
  }));
  const noGroup = { id: NO_GROUP_ID, name: rows.some((row) => row.group) ? 'No group' : 'All', isControl: false };
  const unsorted = distinctBy(keyRows, ({ subjectId }) => subjectId).map((row) => ({
    id: row.subjectId,
    name: row.subject || 'No subject',
    group: row.group ?? noGroup,
  }));
  const rankOf = ({ id, isControl }: RowGroup): number => (isControl ? 0 : id === NO_GROUP_ID ? 2 : 1);
  const subjects = unsorted.toSorted(
    (a, b) =>
      rankOf(a.group) - rankOf(b.group) || inNaturalOrder(a.group.name, b.group.name) || inNaturalOrder(a.name, b.name),
  );
  const pointsHours = sort(new Set(points.values()));
  return {
    rows,
    readings,
    subjects,
    groups: distinctBy(
      subjects.map((subject) => subject.group),
      ({ id }) => id,
    ),
    regions: distinctBy(keyRows, ({ regionId }) => regionId).map(({ regionId, region }) => ({
      id: regionId,
      name: region,
    })),
    pointsHours,
    unit: unitForHours(max(pointsHours, Math.abs) ?? 0),
  };
}
