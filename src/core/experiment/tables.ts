import { formatValue } from '../display/numbers.ts';
import { timeHeading } from '../duration.ts';
import { HALF_LIFE_NOTE, halfLifeCell, intervalCell, POOR_FIT_TEXT } from '../measure/iron/half-life-text.ts';
import { formatCells, ironCell } from '../measure/iron/region-text.ts';
import { BELOW_LIMIT_NOTE, TREND_QUANTITIES, type TrendQuantity } from '../measure/iron/rows.ts';
import {
  type Cell,
  EMPTY_CELL,
  numberCell,
  numberColumns,
  textColumns,
  type TextTable,
} from '../measure/text-table.ts';
import { CURVE_MEASURES, curvesOf, testCurves } from './curves.ts';
import type { Experiment } from './experiment.ts';
import { type Comparison, type GroupSummary, summariseGroups, testGroups } from './groups.ts';

const texts = (...words: string[]): Cell[] => words.map((text) => ({ text }));
const pCell = (p: number): Cell =>
  numberCell(p, () => (p < 1e-4 ? '< 0.0001' : p < 1e-3 ? p.toFixed(4) : p.toPrecision(2)));
const pCells = ({ p, pHolm }: Comparison): Cell[] => [pCell(p), pCell(pHolm)];

function meanCell({ mean, sd, values }: GroupSummary, quantity: TrendQuantity): Cell {
  const format = (value: number, digits: number): string =>
    quantity === 'cells' ? formatCells(value) : formatValue(value, digits);
  const belowCount = values.filter(({ isBelowLimit }) => isBelowLimit).length;
  const count = `n = ${values.length}${belowCount > 0 ? `, ${belowCount} below limit` : ''}`;
  return {
    text: `${format(Number(mean), 3)}${sd === null ? '' : ` ± ${format(sd, 2)}`} (${count})`,
    value: Number(mean),
    hint: values.map(({ subject, value }) => `${subject.name}: ${format(value, 3)}`).join('\n'),
  };
}

/** A row for each region, time and group. The row of a group that was tested has its p-values. */
export function groupTable(experiment: Experiment, quantity: TrendQuantity): TextTable {
  const summaries = summariseGroups(experiment, quantity);
  const tests = testGroups(summaries);
  const control = experiment.groups.find(({ isControl }) => isControl);
  const hasTests = control !== undefined && experiment.groups.length > 1;
  const rows = summaries.map((summary) => {
    const { region, hours, group } = summary;
    const test = tests.find((each) => each.region === region && each.hours === hours && each.group === group);
    const untested = group.isControl ? texts('', '') : [EMPTY_CELL, EMPTY_CELL];
    const names = texts(region.name, timeHeading(hours, experiment.unit), group.name);
    return { cells: [...names, meanCell(summary, quantity), ...(hasTests ? (test ? pCells(test) : untested) : [])] };
  });
  const testNotes = [
    `p is from Welch’s two-sided t-test against “${control?.name}”, and Holm’s correction is over all the tests of a region.`,
    'A test needs two subjects in each group, some scatter, and a reading above the limit.',
  ];
  return {
    title: `Groups: ${TREND_QUANTITIES[quantity]}`,
    columns: [
      ...textColumns('Region', 'Time', 'Group'),
      ...numberColumns('Mean ± SD', ...(hasTests ? ['p', 'p (Holm)'] : [])),
    ],
    rows,
    notes: [
      'n counts subjects.',
      ...(hasTests ? testNotes : []),
      ...(experiment.readings.some(({ isBelowLimit }) => isBelowLimit) ? [BELOW_LIMIT_NOTE] : []),
    ],
  };
}

export function curveTable(experiment: Experiment): TextTable {
  const curves = curvesOf(experiment);
  const { hours, symbol } = experiment.unit;
  const rows = curves.map(({ region, subject, decay, areaUgHours, areaInterval }) => ({
    cells: [
      ...texts(region.name, subject.name, subject.group.name),
      halfLifeCell(decay, hours),
      areaUgHours === null
        ? EMPTY_CELL
        : intervalCell(
            areaUgHours / hours,
            areaInterval?.map((end) => end / hours),
          ),
    ],
  }));
  return {
    title: 'Half-lives and areas',
    columns: [
      ...textColumns('Region', 'Subject', 'Group'),
      ...numberColumns(`Half-life (${symbol})`, `Area (µg × ${symbol})`),
    ],
    rows,
    notes: [
      HALF_LIFE_NOTE,
      'An area runs from the first reading to the last, by the trapezoidal rule. Its interval holds the readings’ uncertainty, and not what happened between them.',
      ...(curves.some(({ decay }) => 'isPoorFit' in decay && decay.isPoorFit) ? [`⚠ ${POOR_FIT_TEXT}`] : []),
    ],
  };
}

export function curveTestTable(experiment: Experiment): TextTable {
  return {
    title: 'Whole curves compared',
    columns: [...textColumns('Region', 'Measure', 'Groups'), ...numberColumns('p', 'p (Holm)')],
    rows: testCurves(curvesOf(experiment)).map((test) => ({
      cells: [
        ...texts(test.region.name, CURVE_MEASURES[test.measure], `${test.group.name} against ${test.control.name}`),
        ...pCells(test),
      ],
    })),
    notes: [
      'Welch’s test on one number for each subject, with Holm’s correction over the groups.',
      'Half-lives are compared only if every subject has one, and areas only if all span the same times.',
    ],
  };
}

/** A row for each scan of a subject, and a column for each region. */
export function readingTable({ subjects, readings, regions, unit }: Experiment): TextTable {
  const hasIron = readings.some(({ counted }) => counted.iron !== null);
  const rows = subjects.flatMap((subject) => {
    const own = readings.filter(({ subjectId }) => subjectId === subject.id);
    return [...new Map(own.map((reading) => [reading.scan, reading])).values()].map(
      ({ scan, scanName, courseHours }) => {
        const cells = regions.map(({ id }) => {
          const reading = own.find((each) => each.scan === scan && each.regionId === id);
          return !reading ? EMPTY_CELL : hasIron ? ironCell(reading) : numberCell(reading.signal);
        });
        const time = courseHours === null ? EMPTY_CELL : { text: timeHeading(courseHours, unit) };
        return { cells: [...texts(subject.name, subject.group.name), time, ...texts(scanName), ...cells] };
      },
    );
  });
  return {
    title: hasIron ? 'Iron in each scan (µg)' : 'Signal in each scan',
    columns: [...textColumns('Subject', 'Group', 'Time', 'Scan'), ...numberColumns(...regions.map(({ name }) => name))],
    rows,
    notes: hasIron
      ? ['± is one standard deviation, with the calibration’s. < marks a reading below its detection limit.']
      : [],
  };
}
