import type { Size } from '../../core/display/drawing.ts';
import { paint } from '../../core/display/paint.ts';
import { windowLabels } from '../../core/display/window.ts';
import { resample } from '../../core/image/resample.ts';
import { withoutAlpha, writePng } from '../../formats/png/write.ts';
import type { Pane } from '../blocks.ts';

/** What journals ask for. */
const USUAL_DPI = 300;

/** How many dots so many pixels become. Unless pixels are finer than dots, each gets a whole number of them. */
function dotsFor(pixels: number, dots: number): number {
  return dots / pixels >= 0.5 ? pixels * Math.ceil(dots / pixels) : Math.ceil(dots);
}

/** A pane's image through its window and colour map, over its anatomy, fine enough for print at `size`. */
export function picturePng(
  { plane, window, colourMap, anatomy }: Pane,
  size: Size,
  smooth: boolean,
  dpi: number = USUAL_DPI,
): Uint8Array {
  const dots = [size.height, size.width].map((points, axis) => dotsFor(plane.shape[axis], (points * dpi) / 72));
  const under = anatomy && { ...anatomy, values: resample(anatomy.plane, dots) };
  return writePng(withoutAlpha(paint(resample(plane, dots, smooth), window, colourMap, under)), dots[1]);
}

/** From left to right. */
export function colourBarPng(colourMap: string): Uint8Array {
  const levels = Float32Array.from({ length: 256 }, (_, level) => level);
  return writePng(withoutAlpha(paint(levels, { low: 0, high: 255 }, colourMap)), 256);
}

export const barLabels = ({ plane, window }: Pane): [string, string] => windowLabels(window, plane);
