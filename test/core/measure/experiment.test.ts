import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { wideCsv } from '../../../src/core/experiment/csv.ts';
import { curvesOf } from '../../../src/core/experiment/curves.ts';
import { experimentOf, hasExperiment } from '../../../src/core/experiment/experiment.ts';
import { summariseGroups, testGroups } from '../../../src/core/experiment/groups.ts';
import { groupPlots } from '../../../src/core/experiment/plots.ts';
import { calibrate } from '../../../src/core/measure/iron/calibration.ts';
import { areaOf, decayOf } from '../../../src/core/measure/iron/half-life.ts';
import { trendPlot } from '../../../src/core/measure/iron/trend.ts';
import { withLumpsJoined } from '../../../src/core/measure/sources/segment.ts';
import { matchSources } from '../../../src/core/measure/sources/match-sources.ts';
import { holmCorrected, tQuantile95, welchTest } from '../../../src/core/numerics/inference.ts';
import { seededNormal } from '../../../src/core/numerics/random.ts';
import { python } from '../../formats/outside/python.ts';

/** A reading of one region. A negative value stands for a reading below that limit. */
function rowOf(subject, group, hours, value, changes = {}) {
  const isBelowLimit = value < 0;
  const iron = isBelowLimit ? -value / 2 : value;
  return {
    scan: `${subject} ${hours}`,
    scanName: `${subject} ${hours}`,
    subjectId: subject,
    subject,
    regionId: 'liver',
    region: 'Liver',
    group: group && { id: group, name: group, isControl: group === 'sham' },
    hours,
    day: Math.floor(hours / 24),
    timeBasis: 'given',
    frame: 0,
    isKeyFrame: true,
    seconds: null,
    signal: iron,
    isBelowLimit,
    ironUg: isBelowLimit ? null : iron,
    uncertaintyUg: isBelowLimit ? null : 0.03 * iron,
    counted: { iron, cells: null, percent: null, dose: null, signal: iron },
    warnings: [],
    ...changes,
  };
}

describe('statistics', () => {
  it.skipIf(!python)('agree with SciPy on seeded samples of every size and spread', () => {
    const normal = seededNormal(5);
    const sample = (count, mean, sd) => Array.from({ length: count }, () => mean + sd * normal());
    const cases = Array.from({ length: 60 }, (_, nth) => [
      sample(2 + (nth % 7), 0, 1),
      sample(2 + (nth % 11), nth / 4, 0.1 + (nth % 4)),
    ]);
    const script = `import json, sys
from scipy import stats
cases = json.load(sys.stdin)
print(json.dumps([[stats.ttest_ind(a, b, equal_var=False).pvalue, stats.t.ppf(0.975, nth + 1)] for nth, (a, b) in enumerate(cases)]))`;
    const theirs = JSON.parse(
      spawnSync(python, ['-c', script], { input: JSON.stringify(cases), encoding: 'utf8' }).stdout,
    );
    for (const [nth, [a, b]] of cases.entries()) {
      expect(welchTest(a, b).p / theirs[nth][0]).toBeCloseTo(1, 5);
      expect(tQuantile95(nth + 1) / theirs[nth][1]).toBeCloseTo(1, 5);
    }
  });

  it('correct a family as Holm does, and test nothing that has no scatter or one animal', () => {
    expect(holmCorrected([0.04, 0.01, 0.03, 0.005, 0.6])).toEqual(
      [0.09, 0.04, 0.09, 0.025, 0.6].map((p) => expect.closeTo(p, 12)),
    );
    expect([welchTest([1], [2, 3]), welchTest([1, 1], [2, 2])]).toEqual([null, null]);
  });

  it('weight a dilution line, so that its interval holds the slope and a stray largest standard does not decide it', () => {
    const normal = seededNormal(2);
    const lineOf = (signalOf, isDilutionSeries = true) =>
      calibrate({
        rule: 'fit',
        blankSd: 0.01,
        isDilutionSeries,
        standards: [0, 0, 0, 1, 1, 4, 4, 16, 64].map((ironUg, nth) => ({ ironUg, signal: signalOf(ironUg, nth) })),
      });
    const lines = Array.from({ length: 400 }, () =>
      lineOf((ironUg) => 2 * ironUg * (1 + 0.03 * normal()) + 0.01 * normal()),
    );
    expect(lines.filter(({ slopeInterval: [low, high] }) => low < 2 && high > 2).length / 400).toSatisfy(
      (share) => share > 0.92 && share < 0.98,
    );
    const stray = (ironUg, nth) => (ironUg === 64 ? 2.2 * ironUg : 2 * ironUg || 0.1 * nth);
    expect([lineOf(stray).slopePerUg, lineOf(stray, false).slopePerUg]).toEqual([
      expect.closeTo(2.034, 2),
      expect.closeTo(2.19, 2),
    ]);
    expect(lineOf(stray).detectionLimitUg).toBeCloseTo((3.3 * 0.1) / lineOf(stray).slopePerUg, 9);
  });
});

