import { pixelCount } from './image.ts';
import { hasLeftOut, isLeftOut } from './left-out.ts';
import type { Raster } from './resample.ts';

/** The unbroken lines of pixels that hold data, along one axis. Without a mask, each spans the whole image. */
export interface Lines {
  /** How far apart two neighbours on a line are in the data. */
  readonly stride: number;
  readonly starts: readonly number[];
  readonly lengths: readonly number[];
}

export function linesAlong({ data, shape }: Raster, axis: number): Lines {
  const stride = pixelCount(shape.slice(axis + 1));
  const length = shape[axis];
  const isMasked = hasLeftOut(data);
  const starts: number[] = [];
  const lengths: number[] = [];
  for (let line = 0; line < data.length / length; line++) {
    const origin = Math.floor(line / stride) * stride * length + (line % stride);
    for (let first = 0; first < length;) {
      let end = isMasked ? first : length;
      while (end < length && !isLeftOut(data[origin + end * stride])) end++;
      if (end > first) {
        starts.push(origin + first * stride);
        lengths.push(end - first);
      }
      first = end + 1;
    }
  }
  return { stride, starts, lengths };
}
