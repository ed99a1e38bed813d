import { group, mean } from 'd3-array';
import type { RowGroup, TrendQuantity } from '../measure/iron/rows.ts';
import { holmCorrected, type WelchTest, welchTest } from '../numerics/inference.ts';
import { summarise, type Summary } from '../numerics/statistics.ts';
import { type Experiment, type ExperimentSubject, NO_GROUP_ID } from './experiment.ts';

/** One subject's value. The animal is the unit, so its repeated scans at one time are averaged. */
interface SubjectValue {
  readonly subject: ExperimentSubject;
  readonly value: number;
  readonly isBelowLimit: boolean;
}

/** One group's values for one region at one time point. */
export interface GroupSummary extends Summary {
  readonly group: RowGroup;
  readonly region: Experiment['regions'][number];
  readonly hours: number;
  readonly values: readonly SubjectValue[];
}

export interface Comparison extends WelchTest {
  readonly control: RowGroup;
  readonly group: RowGroup;
  /** It is corrected over all the comparisons of its family. */
  readonly pHolm: number;
}

export type GroupTest = Comparison & Pick<GroupSummary, 'region' | 'hours'>;

/** By region, time and group. */
export function summariseGroups(experiment: Experiment, quantity: TrendQuantity): GroupSummary[] {
  const { readings, regions, pointsHours, groups, subjects } = experiment;
  const counted = readings.filter((reading) => reading.counted[quantity] !== null);
  const indexed = group(
    counted,
    ({ regionId }) => regionId,
    ({ pointHours }) => pointHours,
    ({ subjectId }) => subjectId,
  );
  const valueOf = (regionId: string, hours: number, subject: ExperimentSubject): SubjectValue[] => {
    const own = indexed.get(regionId)?.get(hours)?.get(subject.id);
    if (!own) return [];
    const value = Number(mean(own, (reading) => reading.counted[quantity]));
    return [{ subject, value, isBelowLimit: own.some(({ isBelowLimit }) => isBelowLimit) }];
  };
  return regions.flatMap((region) =>
    pointsHours.flatMap((hours) =>
      groups.flatMap((each) => {
        const members = subjects.filter((subject) => subject.group.id === each.id);
        const values = members.flatMap((subject) => valueOf(region.id, hours, subject));
        return values.length > 0
          ? { group: each, region, hours, values, ...summarise(values.map(({ value }) => value)) }
          : [];
      }),
    ),
  );
}

export interface Sample {
  readonly group: RowGroup;
  readonly values: readonly Omit<SubjectValue, 'subject'>[];
}

/** Tests each group against the control. Where no value of either was detected, a test would compare only their limits. */
export function againstControl<T extends Sample>(samples: readonly T[]): (T & Omit<Comparison, 'pHolm'>)[] {
  const control = samples.find((sample) => sample.group.isControl);
  if (!control) return [];
  const numbersOf = ({ values }: Sample): number[] => values.map(({ value }) => value);
  return samples
    .filter((sample) => sample !== control && sample.group.id !== NO_GROUP_ID)
    .flatMap((sample) => {
      const isDetected = [...control.values, ...sample.values].some(({ isBelowLimit }) => !isBelowLimit);
      const test = isDetected && welchTest(numbersOf(control), numbersOf(sample));
      return test ? { ...sample, ...test, control: control.group } : [];
    });
}

export function withHolm<T extends { readonly p: number }>(family: readonly T[]): (T & { pHolm: number })[] {
  const corrected = holmCorrected(family.map(({ p }) => p));
  return family.map((test, nth) => ({ ...test, pHolm: corrected[nth] }));
}

/** Welch's test at each time, with Holm's correction over all the times and groups of a region. */
export function testGroups(summaries: readonly GroupSummary[]): GroupTest[] {
  return [...group(summaries, ({ region }) => region.id).values()].flatMap((ofRegion) =>
    withHolm([...group(ofRegion, ({ hours }) => hours).values()].flatMap(againstControl)),
  );
}
