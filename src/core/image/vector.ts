/** A point or a direction in space. */
export type Vector = readonly number[];

export const add = (a: Vector, b: Vector): number[] => a.map((part, i) => part + b[i]);
export const subtract = (a: Vector, b: Vector): number[] => a.map((part, i) => part - b[i]);
export const times = (a: Vector, factor: number): number[] => a.map((part) => part * factor);
export const dotProduct = (a: Vector, b: Vector): number => a.reduce((sum, part, i) => sum + part * b[i], 0);
export const norm = (a: Vector): number => Math.hypot(...a);
export const unit = (a: Vector): number[] => times(a, 1 / norm(a));

export function crossProduct([a, b, c]: Vector, [d, e, f]: Vector): number[] {
  return [b * f - c * e, c * d - a * f, a * e - b * d];
}

export function centroid(points: readonly Vector[]): number[] {
  return times(points.reduce(add), 1 / points.length);
}

/** The axis along which a direction mostly runs. */
export function mainAxis(direction: Vector): number {
  const sizes = direction.map(Math.abs);
  return sizes.indexOf(Math.max(...sizes));
}
