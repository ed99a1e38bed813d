import { sort } from 'd3-array';
import { curvesOf, testCurves } from '../../../core/experiment/curves.ts';
import { type Experiment, NO_GROUP_ID } from '../../../core/experiment/experiment.ts';
import { summariseGroups, testGroups } from '../../../core/experiment/groups.ts';
import { curveTable, curveTestTable, groupTable, readingTable } from '../../../core/experiment/tables.ts';
import { levelsOf, levelTable, type Tracer, tracerTable } from '../../../core/experiment/tracers.ts';
import type { RowGroup, TrendQuantity } from '../../../core/measure/iron/rows.ts';
import { ironJson } from '../../iron-output.ts';
import { tableText } from '../../table-text.ts';

const groupName = ({ id, name }: RowGroup): string | null => (id === NO_GROUP_ID ? null : name);

function calibrationJson(tracer: Tracer): object {
  const { line, peakPerUg, fwhmMm, fwhmAcrossMm } = tracer;
  const { slopePerUg, slopeInterval = null, rSquared, detectionLimitUg } = line;
  return {
    tracer: line.tracer || null,
    slopePerUg,
    slopeInterval,
    peakPerUg,
    fwhmMm,
    fwhmAcrossMm,
    rSquared,
    detectionLimitUg,
    levels: levelsOf(tracer),
  };
}

/** All of an experiment's numbers, in micrograms and hours. */
export function experimentJson(experiment: Experiment, tracers: readonly Tracer[]): object {
  const summaries = summariseGroups(experiment, 'iron');
  const curves = curvesOf(experiment);
  return {
    calibrations: tracers.map(calibrationJson),
    rows: sort(experiment.readings, ({ courseHours }) => courseHours).map((row) => ({
      file: row.scanName,
      subject: row.subject || null,
      group: row.group?.name ?? null,
      hours: row.courseHours,
      region: row.region,
      at: row.at,
      ...ironJson(row),
      percentOfDose: row.percentOfDose,
      warnings: row.warnings,
    })),
    groups: summaries.map(({ group, region, hours, count, mean, sd, values }) => ({
      group: groupName(group),
      region: region.name,
      hours,
      n: count,
      meanUg: mean,
      sdUg: sd,
      nBelowLimit: values.filter(({ isBelowLimit }) => isBelowLimit).length,
    })),
    tests: testGroups(summaries).map(({ region, hours, control, group, p, pHolm }) => ({
      region: region.name,
      hours,
      groups: [control.name, group.name],
      p,
      pHolm,
    })),
    curves: curves.map(({ subject, region, decay, areaUgHours, areaInterval }) => ({
      subject: subject.id === null ? null : subject.name,
      region: region.name,
      halfLifeHours: 'value' in decay ? decay.value : null,
      interval: 'value' in decay ? decay.interval : null,
      reason: 'reason' in decay ? decay.reason : null,
      areaUgHours,
      areaInterval,
    })),
    curveTests: testCurves(curves).map(({ region, measure, control, group, p, pHolm }) => ({
      region: region.name,
      measure,
      groups: [control.name, group.name],
      p,
      pHolm,
    })),
  };
}

export function printExperiment(experiment: Experiment, tracers: readonly Tracer[], quantity: TrendQuantity): void {
  const ofGroups = experiment.subjects.length > 1 ? [groupTable(experiment, quantity), curveTestTable(experiment)] : [];
  const tables = [
    tracerTable(tracers),
    levelTable(tracers),
    readingTable(experiment),
    ...ofGroups,
    curveTable(experiment),
  ];
  process.stdout.write(
    tables
      .filter(({ rows }) => rows.length > 0)
      .map(tableText)
      .join('\n'),
  );
}
