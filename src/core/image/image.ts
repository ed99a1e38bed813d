import { InputError } from '../errors.ts';
import type { Affine } from './affine.ts';

/** The names of a volume's axes where its file gives none. A 2D image has the last two. */
export const PLAIN_AXES: readonly string[] = ['slice', 'row', 'column'];

/** Where an image's pixels lie. Every list has one entry per axis, slowest axis first. */
export interface Grid {
  /** [rows, columns] or [slices, rows, columns]. */
  readonly shape: readonly number[];
  readonly axes: readonly string[];
  /** Index into `shape` of the axis along which the drive field swept. */
  readonly driveAxis: number;
  /** Null when unknown: lengths are then in pixels, never in assumed millimetres. */
  readonly spacingMm: readonly number[] | null;
  /** From [slice, row, column, 1] to DICOM's LPS millimetres, where the file gives a place. A 2-D image is slice 0. */
  readonly affineLps?: Affine;
  /** Neither the file nor the user has said which axis that is. */
  readonly isDriveAxisAssumed?: boolean;
  /** For a profile that was read from a table: its positions, in that table's unit. */
  readonly abscissa?: { readonly unit: string; readonly start: number; readonly step: number };
}

/** Values in row-major order. Nothing changes an image's data once it has been handed on. */
export interface Image extends Grid {
  readonly data: Float32Array;
}

export interface ImageStatistics {
  min: number;
  max: number;
  sum: number;
}

export function pixelCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

/** How far apart in `data` two neighbours along each axis are. */
export function stridesOf(shape: readonly number[]): number[] {
  return shape.map((_, axis) => pixelCount(shape.slice(axis + 1)));
}

/** A pixel's index along each axis, from its index in the data. */
export function positionOf(index: number, shape: readonly number[]): number[] {
  return stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);
}

export function indexOf(position: readonly number[], shape: readonly number[]): number {
  return position.reduce((index, at, axis) => index * shape[axis] + at, 0);
}

export function formatShape(shape: readonly number[]): string {
  return shape.join(' × ');
}

/** An image with neutral axis names, no spacing and the drive along its columns, unless `grid` says otherwise. */
export function createImage(data: Float32Array, shape: readonly number[], grid: Partial<Grid> = {}): Image {
  if (shape.length < 2 || shape.length > 3 || data.length !== pixelCount(shape)) {
    throw new RangeError(`${data.length} values do not make a 2-D or 3-D image of ${formatShape(shape)}.`);
  }
  return withData(
    {
      ...grid,
      shape,
      axes: grid.axes ?? PLAIN_AXES.slice(-shape.length),
      driveAxis: grid.driveAxis ?? shape.length - 1,
      spacingMm: grid.spacingMm ?? null,
    },
    data,
  );
}

export function gridOf({ shape, axes, driveAxis, spacingMm, affineLps, isDriveAxisAssumed, abscissa }: Grid): Grid {
  return {
    shape,
    axes,
    driveAxis,
    spacingMm,
    ...(affineLps && { affineLps }),
    ...(isDriveAxisAssumed && { isDriveAxisAssumed }),
    ...(abscissa && { abscissa }),
  };
}

/** Other values on the same grid. */
/** Whether a place, with one index for each axis, lies in a pixel of an image of this shape. */
export function isInside(at: readonly number[], shape: readonly number[]): boolean {
  return at.length === shape.length && at.every((index, axis) => index >= -0.5 && index < shape[axis] - 0.5);
}

export function withData(grid: Grid, data: Float32Array): Image {
  return { ...gridOf(grid), data };
}

export function statisticsOf(data: Float32Array): ImageStatistics {
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (value < min) min = value;
    if (value > max) max = value;
    sum += value;
  }
  return { min, max, sum };
}

/** Refuses a spacing that is not one positive length per axis. */
export function checkSpacing(spacingMm: readonly number[], shape: readonly number[]): void {
  if (spacingMm.length !== shape.length) {
    const order = shape.length === 3 ? 'slice, row, column' : 'row, column';
    throw new InputError(
      `the image is ${formatShape(shape)}, so its spacing needs ${shape.length} numbers (${order}), not ${spacingMm.length}.`,
    );
  }
  if (!spacingMm.every((step) => Number.isFinite(step) && step > 0)) {
    throw new InputError('a spacing must be above zero. Give each step in millimetres.');
  }
}

/** The axes that are long enough to show a width. */
export function measurableAxes(shape: readonly number[]): number[] {
  return [...shape.keys()].filter((axis) => shape[axis] >= 4);
}

export const isVolume = (shape: readonly number[]): boolean => measurableAxes(shape).length === 3;

/** mm, px, or the unit of a table's positions. */
export type LengthUnit = string;

export function unitOf(grid: Grid): LengthUnit {
  return grid.spacingMm ? 'mm' : (grid.abscissa?.unit ?? 'px');
}

/** A pixel's size along each axis, in the grid's unit. */
export function pixelSize(grid: Grid): readonly number[] {
  return grid.spacingMm ?? grid.shape.map(() => grid.abscissa?.step ?? 1);
}

/** The drive axis by name, marked if it was assumed. */
export function driveAxisText({ axes, driveAxis, isDriveAxisAssumed }: Grid): string {
  return axes[driveAxis] + (isDriveAxisAssumed ? ' (assumed)' : '');
}
