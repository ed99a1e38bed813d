import { max, range, sum } from 'd3-array';
import { quoted } from '../io/messages.ts';
import type { Line } from './lines.ts';

/** What people write beside a row or above a column that sums up the others. */
const SUMMARY_LABEL =
  /^((grand|column|row) )?(totals?|sums?|mean|average|avg|median|sd|std|st\.? ?dev|sem|min(imum)?|max(imum)?|Σ|∑)\.?:?$/i;

export const isSummaryLabel = (cell = ''): boolean => SUMMARY_LABEL.test(cell);

/** A total that was saved as it is shown may be off by this share of the largest one. */
const ROUNDING_SHARE = 2e-3;
/** A line may equal the sum or the mean of fewer different lines than these by chance. */
const FEWEST_TERMS = 3;

/** Whether the last of some lines, which are rows or columns, is the sum or the mean of the others at every place. */
function endsInSummary(lineCount: number, length: number, valueAt: (line: number, place: number) => number): boolean {
  const terms = range(lineCount - 1);
  const places = range(length);
  if (terms.length < FEWEST_TERMS || length < 2) return false;
  const sums = places.map((place) => sum(terms, (line) => valueAt(line, place)));
  const largest = max(sums, Math.abs) ?? 0;
  return [1, terms.length].some((divisor) => {
    const tolerance = (ROUNDING_SHARE * largest) / divisor;
    if (!places.every((place) => Math.abs(valueAt(lineCount - 1, place) - sums[place] / divisor) <= tolerance))
      return false;
    // Lines of zeros add nothing to a sum, and lines that are all alike are their own mean.
    const restsAt = (place: number): number => (divisor === 1 ? 0 : sums[place] / divisor);
    const counts = (line: number): boolean =>
      places.some((place) => Math.abs(valueAt(line, place) - restsAt(place)) > 10 * tolerance);
    return terms.filter(counts).length >= FEWEST_TERMS;
  });
}

/** An image without a last row or column that only sums up the others, as its header or its numbers show. */
export function withoutTotals(
  values: Float64Array,
  { rows, width, headers }: { rows: readonly Line[]; width: number; headers: readonly (readonly string[])[] },
  notices: string[],
): { values: Float64Array; shape: number[] } {
  let columnCount = width;
  while (columnCount > 1 && headers.some((cells) => isSummaryLabel(cells[columnCount - 1]))) {
    notices.push(
      `Left out the column ${quoted(headers.find((cells) => cells[columnCount - 1])?.[columnCount - 1] ?? '')}.`,
    );
    columnCount--;
  }
  let rowCount = rows.length;
  if (endsInSummary(rowCount, columnCount, (row, column) => values[row * width + column])) {
    notices.push(`Left out line ${rows[rowCount - 1].number}, which holds the sum or the mean of each column.`);
    rowCount--;
  }
  if (endsInSummary(columnCount, rowCount, (column, row) => values[row * width + column])) {
    notices.push('Left out the last column, which holds the sum or the mean of each row.');
    columnCount--;
  }
  const kept = values.subarray(0, rowCount * width);
  return {
    values: columnCount === width ? kept : kept.filter((_, cell) => cell % width < columnCount),
    shape: [rowCount, columnCount],
  };
}
