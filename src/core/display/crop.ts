import { z } from 'zod';
import type { Raster } from '../image/resample.ts';
import { clamp } from '../numerics/statistics.ts';

const sharesSchema = z.tuple([z.number().min(0).max(1), z.number().min(0).max(1)]);

/** A part of a plane. Its two corners are [down, across], as shares of the plane's height and width. */
export const cropSchema = z.object({ from: sharesSchema, to: sharesSchema });
export type Crop = z.infer<typeof cropSchema>;

/** Whole pixels of a plane. */
export interface PixelBox {
  readonly first: readonly number[];
  readonly shape: readonly number[];
}

/** Every pixel that a crop touches, and at least one. */
export function pixelBoxOf(crop: Crop | null, shape: readonly number[]): PixelBox {
  if (!crop) return { first: [0, 0], shape };
  const first = shape.map((length, axis) => clamp(Math.floor(crop.from[axis] * length), 0, length - 1));
  return { first, shape: shape.map((length, axis) => Math.max(1, Math.ceil(crop.to[axis] * length) - first[axis])) };
}

export function cutOut({ data, shape: [, columns] }: Raster, { first, shape }: PixelBox): Raster {
  const part = new Float32Array(shape[0] * shape[1]);
  for (let row = 0; row < shape[0]; row++) {
    const start = (first[0] + row) * columns + first[1];
    part.set(data.subarray(start, start + shape[1]), row * shape[1]);
  }
  return { data: part, shape };
}
