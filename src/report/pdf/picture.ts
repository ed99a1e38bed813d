import { encode } from 'fast-png';
import { paint } from '../../core/display/paint.ts';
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

function pngOf(data: Uint8ClampedArray, width: number): Buffer {
  // Without its alpha, the PDF takes the picture as it is compressed here.
  const rgb = data.filter((_, index) => index % 4 < 3);
  return Buffer.from(encode({ data: rgb, width, height: rgb.length / 3 / width, channels: 3, depth: 8 }));
}

/** A pane's image through its window and colour map, over its anatomy, fine enough for print at `size`. */
export function picturePng({ plane, window, colourMap, anatomy }: Pane, size: Size, smooth: boolean): Buffer {
  const dots = [dotsFor(plane.shape[0], size.height), dotsFor(plane.shape[1], size.width)];
  const under = anatomy && { ...anatomy, values: resample(anatomy.plane, dots) };
  return pngOf(paint(resample(plane, dots, smooth), window, colourMap, under), dots[1]);
}

export function colourBarPng(colourMap: string): Buffer {
  const levels = Float32Array.from({ length: 256 }, (_, level) => level);
  return pngOf(paint(levels, { low: 0, high: 255 }, colourMap), 256);
}