describe('a half-life', () => {
  const TIMES = [0, 10, 20, 45, 80, 120];
  const curveOf = (valueAt) =>
    TIMES.map((time) => ({ time, value: valueAt(time), sd: 0.03 * valueAt(time), isBelowLimit: false }));

  it('is that of an exponential from its peak on, and its interval holds the truth', () => {
    expect(decayOf(curveOf((time) => (time === 0 ? 1 : 9 * 2 ** (-time / 30)))).value).toBeCloseTo(30, 9);
    const normal = seededNormal(1);
    const fits = Array.from({ length: 300 }, () =>
      decayOf(curveOf((time) => 2 ** (-time / 30) * (1 + 0.08 * normal()))),
    );
    expect(fits.filter(({ interval }) => interval?.[0] < 30 && interval[1] > 30).length).toBeGreaterThan(270);
    expect(areaOf(curveOf((time) => 1 + time))).toBeCloseTo(120 + 120 ** 2 / 2, 9);
  });

  it('is not given for a curve that rises or stays level', () => {
    expect(decayOf(curveOf((time) => 1 + time))).toEqual({ reason: 'It does not decay.' });
    const normal = seededNormal(3);
    const fits = Array.from({ length: 300 }, () => decayOf(curveOf(() => 5 * (1 + 0.03 * normal()))));
    expect(fits.filter((fit) => 'value' in fit).length).toBeLessThan(9);
  });

  it('comes from the frames of a subject’s only scan', () => {
    const rows = [0, 600, 1200, 1800].map((seconds, frame) =>
      rowOf('M', null, 0, 2 ** (-seconds / 900), { frame, seconds, isKeyFrame: frame === 0 }),
    );
    expect(curvesOf(experimentOf(rows))[0].decay.value).toBeCloseTo(0.25, 9);
  });
});

