import { pairs, range } from 'd3-array';
import { formatValue } from '../../core/display/numbers.ts';
import { InputError } from '../../core/errors.ts';
import { quantileOf } from '../../core/numerics/statistics.ts';
import { checkShape } from '../io/limits.ts';
import { chooseArray } from '../scan/choice.ts';
import { rowMajor } from '../scan/axes.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import type { Table } from './table.ts';
import { unitIn } from './units.ts';
/** With fewer rows, two columns that rise may well be a picture. */
const FEWEST_ROWS = 5;
/** A header that names its positions may have up to this many signals beside them. */
const MOST_SIGNALS = 8;
/** Uneven positions are resampled to no more than this many times their number. */
const MOST_OVERSAMPLING = 32;
const UNNAMED_UNIT = 'a.u.';

/** Cubic Hermite interpolation, with each slope that of the parabola through three points. Lines would cut a peak's top. */
function interpolate(x: readonly number[], y: readonly number[], step: number, count: number): Float64Array {
  const secant = (i: number): number => (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
  const slopes = x.map((_, i) => {
    if (i === 0 || i === x.length - 1) return secant(Math.max(0, i - 1));
    // Beside a level stretch the curve stays level, so that a clipped top is still seen to be one.
    if (secant(i - 1) === 0 || secant(i) === 0) return 0;
    return (secant(i - 1) * (x[i + 1] - x[i]) + secant(i) * (x[i] - x[i - 1])) / (x[i + 1] - x[i - 1]);
  });
  let i = 0;
  return Float64Array.from({ length: count }, (_, nth) => {
    const at = x[0] + nth * step;
    while (i < x.length - 2 && x[i + 1] <= at) i++;
    const gap = x[i + 1] - x[i];
    const t = (at - x[i]) / gap;
    return (
      y[i] + t * t * (3 - 2 * t) * (y[i + 1] - y[i]) + gap * t * (1 - t) * ((1 - t) * slopes[i] - t * slopes[i + 1])
    );
  });
}

function evenlySpaced(
  x: readonly number[],
  y: readonly number[],
  notices: string[],
): { values: Float64Array; step: number } {
  const length = x[x.length - 1] - x[0];
  const meanStep = length / (x.length - 1);
  if (x.every((at, i) => Math.abs(at - x[0] - i * meanStep) < 0.02 * meanStep))
    return { values: Float64Array.from(y), step: meanStep };
  const gaps = Float64Array.from(pairs(x), ([from, to]) => to - from).sort();
  const count = Math.round(length / Math.max(quantileOf(gaps, 0.15), meanStep / MOST_OVERSAMPLING)) + 1;
  checkShape([count], 4, 'its length at even steps');
  const step = length / (count - 1);
  notices.push(`The positions are unevenly spaced, and were interpolated to steps of ${formatValue(step, 3)}.`);
  return { values: interpolate(x, y, step, count), step };
}

/** The first index at which values stop only rising or only falling, or −1. */
function firstTurn(x: readonly number[]): number {
  const direction = Math.sign(x[x.length - 1] - x[0]);
  return x.findIndex((at, i) => i > 0 && !(direction * (at - x[i - 1]) > 0));
}

/** A table of positions and signal as a profile. Null for a table that is an image. */
export function asProfile(
  values: Float64Array,
  { width, headers }: Table,
  { variable, notices }: ReadContext,
): StoredScan | null {
  const rows = values.length / width;
  const column = (index: number): number[] => Array.from({ length: rows }, (_, row) => values[row * width + index]);
  const isSwapped =
    width === 2 && !unitIn(headers, 0) && unitIn(headers, 1) && firstTurn(column(1)) < 0 && firstTurn(column(0)) > 0;
  const positionColumn = isSwapped ? 1 : 0;
  const named = unitIn(headers, positionColumn);
  if (rows < FEWEST_ROWS || width < 2 || width > (named ? MOST_SIGNALS + 1 : 2)) return null;
  const x = column(positionColumn);
  const turn = firstTurn(x);
  if (turn > 0 && !named) return null;
  const missing = x.findIndex(Number.isNaN);
  if (missing >= 0)
    throw new InputError(`row ${missing + 1} of the values has no position. Fill it in or delete the row.`);
  if (turn > 0)
    throw new InputError(
      `its positions repeat or turn back at row ${turn + 1} of the values. Save one sweep, with each position once.`,
    );
  const signals = range(width)
    .filter((index) => index !== positionColumn)
    .map((index) => ({
      name: headers[0]?.[index] || `column${index + 1}`,
      shape: [1, rows],
      index,
    }));
  const signal = width === 2 ? signals[0] : chooseArray(signals, variable, []);
  const positions = x.map((at) => at * (named?.factor ?? 1));
  const y = column(signal.index);
  if (x[rows - 1] < x[0]) for (const list of [positions, y]) list.reverse();
  const { values: even, step } = evenlySpaced(positions, y, notices);
  const unit = named?.unit ?? UNNAMED_UNIT;
  notices.push(
    `The table was read as a profile, with positions in ${named ? unit : `a unit that it does not name (${unit})`}.`,
  );
  const abscissa = { unit, start: positions[0], step: Number(step.toPrecision(12)) };
  const axes = rowMajor([{ length: even.length, stepMm: unit === 'mm' ? step : undefined }]);
  return { values: even, axes, abscissa, variable: width === 2 ? undefined : signal.name };
}
