import { encode } from 'fast-png';
import { colourTable } from '../../core/display/colour-maps.ts';
import type { Size } from '../../core/display/drawing.ts';
import { clamp } from '../../core/numerics/statistics.ts';
import type { Pane } from '../blocks.ts';

/** Dots per point. Journals ask for 300 to the inch. */
const DENSITY = 300 / 72;

type Taps = readonly (readonly [index: number, weight: number])[];

/** For each dot along an axis, the pixels that make it. Pixels finer than the dots are averaged, so none is skipped. */
function tapsAlong(pixels: number, points: number, smooth: boolean): Taps[] {
  const factor = (points * DENSITY) / pixels;
  const dots = factor >= 0.5 ? pixels * Math.ceil(factor) : Math.ceil(points * DENSITY);
  const size = pixels / dots;
  return Array.from({ length: dots }, (_, dot): Taps => {
    const [start, end] = [dot * size, Math.min(pixels, (dot + 1) * size)];
    if (size > 1) {
      const covered = Array.from({ length: Math.ceil(end) - Math.floor(start) }, (__, nth) => Math.floor(start) + nth);
      return covered.map((index) => [index, (Math.min(end, index + 1) - Math.max(start, index)) / size]);
    }
    const centre = clamp((start + end) / 2 - 0.5, 0, pixels - 1);
    const [before, share] = [Math.floor(centre), centre % 1];
    if (!smooth || share === 0) return [[Math.round(centre), 1]];
    return [
      [before, 1 - share],
      [before + 1, share],
    ];
  });
}

function indexedPng(data: Uint8Array, width: number, colourMap: string): Buffer {
  const table = colourTable(colourMap);
  const palette = Array.from({ length: 256 }, (_, level) => [...table.subarray(3 * level, 3 * level + 3)]);
  return Buffer.from(encode({ data, width, height: data.length / width, channels: 1, depth: 8, palette }));
}

/** A pane's image through its window and colour map, fine enough for print at `size`. */
export function picturePng({ plane, window, colourMap }: Pane, size: Size, smooth: boolean): Buffer {
  const [rows, columns] = plane.shape;
  const [down, across] = [tapsAlong(rows, size.height, smooth), tapsAlong(columns, size.width, smooth)];
  const levels = new Uint8ClampedArray(down.length * across.length);
  const line = new Float64Array(columns);
  const gain = 255 / (window.high - window.low);
  down.forEach((rowTaps, row) => {
    line.fill(0);
    for (const [index, weight] of rowTaps) {
      for (let column = 0; column < columns; column++) line[column] += weight * plane.data[index * columns + column];
    }
    across.forEach((taps, column) => {
      let value = 0;
      for (const tap of taps) value += tap[1] * line[tap[0]];
      levels[row * across.length + column] = (value - window.low) * gain;
    });
  });
  return indexedPng(new Uint8Array(levels.buffer), across.length, colourMap);
}

export function colourBarPng(colourMap: string): Buffer {
  const levels = Uint8Array.from({ length: 256 }, (_, level) => level);
  return indexedPng(levels, 256, colourMap);
}
