import { max, range } from 'd3-array';
import { inUnit } from '../duration.ts';
import { csvOf } from '../measure/csv.ts';
import { ironUgOf } from '../measure/iron/calibration.ts';
import { POOR_FIT_TEXT } from '../measure/iron/half-life-text.ts';
import { type IronRow, ironRowsCsv, TREND_QUANTITIES, type TrendQuantity } from '../measure/iron/rows.ts';
import { curvesOf } from './curves.ts';
import type { Experiment } from './experiment.ts';
import { summariseGroups } from './groups.ts';
import type { Tracer } from './tracers.ts';

/** A row for each standard of each tracer. */
export function standardsCsv(tracers: readonly Tracer[]): string {
  const rows = tracers.flatMap(({ line }) =>
    line.standards.map(({ scan, ironUg, signal }) => [
      line.tracer,
      scan,
      ironUg,
      signal,
      ironUgOf(line, signal),
      line.slopePerUg,
      line.detectionLimitUg,
    ]),
  );
  return csvOf([['tracer', 'scan', 'known_ug', 'signal', 'iron_ug', 'slope_per_ug', 'detection_limit_ug'], ...rows]);
}

/** A row for each reading of a subject, or for each standard where there is no subject. */
export function longCsv({ rows, tracers }: { rows: readonly IronRow[]; tracers: readonly Tracer[] }): string {
  return rows.length > 0 ? ironRowsCsv(rows) : standardsCsv(tracers);
}

/**
 * A row for each region and time, and a column for each subject, as Prism's XY and grouped tables take them. Prism gives
 * every group the same number of columns, so a smaller group is filled up with empty ones.
 */
export function wideCsv(experiment: Experiment, quantity: TrendQuantity): string {
  const { regions, pointsHours, groups, subjects, unit } = experiment;
  const summaries = summariseGroups(experiment, quantity);
  const members = groups.map(({ id }) => subjects.filter(({ group }) => group.id === id));
  const width = max(members, ({ length }) => length) ?? 0;
  const columns = members.flatMap((own) => range(width).map((nth) => own.at(nth)));
  const rows = regions.flatMap((region) =>
    pointsHours.map((hours) => {
      const values = summaries
        .filter((each) => each.region === region && each.hours === hours)
        .flatMap((each) => each.values);
      const belowLimit = values.filter(({ isBelowLimit }) => isBelowLimit).map(({ subject }) => subject.name);
      const cells = columns.map((subject) => values.find((each) => each.subject === subject)?.value);
      return [region.name, inUnit(hours, unit), ...cells, TREND_QUANTITIES[quantity], belowLimit.join(', ')];
    }),
  );
  const names = columns.map((subject) => subject && `${subject.group.name}: ${subject.name}`);
  return csvOf([['Region', unit.name, ...names, 'Quantity', 'Counted as half the detection limit'], ...rows]);
}

/** A row for each subject and region. Times are in hours. */
export function curvesCsv(experiment: Experiment): string {
  const rows = curvesOf(experiment).map(({ subject, region, decay, areaUgHours, areaInterval }) => {
    const halfLife = 'value' in decay ? [decay.value, ...decay.interval] : [null, null, null];
    const remark = 'reason' in decay ? decay.reason : decay.isPoorFit ? POOR_FIT_TEXT : '';
    return [
      subject.name,
      subject.group.name,
      region.name,
      ...halfLife,
      areaUgHours,
      areaInterval?.[0],
      areaInterval?.[1],
      remark,
    ];
  });
  const halfLife = ['half_life_hours', 'half_life_low', 'half_life_high'];
  return csvOf([
    ['subject', 'group', 'region', ...halfLife, 'area_ug_hours', 'area_low', 'area_high', 'warnings'],
    ...rows,
  ]);
}
