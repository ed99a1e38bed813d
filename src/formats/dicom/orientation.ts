/** Direction cosines are written with few decimals, and may differ in the last from slice to slice. */
const TOLERANCE = 0.01;

export function isSameOrientation(a: readonly number[] = [], b: readonly number[] = []): boolean {
  return a.length === b.length && !a.some((cosine, i) => Math.abs(cosine - b[i]) > TOLERANCE);
}
