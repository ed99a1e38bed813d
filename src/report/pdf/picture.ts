import { encode } from 'fast-png';
import { colourTable } from '../../core/display/colour-maps.ts';
import type { Size } from '../../core/display/drawing.ts';
import { resample } from '../../core/image/resample.ts';
import type { Pane } from '../blocks.ts';

/** Dots per point. Journals ask for 300 to the inch. */
const DENSITY = 300 / 72;

/** How many dots so many pixels become. Unless pixels are finer than dots, each gets a whole number of them. */
function dotsFor(pixels: number, points: number): number {
  const factor = (points * DENSITY) / pixels;
  return factor >= 0.5 ? pixels * Math.ceil(factor) : Math.ceil(points * DENSITY);
}

function indexedPng(data: Uint8Array, width: number, colourMap: string): Buffer {
  const table = colourTable(colourMap);
  const palette = Array.from({ length: 256 }, (_, level) => [...table.subarray(3 * level, 3 * level + 3)]);
  return Buffer.from(encode({ data, width, height: data.length / width, channels: 1, depth: 8, palette }));
}

/** A pane's image through its window and colour map, fine enough for print at `size`. */
export function picturePng({ plane, window, colourMap }: Pane, size: Size, smooth: boolean): Buffer {
  const dots = [dotsFor(plane.shape[0], size.height), dotsFor(plane.shape[1], size.width)];
  const gain = 255 / (window.high - window.low);
  const levels = new Uint8ClampedArray(resample(plane, dots, smooth).map((value) => (value - window.low) * gain));
  return indexedPng(new Uint8Array(levels.buffer), dots[1], colourMap);
}

export function colourBarPng(colourMap: string): Buffer {
  const levels = Uint8Array.from({ length: 256 }, (_, level) => level);
  return indexedPng(levels, 256, colourMap);
}
