import { min } from 'd3-array';
import { createImageCache } from '../../image/cache.ts';
import { statisticsOf, type Image } from '../../image/image.ts';
import { isLeftOut } from '../../image/left-out.ts';
import { noiseAlongLine, type LineNoise } from '../../noise/along-line.ts';
import { clamp } from '../../numerics/statistics.ts';
import type { Baseline } from '../../study/analysis-settings.ts';
import { lineLength, stretchInside, type Line } from './line.ts';

/** An image's values along the part of a line that lies inside it. */
export interface Profile {
  /** Distances from the line's start, in the image's unit. They are `step` apart, but for the first and the last. */
  readonly positions: Float64Array;
  readonly values: Float64Array;
  readonly step: number;
  /** Samples per pixel of the axis along which the line crosses most pixels. */
  readonly samplesPerPixel: number;
  /** In the pixels that it passes. */
  readonly noise: LineNoise;
  /** The share of the white noise's variance that is left after interpolating between lines of pixels. */
  readonly whiteShare: number;
  /** The plane's largest value, at which a saturated peak is cut off. */
  readonly ceiling: number;
  /** The indices of the samples that touch a pixel which was left out. */
  readonly leftOut: ReadonlySet<number>;
}

/** The mean of f² + (1 − f)² over every place f between two pixels. */
const SLANTED_WHITE_SHARE = 2 / 3;

/** Bilinear. The outer half of a border pixel has that pixel's value. */
export function valueAt({ data, shape }: Image, row: number, column: number): number {
  const rows = shape[0];
  const columns = shape[1];
  const y = clamp(row, 0, rows - 1);
  const x = clamp(column, 0, columns - 1);
  const top = Math.floor(y);
  const left = Math.floor(x);
  const index = top * columns + left;
  const right = left < columns - 1 ? 1 : 0;
  const below = top < rows - 1 ? columns : 0;
  const upper = data[index] + (x - left) * (data[index + right] - data[index]);
  const lower = data[index + below] + (x - left) * (data[index + below + right] - data[index + below]);
  return upper + (y - top) * (lower - upper);
}

function touchesLeftOut({ data, shape }: Image, row: number, column: number): boolean {
  const y = clamp(row, 0, shape[0] - 1);
  const x = clamp(column, 0, shape[1] - 1);
  const at = (top: number): boolean =>
    isLeftOut(data[top * shape[1] + Math.floor(x)]) || isLeftOut(data[top * shape[1] + Math.ceil(x)]);
  return at(Math.floor(y)) || at(Math.ceil(y));
}

const cachedMax = createImageCache<number>();

/**
 * Samples at both ends and on every pixel centre between them, wherever the ends lie, so that dragging an end along the
 * line changes no height and no width. A slanted line is sampled twice as finely. The noise is that of `original`, where
 * the plane is a resample of it.
 */
export function sampleProfile(plane: Image, line: Line, original: Image = plane): Profile {
  const { from, to } = line;
  const travel = [to[0] - from[0], to[1] - from[1]];
  const main = Math.abs(travel[0]) > Math.abs(travel[1]) ? 0 : 1;
  const samplesPerPixel = Math.abs(travel[1 - main]) < 1e-9 ? 1 : 2;
  const inside = stretchInside(plane, line, 0.5);
  const enter = Math.max(0, inside[0]);
  const leave = Math.min(1, inside[1]);
  const length = lineLength(plane, line);
  if (length === 0 || !(enter < leave)) {
    const empty = new Float64Array(0);
    return {
      positions: empty,
      values: empty,
      step: 1,
      samplesPerPixel,
      noise: [],
      whiteShare: 1,
      ceiling: 0,
      leftOut: new Set(),
    };
  }
  const samples = Math.abs(travel[main]) * samplesPerPixel;
  const origin = Math.sign(travel[main]) * from[main] * samplesPerPixel;
  const first = Math.floor(origin + enter * samples + 1e-6);
  const count = Math.max(2, Math.ceil(origin + leave * samples - 1e-6) - first + 1);
  const positions = new Float64Array(count);
  const values = new Float64Array(count);
  const step = length / samples;
  const [rowStep, columnStep] = travel.map((pixels) => pixels / samples);
  const leftOut = new Set<number>();
  for (let i = 0; i < count; i++) {
    const steps = i === 0 ? enter * samples : i === count - 1 ? leave * samples : first + i - origin;
    positions[i] = steps * step;
    const row = from[0] + steps * rowStep;
    const column = from[1] + steps * columnStep;
    values[i] = valueAt(plane, row, column);
    if (touchesLeftOut(plane, row, column)) leftOut.add(i);
  }
  const between = clamp(from[1 - main], 0, plane.shape[1 - main] - 1) % 1;
  return {
    positions,
    values,
    step,
    samplesPerPixel,
    leftOut,
    ceiling: cachedMax(original, '', () => statisticsOf(original.data).max),
    noise: noiseAlongLine(original, [rowStep, columnStep].map(Math.abs)),
    whiteShare: samplesPerPixel === 1 ? between ** 2 + (1 - between) ** 2 : SLANTED_WHITE_SHARE,
  };
}

/** The position of a sample's index, which may be fractional. */
export function positionAt({ positions }: Profile, index: number): number {
  const before = clamp(Math.floor(index), 0, positions.length - 2);
  return positions[before] + (index - before) * (positions[before + 1] - positions[before]);
}

/** The sample nearest to a position. */
export function indexAt({ positions, step }: Profile, position: number): number {
  return clamp(Math.round((position - positions[1]) / step) + 1, 0, positions.length - 1);
}

export function baselineValueOf({ values, leftOut }: Profile, baseline: Baseline): number {
  return baseline === 'zero' ? 0 : (min(values.filter((_, index) => !leftOut.has(index))) ?? 0);
}
