import { min, pairs } from 'd3-array';
import { nthColour } from '../display/palette.ts';
import type { Curve, Plot } from '../display/plot.ts';
import { inUnit } from '../duration.ts';
import { BELOW_LIMIT_NOTE, TREND_QUANTITIES, type TrendQuantity } from '../measure/iron/rows.ts';
import { timeLabel } from '../measure/iron/trend.ts';
import type { Experiment } from './experiment.ts';
import { type GroupSummary, summariseGroups, testGroups } from './groups.ts';

/** At a time point, each group's mean and its subjects stand side by side, this share of the course apart. */
const OFFSET_SHARE = 0.016;
const STAR_LEVELS = [0.05, 0.01, 0.001];

function groupCurves(
  own: readonly GroupSummary[],
  colour: string,
  xOf: (hours: number) => number,
  aside: number,
): Curve[] {
  const counts = new Set(own.map(({ count }) => count));
  const countText = counts.size === 1 ? own[0].count : `${Math.min(...counts)} to ${Math.max(...counts)}`;
  const values = own.flatMap(({ hours, values: all }) => all.map((value) => ({ ...value, hours })));
  const isOneSubject = new Set(values.map(({ subject }) => subject)).size === 1;
  const means: Curve = {
    label: isOneSubject ? values[0].subject.name : `${own[0].group.name} (n = ${countText})`,
    colour,
    style: 'line-points',
    x: own.map(({ hours }) => xOf(hours)),
    y: own.map(({ mean }) => Number(mean)),
    isBelowLimit: own.map((summary) => summary.values.every(({ isBelowLimit }) => isBelowLimit)),
  };
  if (isOneSubject) return [means];
  const points: Curve = {
    colour,
    style: 'points',
    isMinor: true,
    x: values.map(({ hours }) => xOf(hours) + aside),
    y: values.map(({ value }) => value),
    isBelowLimit: values.map(({ isBelowLimit }) => isBelowLimit),
  };
  const bars = own.flatMap(({ hours, mean, sd }): Curve[] =>
    sd ? [{ colour, style: 'span', x: [xOf(hours), xOf(hours)], y: [Number(mean) - sd, Number(mean) + sd] }] : [],
  );
  return [means, points, ...bars];
}

/** For each region, each group's mean and SD through time, with every subject's point. */
export function groupPlots(experiment: Experiment, quantity: TrendQuantity): Plot[] {
  const { regions, groups, subjects, unit, pointsHours, readings } = experiment;
  const summaries = summariseGroups(experiment, quantity);
  const tests = testGroups(summaries);
  const span = pointsHours[pointsHours.length - 1] - pointsHours[0] || unit.hours;
  const smallestGap = min(pairs(pointsHours, (a, b) => b - a)) ?? span;
  const offset = subjects.length > 1 ? Math.min(OFFSET_SHARE * span, smallestGap / (3 * groups.length)) : 0;
  return regions.flatMap((region) => {
    const curves = groups.flatMap((group, nth) => {
      const own = summaries.filter((summary) => summary.region === region && summary.group === group);
      const xOf = (hours: number): number => inUnit(hours + offset * (2 * nth - groups.length + 0.5), unit);
      return own.length > 0 ? groupCurves(own, nthColour(nth), xOf, inUnit(offset, unit)) : [];
    });
    // With more groups, a star would not say which of them it is about.
    const starred =
      groups.length === 2 ? tests.filter((test) => test.region === region && test.pHolm < STAR_LEVELS[0]) : [];
    const stars = starred.map(({ hours, pHolm }) => ({
      x: inUnit(hours, unit),
      label: '*'.repeat(STAR_LEVELS.filter((level) => pHolm < level).length),
    }));
    const labels = { xLabel: timeLabel(unit.name, readings), yLabel: TREND_QUANTITIES[quantity] };
    return curves.length > 0
      ? {
          ...labels,
          title: region.name,
          xTicks: pointsHours.map((hours) => inUnit(hours, unit)),
          curves,
          stars,
          startsAtZero: true,
        }
      : [];
  });
}

/** What the symbols of these plots mean. */
export function groupPlotCaption({ subjects, groups }: Experiment, plots: readonly Plot[]): string {
  const has = (test: (curve: Curve) => boolean | undefined): boolean => plots.some(({ curves }) => curves.some(test));
  const sentences = [
    subjects.length > groups.length
      ? 'Lines join the means of the groups, error bars are one SD, and small dots are single subjects.'
      : '',
    has(({ isBelowLimit }) => isBelowLimit?.includes(true)) ? BELOW_LIMIT_NOTE : '',
    plots.some(({ stars }) => stars?.length)
      ? 'Stars mark p below 0.05, 0.01 and 0.001 in Welch’s test, after Holm’s correction over the region’s times.'
      : '',
  ];
  return sentences.filter(Boolean).join(' ');
}
