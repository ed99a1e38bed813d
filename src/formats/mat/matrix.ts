import type { Numbers } from '../io/bytes.ts';
import { checkShape } from '../io/limits.ts';
import { damaged } from '../io/messages.ts';
import { type Axis, columnMajor } from '../scan/axes.ts';
import { withFrames } from '../scan/named-arrays.ts';

/** Structs and cells are searched this deep, and for this many arrays. */
export const DEEPEST_NESTING = 16;
export const MOST_ARRAYS = 5000;

/** MATLAB's A(row, column, slice, frame) keeps its rows and columns. */
export function matlabAxes(shape: readonly number[], notices: string[]): Axis[] {
  const all = columnMajor(shape.map((length) => ({ length })));
  const [row, column] = all.filter(({ length }) => length > 1);
  if (!column) return all;
  return withFrames([...all.filter((axis) => axis !== row && axis !== column).reverse(), row, column], notices);
}

/** A sparse matrix lists, column by column, the rows that hold a value. */
export function denseMatrix(shape: readonly number[], rows: Numbers, columnStarts: Numbers, values: Numbers): Numbers {
  const dense = new Float64Array(checkShape(shape, 8));
  const [rowCount, columnCount] = shape;
  for (let column = 0; column < columnCount; column++) {
    const start = columnStarts[column];
    const end = columnStarts[column + 1];
    if (!(start >= 0 && start <= end && end <= values.length)) throw damaged('a sparse matrix is inconsistent');
    for (let i = start; i < end; i++) {
      if (!(rows[i] >= 0 && rows[i] < rowCount)) throw damaged('a sparse matrix is inconsistent');
      dense[column * rowCount + rows[i]] = values[i];
    }
  }
  return dense;
}

/** As one would write it in MATLAB: scan.image, runs(2).image. */
export function fieldName(parent: string, field: string, index: number, count: number): string {
  return `${parent}${count > 1 ? `(${index + 1})` : ''}.${field}`;
}
