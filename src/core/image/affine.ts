import { mat4 } from 'gl-matrix';
import { z } from 'zod';
import { crossProduct, dotProduct, norm, unit, type Vector } from './vector.ts';

/** A 4 × 4 matrix as rows, which takes [a, b, c, 1] to [x, y, z, 1]. */
export type Affine = number[][];

/** Beyond a kilometre, a place comes from a broken header. */
const FARTHEST_MM = 1e6;

/** From the step that each index makes, and the place of index zero. */
export function affineFrom(steps: readonly Vector[], origin: Vector): Affine {
  // Adding zero makes a negative zero positive.
  return [...origin.map((start, row) => [...steps.map((step) => step[row] + 0), start + 0]), [0, 0, 0, 1]];
}

export const IDENTITY = affineFrom(
  [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  [0, 0, 0],
);

const columnOf = (affine: Affine, column: number): number[] => affine.slice(0, 3).map((row) => row[column]);

export const stepsOf = (affine: Affine): number[][] => [0, 1, 2].map((column) => columnOf(affine, column));
export const originOf = (affine: Affine): number[] => columnOf(affine, 3);
export const translation = (by: Vector): Affine => affineFrom(stepsOf(IDENTITY), by);

export function transformDirection(affine: Affine, direction: Vector): number[] {
  return affine.slice(0, 3).map((row) => dotProduct(direction, row));
}

export function transformPoint(affine: Affine, point: Vector): number[] {
  return transformDirection(affine, [...point, 1]);
}

// gl-matrix lists a matrix column by column, and works in single precision unless it is given other arrays.
const toColumns = (affine: Affine): number[] => [0, 1, 2, 3].flatMap((column) => affine.map((row) => row[column]));
const fromColumns = (values: mat4): Affine =>
  [0, 1, 2, 3].map((row) => [0, 4, 8, 12].map((at) => values[at + row] + 0));

/** The last one is applied first. */
export function compose(...affines: readonly Affine[]): Affine {
  return affines.reduce((a, b) => fromColumns(mat4.multiply([], toColumns(a), toColumns(b))));
}

export function invert(affine: Affine): Affine {
  const inverse = mat4.invert([], toColumns(affine));
  if (!inverse) throw new RangeError('An affine that flattens space has no inverse.');
  return fromColumns(inverse);
}

/** The rotation of a unit quaternion [x, y, z, w]. */
export function rotationOf(quaternion: Vector): Affine {
  return fromColumns(mat4.fromQuat([], [...quaternion]));
}

/** The volume that the unit vectors along the steps span: 1 or −1 if they are at right angles, by their handedness. */
export function handednessOf(affine: Affine): number {
  const [a, b, c] = stepsOf(affine).map(unit);
  return dotProduct(a, crossProduct(b, c));
}

/** Whether it is finite and can be inverted. */
export function isUsable(affine: Affine): boolean {
  const isInRange = affine.flat().every((value) => Math.abs(value) <= FARTHEST_MM);
  return isInRange && stepsOf(affine).every((step) => norm(step) >= 1e-9) && Math.abs(handednessOf(affine)) > 0.01;
}

export const affineSchema = z.array(z.array(z.number()).length(4)).length(4).refine(isUsable, 'it cannot be inverted');
