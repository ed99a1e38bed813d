/** Solves a small symmetric positive-definite system by elimination. An unknown that it does not determine is zero. */
export function solveSymmetric(matrix: readonly (readonly number[])[], right: readonly number[]): number[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  const determined = rows.map((row, i) => {
    if (!(row[i] > 1e-9 * matrix[i][i])) return false;
    for (const other of rows) {
      if (other === row) continue;
      const factor = other[i] / row[i];
      for (let j = 0; j < row.length; j++) other[j] -= factor * row[j];
    }
    return true;
  });
  return rows.map((row, i) => (determined[i] ? row[right.length] / row[i] : 0));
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