describe('groups', () => {
  const VALUES = { sham: [10, 11, 12], low: [8, 9], high: [3, -1] };
  const rows = [0, 24].flatMap((hours) =>
    Object.entries(VALUES).flatMap(([group, values]) =>
      values.map((value, nth) => rowOf(`${group}${nth}`, group, hours, value)),
    ),
  );

  it('count each subject once, and are each tested against the control in one family', () => {
    const again = rowOf('sham0', 'sham', 0, 12, { scan: 'again' });
    const summaries = summariseGroups(experimentOf([...rows, again]), 'iron');
    expect(summaries.slice(0, 3).map(({ group, count, mean }) => [group.name, count, mean])).toEqual([
      ['sham', 3, 34 / 3],
      ['high', 2, 1.75],
      ['low', 2, 8.5],
    ]);
    const tests = testGroups(summaries);
    expect(tests.map(({ control, group }) => `${control.name} ${group.name}`)).toEqual([
      'sham high',
      'sham low',
      'sham high',
      'sham low',
    ]);
    expect(tests.map(({ pHolm }) => pHolm)).toEqual(holmCorrected(tests.map(({ p }) => p)));
  });

  it('keep a reading below the limit on its line, with a symbol, and name it in the CSV for Prism', () => {
    const [{ curves }] = groupPlots(experimentOf(rows), 'iron');
    expect(curves.flatMap(({ y, isBelowLimit }) => y.filter((_, nth) => isBelowLimit?.[nth]))).toEqual([0.5, 0.5]);
    expect(trendPlot([rowOf('M', null, 0, 4), rowOf('M', null, 5, -1)], 'iron').curves[0]).toMatchObject({
      y: [4, 0.5],
      isBelowLimit: [false, true],
    });
    expect(wideCsv(experimentOf(rows), 'iron').split('\r\n')[2]).toBe('Liver,24,10,11,12,3,0.5,,8,9,,Iron (µg),high1');
  });

  it('bring together the times of animals that were scanned one after another', () => {
    const pointsOf = (...courses) =>
      experimentOf(
        courses.flatMap((course, nth) =>
          course.map((hours) =>
            rowOf(`M${nth}`, 'sham', hours, 1, { timeBasis: 'first-scan', day: Math.round(hours / 24) }),
          ),
        ),
      ).pointsHours;
    expect(pointsOf([0, 20, 170], [0, 27, 165])).toEqual([0, 24, 168]);
    expect(pointsOf([0, 1, 1.1], [0, 1.02, 1.12])).toHaveLength(3);
  });

  it('are no part of a study of one phantom', () => {
    expect(hasExperiment({ rows: [rowOf('Phantom', null, 0, 1, { timeBasis: 'first-scan' })], tracers: [] })).toBe(
      false,
    );
  });
});

describe('marks', () => {
  const source = (at, signal) => ({ at, signal, radius: 1 });
  const liver = source([10, 10], 10);
  const graft = source([10, 20], 3);
  const follow = (marks, sources, changes = {}) =>
    matchSources({
      marks,
      earlier: [liver, graft],
      sources,
      tolerance: 3,
      knownShifts: [],
      taken: [],
      dimensions: 2,
      ...changes,
    }).places;

  it('find their sources under any shift of up to 8 mm, although those are 10 mm apart', () => {
    for (let turn = 0; turn < 6.3; turn += 0.3) {
      const moved = [liver, graft].map(({ at, signal }) =>
        source([at[0] + 8 * Math.sin(turn), at[1] + 8 * Math.cos(turn)], signal * (1 + turn / 9)),
      );
      expect(
        follow(
          [
            [10.5, 10],
            [10, 19],
          ],
          moved,
        ),
      ).toEqual(moved.map(({ at }) => at));
    }
  });

  it('move with the rest when their source has gone, and do not take an unmarked neighbour’s', () => {
    expect(follow([graft.at], [source([11, 15], 13)])).toEqual([[11, 25]]);
    expect(follow([graft.at], [])).toEqual([graft.at]);
  });

  it('do not hand a liver to the mark of a graft that has long gone, although the liver now lies there', () => {
    expect(follow([liver.at, [10, 24]], [source([10, 22], 10)], { earlier: [liver] })).toEqual([
      [10, 22],
      [10, 36],
    ]);
  });

  it('trust the user’s own mark above any match, and leave its source alone', () => {
    expect(follow([liver.at, graft.at], [liver, graft], { knownShifts: [[0, 10]], taken: [graft.at] })).toEqual([
      [10, 20],
      [10, 30],
    ]);
  });

  it('count all the lumps of one even source, but neither a brighter neighbour nor one beyond a valley', () => {
    const joined = (heights) => {
      const tracer = Float32Array.from(heights.flatMap((height) => Array(6).fill(height)));
      const part = (nth) => Array.from({ length: 6 }, (_, pixel) => 6 * nth + pixel);
      const found = { marked: [{ pixels: part(1) }], others: [part(heights.length - 2)] };
      return withLumpsJoined(found, tracer, { shape: [1, tracer.length], fwhmPx: [4, 4] }).marked[0].pixels.length;
    };
    expect([joined([0, 3, 4, 0]), joined([0, 1, 20, 0]), joined([0, 3, 0, 4, 0])]).toEqual([12, 6, 6]);
  });
});
