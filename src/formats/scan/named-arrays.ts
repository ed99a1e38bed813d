import { pixelCount } from '../../core/image/image.ts';
import type { Numbers } from '../io/bytes.ts';
import { type Choice, chooseArray } from './choice.ts';
import { type Axis, isStep } from './axes.ts';
import type { StoredScan } from './layout.ts';
import type { ReadContext } from './reader.ts';

/** MAT and NPZ files have no place for a spacing, so an export puts it beside the image under this name. */
export const SPACING_VARIABLE = 'spacingMm';

/** One of a container's arrays. Only the chosen one is ever decoded. */
export interface NamedArray extends Choice {
  load(notices: string[]): { values: Numbers; axes: Axis[] };
}

/**
 * Finds the frames of a bare array, whose axes are in NumPy's order: four axes are frames, slices, rows and columns.
 * A series of planes is told from a volume by a slice axis of length one.
 */
export function withFrames(axes: readonly Axis[], notices: string[]): Axis[] {
  const long = axes.filter(({ length }) => length > 1);
  const isSeriesOfPlanes = axes.length === 4 && long.length === 3 && axes[1].length === 1;
  if (long.length !== 4 && !isSeriesOfPlanes) return [...axes];
  notices.push(`The array has four axes, and was read as ${long[0].length} time frames.`);
  return axes.map((axis) => (axis === long[0] ? { ...axis, isTime: true } : axis));
}

function withSpacing(axes: readonly Axis[], spacing: NamedArray, notices: string[]): readonly Axis[] {
  const long = axes.filter(({ length, isTime }) => length > 1 && !isTime);
  const steps = [...spacing.load([]).values];
  if (steps.length !== Math.max(2, long.length) || !steps.every(isStep)) {
    notices.push(`"${SPACING_VARIABLE}" is not one length per axis of this image, and was left out.`);
    return axes;
  }
  const space = long.length === 1 ? [{ length: 1, stride: 0 }, ...long] : long;
  return [...axes.filter(({ isTime }) => isTime), ...space.map((axis, i) => ({ ...axis, stepMm: steps[i] }))];
}

export function readNamedArray(arrays: readonly NamedArray[], { variable, notices }: ReadContext): StoredScan {
  const spacing = arrays.find(({ name, shape }) => name === SPACING_VARIABLE && pixelCount(shape) <= 3);
  const images = arrays.filter((array) => array !== spacing);
  const chosen = chooseArray(images, variable, notices);
  const { values, axes } = chosen.load(notices);
  return { values, axes: spacing ? withSpacing(axes, spacing, notices) : axes, variable: chosen.name };
}
