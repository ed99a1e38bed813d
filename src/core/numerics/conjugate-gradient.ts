import { dot } from './linear.ts';

/** The solution counts as reached once the residual has fallen to this share of the right-hand side. */
const TOLERANCE = 1e-3;

/** Solves A·x = b for a symmetric positive-definite A, by conjugate gradients (Hestenes and Stiefel, 1952). */
export function solveConjugateGradient(
  multiply: (x: Float32Array) => Float32Array,
  right: Float32Array,
  mostSteps: number,
): Float32Array {
  const solution = new Float32Array(right.length);
  const residual = right.slice();
  const direction = right.slice();
  let squares = dot(residual, residual);
  const enough = TOLERANCE ** 2 * squares;
  for (let step = 0; step < mostSteps && squares > enough; step++) {
    const product = multiply(direction);
    const length = squares / dot(direction, product);
    for (let i = 0; i < right.length; i++) {
      solution[i] += length * direction[i];
      residual[i] -= length * product[i];
    }
    const before = squares;
    squares = dot(residual, residual);
    for (let i = 0; i < right.length; i++) direction[i] = residual[i] + (squares / before) * direction[i];
  }
  return solution;
}
