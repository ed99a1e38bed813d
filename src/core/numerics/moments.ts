import { sum } from 'd3-array';
import { pixelCount, positionOf } from '../image/image.ts';

export interface Moments {
  readonly centre: number[];
  readonly covariance: number[][];
}

/** The centroid and the second moments of a set of pixels, each of which counts as a unit square or cube. */
export function momentsOf(pixels: readonly number[], shape: readonly number[]): Moments {
  const places = pixels.map((index) => positionOf(index, shape));
  const meanOf = (value: (place: number[]) => number): number => sum(places, value) / places.length;
  const centre = shape.map((_, axis) => meanOf((place) => place[axis]));
  const covariance = centre.map((a, i) =>
    centre.map((b, j) => meanOf((place) => (place[i] - a) * (place[j] - b)) + (i === j ? 1 / 12 : 0)),
  );
  return { centre, covariance };
}

/** Unit vectors: one of each pair of opposite directions, about 20° apart. */
export function directionsIn(dimensions: number): number[][] {
  const shape = new Array<number>(dimensions).fill(5);
  return Array.from({ length: pixelCount(shape) >> 1 }, (_, i) => positionOf(i, shape).map((step) => step - 2))
    .filter((steps) => steps.some((step) => Math.abs(step) === 2))
    .map((steps) => steps.map((step) => step / Math.hypot(...steps)));
}

/** The standard deviation of a region along a direction, in the unit of `steps`. */
export function extentAlong(direction: readonly number[], { covariance }: Moments, steps: readonly number[]): number {
  const scaled = direction.map((share, axis) => share * steps[axis]);
  return Math.sqrt(sum(covariance, (row, i) => sum(row, (entry, j) => entry * scaled[i] * scaled[j])));
}
