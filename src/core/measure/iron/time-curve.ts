import { greatest, group } from 'd3-array';
import type { Plot } from '../../display/plot.ts';
import { EMPTY_CELL, numberCell, numberColumns, textColumns, type TextTable } from '../text-table.ts';
import { areaOf, decayOf } from './half-life.ts';
import { HALF_LIFE_NOTE, halfLifeCell } from './half-life-text.ts';
import { byRegion, curvePointOf, type IronRow } from './rows.ts';
import { curvesPlot } from './trend.ts';

const timeOf = ({ seconds, frame }: IronRow): number => seconds ?? frame;
/** Iron where every frame that was measured has it or is below the limit, and otherwise the signal. */
export const curveQuantity = (rows: readonly IronRow[]): 'iron' | 'signal' =>
  rows.some(({ signal }) => signal !== null) &&
  rows.every(({ signal, ironUg, isBelowLimit }) => signal === null || ironUg !== null || isBelowLimit)
    ? 'iron'
    : 'signal';
/** Most frames before a bolus hold no iron, so a frame below the limit counts as zero. */
export const withZeros = (rows: readonly IronRow[]): IronRow[] =>
  rows.map((row) => (row.isBelowLimit ? { ...row, counted: { ...row.counted, iron: 0 } } : row));

/** For the frames of one scan. */
export function timeCurvePlot(rows: readonly IronRow[]): Plot {
  return curvesPlot(withZeros(rows), curveQuantity(rows), rows[0].seconds === null ? 'Frame' : 'Time (s)', timeOf);
}

/** Says in how many frames a region has no value, and why. */
function missingFramesNotes(rows: readonly IronRow[]): string[] {
  const missing = rows.filter(({ signal }) => signal === null);
  if (missing.length === 0) return [];
  const frameCount = (some: readonly IronRow[]): number => new Set(some.map(({ frame }) => frame)).size;
  const reasons = missing.flatMap(({ warnings }) => warnings.filter(({ kind }) => kind === 'not-measured'));
  return [
    `${frameCount(missing)} of ${frameCount(rows)} frames lack a value, so a curve is not whole and has no peak or area.`,
    ...new Set(reasons.map(({ message }) => message)),
  ];
}

/** Each region's peak, the time of its highest frame, the area under its curve, and its half-life. */
export function timeCurveTable(rows: readonly IronRow[]): TextTable {
  const quantity = curveQuantity(rows);
  const time = rows[0].seconds === null ? 'frames' : 's';
  const unit = quantity === 'iron' ? 'µg' : 'signal';
  const valueOf = (row: IronRow): number => row.counted[quantity] ?? NaN;
  return {
    title: 'Time curves',
    columns: [
      ...textColumns('Region'),
      ...numberColumns(`Peak (${unit})`, `Time to peak (${time})`, `Area (${unit} × ${time})`, `Half-life (${time})`),
    ],
    rows: byRegion(withZeros(rows)).map(([name, own]) => {
      const peak = greatest(own, valueOf);
      const points = own.map((row) => curvePointOf(row, quantity, timeOf(row)));
      const isWhole = peak && own.every((row) => Number.isFinite(valueOf(row)));
      return {
        cells: [
          { text: name },
          ...(isWhole
            ? [
                ...[valueOf(peak), timeOf(peak), areaOf(points)].map((value) => numberCell(value)),
                halfLifeCell(decayOf(points)),
              ]
            : [EMPTY_CELL, EMPTY_CELL, EMPTY_CELL, EMPTY_CELL]),
        ],
      };
    }),
    notes: [
      'Time counts from the first frame.',
      HALF_LIFE_NOTE,
      ...missingFramesNotes(rows),
      ...(rows.some(({ isBelowLimit }) => isBelowLimit) ? ['Frames below the detection limit count as zero.'] : []),
    ],
  };
}

/** The rows of each scan that has more than one frame. */
export function timeSeriesOf(rows: readonly IronRow[]): IronRow[][] {
  return [...group(rows, ({ scan }) => scan).values()].filter((own) => own.some(({ frame }) => frame > 0));
}
