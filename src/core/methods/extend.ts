import { asVolume, fastSize } from '../engine/sizes.ts';
import { withMaskFilled } from '../image/fill.ts';
import { pixelCount } from '../image/image.ts';
import { normalCdf } from '../numerics/normal.ts';

// The extended image is periodic, with the field of view (FOV) at its origin and the margin before the FOV wrapped round
// to the far end. That is a mere shift of the usual picture, and lets the engine treat the FOV as zero-padded.

/** The weight of a pixel at `position` along an axis whose FOV is 0 to length − 1. */
export type Taper = (position: number, length: number) => number;

const marginOf = (length: number): number => length >> 1;

/** cos² from one at the FOV's border to zero past the margin. It leaves the FOV untouched. */
export const cosineTaper: Taper = (position, length) => {
  const outside = Math.max(0, -position, position - (length - 1));
  return Math.cos(((Math.PI / 2) * outside) / (marginOf(length) + 1)) ** 2;
};

/** Keeps the FOV, and leaves the margin empty. */
export const noMargin: Taper = (position, length) => Number(position >= 0 && position < length);

/** The paper's mask: the FOV convolved with a Gaussian whose σ is a tenth of it. It halves the FOV's border. */
export const gaussianTaper: Taper = (position, length) => {
  const sigma = length / 10;
  return normalCdf((position + 0.5) / sigma) - normalCdf((position + 0.5 - length) / sigma);
};

export function extendedShape(shape: readonly number[]): number[] {
  return shape.map((length) => fastSize(length + 2 * marginOf(length)));
}

/** For each index along an extended axis, the FOV's nearest index and the taper's weight. */
interface AxisMap {
  readonly source: Int32Array;
  readonly weight: Float64Array;
}

function mapAxis(length: number, extended: number, taper: Taper): AxisMap {
  const source = new Int32Array(extended);
  const weight = new Float64Array(extended);
  for (let position = -marginOf(length); position < length + marginOf(length); position++) {
    const index = (position + extended) % extended;
    source[index] = Math.min(Math.max(position, 0), length - 1);
    weight[index] = taper(position, length);
  }
  return { source, weight };
}

function extendRow(values: Float32Array, { source, weight }: AxisMap, rowWeight: number, target: Float32Array): void {
  for (let j = 0; j < source.length; j++) target[j] = values[source[j]] * rowWeight * weight[j];
}

/** Fills any mask in, replicates the border by ⌊n/2⌋ on each side, tapers, and fills `target` (of the extended shape) up with zeros. */
export function extend(
  values: Float32Array,
  shape: readonly number[],
  taper: Taper,
  target: Float32Array,
): Float32Array {
  const [, rows, columns] = asVolume(shape);
  const filled = withMaskFilled({ data: values, shape });
  const extended = asVolume(extendedShape(shape));
  const [slice, row, column] = asVolume(shape).map((length, axis) => mapAxis(length, extended[axis], taper));
  for (let k = 0; k < extended[0]; k++) {
    for (let i = 0; i < extended[1]; i++) {
      const source = filled.subarray((slice.source[k] * rows + row.source[i]) * columns);
      extendRow(source, column, slice.weight[k] * row.weight[i], target.subarray((k * extended[1] + i) * extended[2]));
    }
  }
  return target;
}

/** A copy of the first `shape` pixels of a larger array. */
export function crop(values: Float32Array, from: readonly number[], shape: readonly number[]): Float32Array {
  const [slices, rows, columns] = asVolume(shape);
  const [, fromRows, fromColumns] = asVolume(from);
  const cropped = new Float32Array(pixelCount(shape));
  for (let k = 0; k < slices; k++) {
    for (let i = 0; i < rows; i++) {
      const start = (k * fromRows + i) * fromColumns;
      cropped.set(values.subarray(start, start + columns), (k * rows + i) * columns);
    }
  }
  return cropped;
}
