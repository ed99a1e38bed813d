import { least, max, median, range, sum } from 'd3-array';
import { timeHeading } from '../duration.ts';
import { quantitiesOf } from '../measure/iron/rows.ts';
import type { ExperimentFigure } from '../study/figure-options.ts';
import type { Experiment, ExperimentSubject } from './experiment.ts';

export const GRID_ROWS = { groups: 'One for each group', subjects: 'Every subject' } as const;
export type GridRows = keyof typeof GRID_ROWS;

const MOST_GRID_COLUMNS = 8;
const MOST_GRID_ROWS = 24;
/** With up to this many subjects, a figure shows them all unless the user says otherwise. */
const FEW_SUBJECTS = 4;

/** Which scans a figure of an experiment shows, by subject and time. */
export interface ScanGrid {
  readonly columns: readonly string[];
  readonly rows: readonly {
    readonly subject: ExperimentSubject;
    /** There is an id for each column, or null where the subject has no scan then. */
    readonly scans: readonly (string | null)[];
  }[];
  /** What was left out, and how the rest was chosen, in sentences. */
  readonly notes: readonly string[];
}

/** Up to `most` of a list's entries, from its first to its last. */
export function evenlySpread<T>(list: readonly T[], most: number): T[] {
  const count = Math.min(list.length, most);
  return range(count).map((nth) => list[Math.round((nth * (list.length - 1)) / Math.max(1, count - 1))]);
}

function usualGridRows({ subjects, groups }: Experiment): GridRows {
  return subjects.length <= FEW_SUBJECTS || groups.length === 1 ? 'subjects' : 'groups';
}

/** Of a group's subjects with the most scans, the one whose readings lie nearest the group's medians. */
function typicalSubject({ readings }: Experiment, members: readonly ExperimentSubject[]): ExperimentSubject {
  const [quantity] = quantitiesOf(readings);
  const ofGroup = readings.filter(({ subjectId }) => members.some(({ id }) => id === subjectId));
  const ownOf = ({ id }: ExperimentSubject): typeof ofGroup => ofGroup.filter(({ subjectId }) => subjectId === id);
  const distanceOf = (subject: ExperimentSubject): number =>
    sum(ownOf(subject), ({ regionId, pointHours, counted }) => {
      const alike = ofGroup.filter((other) => other.regionId === regionId && other.pointHours === pointHours);
      return (Number(counted[quantity]) - Number(median(alike, (other) => other.counted[quantity]))) ** 2;
    });
  const most = max(members, (subject) => ownOf(subject).length);
  return (
    least(
      members.filter((subject) => ownOf(subject).length === most),
      distanceOf,
    ) ?? members[0]
  );
}

export function scanGridOf(
  experiment: Experiment,
  { rows: kind, leftOut }: Omit<ExperimentFigure, 'quantity'>,
): ScanGrid {
  const { groups, pointsHours, readings, unit } = experiment;
  const subjects = experiment.subjects.filter(({ id }) => !leftOut?.subjectIds.includes(id));
  const chosenHours = pointsHours.filter((hours) => !leftOut?.hours.includes(hours));
  const times = evenlySpread(chosenHours, MOST_GRID_COLUMNS);
  const typical = (): ExperimentSubject[] =>
    groups.flatMap(({ id }) => {
      const members = subjects.filter(({ group }) => group.id === id);
      return members.length > 0 ? typicalSubject(experiment, members) : [];
    });
  const wanted = kind === 'subjects' ? subjects : typical();
  const rows = wanted.slice(0, MOST_GRID_ROWS).map((subject) => ({
    subject,
    scans: times.map(
      (hours) => readings.find((each) => each.subjectId === subject.id && each.pointHours === hours)?.scan ?? null,
    ),
  }));
  const notes = [
    wanted.length < subjects.length ? 'Each group is shown by the subject whose readings lie nearest its medians.' : '',
    rows.length < wanted.length ? `The first ${rows.length} of ${wanted.length} rows are shown.` : '',
    subjects.length < experiment.subjects.length
      ? `The images are from a chosen ${subjects.length} of the ${experiment.subjects.length} subjects.`
      : '',
    times.length < pointsHours.length ? `${times.length} of the ${pointsHours.length} times are shown.` : '',
  ];
  return { columns: times.map((hours) => timeHeading(hours, unit)), rows, notes: notes.filter(Boolean) };
}

export const scanIdsIn = ({ rows }: ScanGrid): string[] =>
  rows.flatMap(({ scans }) => scans.filter((id) => id !== null));

/** What a figure of an experiment shows unless the user says otherwise. */
export function usualExperimentFigure(experiment: Experiment): ExperimentFigure {
  return { rows: usualGridRows(experiment), quantity: quantitiesOf(experiment.readings)[0] };
}
