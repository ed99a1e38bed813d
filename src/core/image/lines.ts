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

/** Lines of one length whose starts are `step` apart. */
export interface Bundle {
  readonly start: number;
  readonly length: number;
  count: number;
  step: number;
}

/** More lines than this, each in a part of memory of its own, would push one another out of the cache. */
const MAX_SEPARATE_LINES = 8;

/** The lines in bundles. A recurrence is several times as fast when it takes a step on every line of a bundle in turn. */
export function bundlesOf({ starts, lengths }: Lines): Bundle[] {
  const bundles: Bundle[] = [];
  starts.forEach((start, line) => {
    const last = bundles.at(-1);
    const step = last && (start - last.start) / last.count;
    const hasRoom = last && (step === 1 || last.count < MAX_SEPARATE_LINES);
    if (step && hasRoom && last.length === lengths[line] && (last.count === 1 || step === last.step)) {
      last.step = step;
      last.count++;
    } else bundles.push({ start, length: lengths[line], count: 1, step: 1 });
  });
  return bundles;
}
