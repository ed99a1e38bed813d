import { min, pairs, range } from 'd3-array';
import { formatValue } from '../../core/display/numbers.ts';
import { InputError } from '../../core/errors.ts';
import { formatShape, pixelCount } from '../../core/image/image.ts';
import { counted } from '../io/messages.ts';
import { rowMajor } from '../scan/axes.ts';
import { chooseArray } from '../scan/choice.ts';
import type { StoredScan } from '../scan/layout.ts';
import type { ReadContext } from '../scan/reader.ts';
import type { Table } from './table.ts';
import { unitIn } from './units.ts';

const COORDINATE_NAME = /^([xyz]|slice|row|column|col)(?:[\s_[(/]+[a-zµμ]+[\])]?)?$/i;
/** The names of the coordinates, from the image's slowest axis to its fastest. */
const AXIS_ORDER = ['slice', 'z', 'row', 'y', 'col', 'column', 'x'];
const MOST_COLUMNS = 8;
/** With no header to say so, fewer rows than these may lie on a grid by chance. */
const FEWEST_UNNAMED_ROWS = 9;
/** Coordinates are written with few decimals, so they may stray this far from their grid, in steps. */
const MAX_STRAY_STEPS = 0.1;

/** One column of a table as an axis of a grid. */
interface Coordinate {
  readonly column: number;
  readonly length: number;
  readonly step: number;
  /** Each row's index along the axis. */
  readonly indices: readonly number[];
}

/** A column whose values lie on even steps, or null. Values that differ only by rounding are the same. */
function coordinateOf(values: readonly number[], column: number): Coordinate | null {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const extent = sorted[sorted.length - 1] - sorted[0];
  if (extent === 0) return { column, length: 1, step: NaN, indices: values.map(() => 0) };
  const gaps = pairs(sorted, (a, b) => b - a).filter((gap) => gap > 1e-6 * extent);
  const smallest = min(gaps) ?? NaN;
  const stepCount = gaps.reduce((count, gap) => count + Math.round(gap / smallest), 0);
  const step = extent / stepCount;
  const places = values.map((value) => (value - sorted[0]) / step);
  const isEven = places.every((place) => Math.abs(place - Math.round(place)) <= MAX_STRAY_STEPS);
  return isEven ? { column, length: stepCount + 1, step, indices: places.map(Math.round) } : null;
}

const nameOf = (header: string): string | undefined => COORDINATE_NAME.exec(header)?.[1].toLowerCase();

/** The columns that the header calls coordinates, with that of the slowest axis first. A last column of z holds values. */
function namedColumns({ headers, width }: Table): number[] {
  const header = headers.findLast((cells) => cells.filter(nameOf).length > 1) ?? [];
  const named = range(width).filter((column) => nameOf(header[column] ?? ''));
  const rankOf = (column: number): number => AXIS_ORDER.indexOf(nameOf(header[column]) ?? '');
  const coordinates = named.length === width ? named.slice(0, -1) : named;
  const isEachOnce = new Set(coordinates.map(rankOf)).size === coordinates.length;
  return isEachOnce && coordinates.length <= 3 ? coordinates.sort((a, b) => rankOf(a) - rankOf(b)) : [];
}

function notAGrid(problem: string): InputError {
  return new InputError(`it is a list of points, but ${problem}. Save one row for each pixel of an even grid.`);
}

/**
 * Rows of x, y and value, or of x, y, z and value, as an image whose columns run along x. It is null for a table that is no
 * such list. One with no header is known by its first columns, which nearly fill a grid.
 */
export function asPointList(values: Float64Array, table: Table, { variable, notices }: ReadContext): StoredScan | null {
  const { width, headers, rows } = table;
  if (width < 3 || width > MOST_COLUMNS) return null;
  const named = namedColumns(table);
  const isNamed = named.length > 1;
  if (!isNamed && (width > 4 || rows.length < FEWEST_UNNAMED_ROWS)) return null;
  const columnOf = (column: number): number[] => rows.map((_, row) => values[row * width + column]);
  const gridOf = (columns: number[]): Coordinate[] | null => {
    const found = columns.flatMap((column) => coordinateOf(columnOf(column), column) ?? []);
    const fitsRows = pixelCount(found.map(({ length }) => length)) <= 2 * rows.length;
    const isPlane = found.filter(({ length }) => length > 1).length > (isNamed ? 0 : 1);
    return found.length === columns.length && fitsRows && isPlane ? found : null;
  };
  const axes = isNamed ? gridOf(named) : (gridOf(range(width - 1).reverse()) ?? gridOf([1, 0]));
  if (!axes && isNamed) throw notAGrid('they do not lie on a grid');
  if (!axes) return null;

  const shape = axes.map(({ length }) => length);
  const pixels = rows.map((_, row) => axes.reduce((pixel, { length, indices }) => pixel * length + indices[row], 0));
  const rowOfPixel = new Map(pixels.map((pixel, row) => [pixel, row]));
  if (!isNamed && rowOfPixel.size < 0.9 * rows.length) return null;
  const repeated = pixels.findIndex((pixel, row) => rowOfPixel.get(pixel) !== row);
  if (repeated >= 0) throw notAGrid(`the point on line ${rows[repeated].number} comes again later`);
  const missing = pixelCount(shape) - rows.length;
  if (missing > 0) throw notAGrid(`its grid of ${formatShape(shape)} lacks ${counted(missing, 'point')}`);

  const signals = range(width)
    .filter((column) => axes.every((axis) => axis.column !== column))
    .map((column) => ({ name: headers[0]?.[column] || `column${column + 1}`, shape, column }));
  const signal = signals.length === 1 ? signals[0] : chooseArray(signals, variable, []);
  const image = new Float64Array(rows.length);
  for (const [row, value] of columnOf(signal.column).entries()) image[pixels[row]] = value;
  const stepsMm = axes.map(({ column, step }) => {
    const unit = unitIn(headers, column);
    return unit?.unit === 'mm' ? Number((step * unit.factor).toPrecision(7)) : undefined;
  });
  const steps = axes.flatMap(({ step, length }) => (length > 1 ? formatValue(step) : [])).join(' × ');
  notices.push(
    `The table was read as a list of points${isNamed ? '' : ', with its first column running across the image'}.` +
      (stepsMm.some(Boolean)
        ? ''
        : ` Its steps, ${steps}, have no unit, so lengths are in pixels until you set the spacing.`),
  );
  return {
    values: image,
    axes: rowMajor(shape.map((length, axis) => ({ length, stepMm: stepsMm[axis] }))),
    variable: signals.length === 1 ? undefined : signal.name,
  };
}
