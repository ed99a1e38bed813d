type Matrix = readonly (readonly number[])[];

/** Gauss-Jordan elimination of a symmetric positive-definite matrix, with `rights` as further columns of each row. */
function eliminate(matrix: Matrix, rights: Matrix): (number[] | null)[] {
  const rows = matrix.map((row, i) => [...row, ...rights[i]]);
  const determined = rows.map((row, i) => {
    if (!(row[i] > 1e-9 * matrix[i][i])) return false;
    for (const other of rows) {
      const factor = other === row ? 0 : other[i] / row[i];
      for (let j = 0; j < row.length && factor !== 0; j++) other[j] -= factor * row[j];
    }
    return true;
  });
  return rows.map((row, i) => (determined[i] ? row.slice(rows.length).map((value) => value / row[i]) : null));
}

/** Solves normal equations. An unknown that they do not determine is zero. */
export function solveSymmetric(matrix: Matrix, right: readonly number[]): number[] {
  return eliminate(
    matrix,
    right.map((value) => [value]),
  ).map((row) => row?.[0] ?? 0);
}

/** The diagonal of a normal matrix's inverse: each unknown's variance for unit noise, or infinity if it is not determined. */
export function unitVariancesOf(matrix: Matrix): number[] {
  const identity = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  return eliminate(matrix, identity).map((row, i) => row?.[i] ?? Infinity);
}

export function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function difference(a: Float32Array, b: Float32Array): Float32Array {
  const result = new Float32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}

export function addScaled(target: Float32Array, factor: number, values: Float32Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

/** The weights with which some columns add up most nearly to a target, and what they leave of it. */
export function fitColumns(
  columns: readonly Float32Array[],
  target: Float32Array,
): { weights: number[]; residual: Float32Array } {
  const weights = solveSymmetric(
    columns.map((a) => columns.map((b) => dot(a, b))),
    columns.map((a) => dot(a, target)),
  );
  const residual = target.slice();
  columns.forEach((column, nth) => addScaled(residual, -weights[nth], column));
  return { weights, residual };
}
