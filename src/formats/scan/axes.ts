import { pixelCount, stridesOf } from '../../core/image/image.ts';
import type { Vector } from '../../core/image/vector.ts';
import type { Numbers } from '../io/bytes.ts';

/** One axis of an array as a file stores it. */
export interface Axis {
  readonly length: number;
  /** How far apart two neighbours are among the stored values. */
  readonly stride: number;
  /** A physical name, such as "x". */
  readonly name?: string;
  readonly stepMm?: number;
  /** From one stored value to the next, in LPS millimetres. */
  readonly stepLps?: Vector;
  /** The image shows it from its last value to its first. */
  readonly isReversed?: boolean;
  readonly isTime?: boolean;
  readonly isDrive?: boolean;
}

/** Axes for values stored with the last one fastest. */
export function rowMajor(axes: readonly Omit<Axis, 'stride'>[]): Axis[] {
  const strides = stridesOf(axes.map(({ length }) => length));
  return axes.map((axis, i) => ({ ...axis, stride: strides[i] }));
}

/** Axes for values stored with the first one fastest. */
export function columnMajor(axes: readonly Omit<Axis, 'stride'>[]): Axis[] {
  return rowMajor([...axes].reverse()).reverse();
}

/** Whether the values that `axes` span lie in the order of the image already. */
export function isRowMajor(axes: readonly Axis[]): boolean {
  const strides = stridesOf(axes.map(({ length }) => length));
  return axes.every(({ length, stride, isReversed }, i) => length === 1 || (stride === strides[i] && !isReversed));
}

/** One line of the image, along its last axis. */
interface Line {
  /** Where its first value lies among the stored ones. */
  readonly source: number;
  readonly stride: number;
  /** Where its first value lies in the image. */
  readonly target: number;
  readonly length: number;
}

/** Visits the lines that `axes` span, in row-major order. */
export function forEachLine(axes: readonly Axis[], start: number, visit: (line: Line) => void): void {
  let target = 0;
  const walk = (depth: number, first: number): void => {
    const { length, isReversed } = axes[depth];
    const stride = isReversed ? -axes[depth].stride : axes[depth].stride;
    const source = isReversed ? first - (length - 1) * stride : first;
    if (depth < axes.length - 1) {
      for (let i = 0; i < length; i++) walk(depth + 1, source + i * stride);
      return;
    }
    visit({ source, stride, target, length });
    target += length;
  };
  walk(0, start);
}

/** Copies the values that `axes` span into row-major order. */
export function gatherInto<T extends Numbers>(result: T, values: Numbers, axes: readonly Axis[], start = 0): T {
  forEachLine(axes, start, ({ source, stride, target, length }) => {
    for (let i = 0; i < length; i++) result[target + i] = values[source + i * stride];
  });
  return result;
}

export function gather(values: Numbers, axes: readonly Axis[], start = 0): Float32Array {
  return gatherInto(new Float32Array(pixelCount(axes.map(({ length }) => length))), values, axes, start);
}

/** Below a picometre or above a kilometre, a step is a placeholder or a broken header. */
export function isStep(stepMm: number | undefined): stepMm is number {
  return stepMm !== undefined && stepMm >= 1e-9 && stepMm <= 1e6;
}
