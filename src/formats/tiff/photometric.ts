import type { Numbers } from '../io/bytes.ts';
import type { Axis } from '../scan/axes.ts';
import type { Page } from './pages.ts';

/** What a page's samples stand for. */
export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, cmyk: 5, yCbCr: 6 };

export const photometricOf = (page: Page): number => page.PhotometricInterpretation?.[0] ?? PHOTOMETRIC.blackIsZero;

/** Turns the first three inks into the red, green and blue that they leave, in place. `full` is the most of an ink. */
export function inksToLight(values: Numbers, { length, stride }: Axis, full: number): void {
  for (let start = 0; start < values.length; start += length * stride) {
    for (let pixel = start; pixel < start + stride; pixel++) {
      const white = 1 - values[pixel + 3 * stride] / full;
      for (let at = pixel; at < pixel + 3 * stride; at += stride) values[at] = Math.round((full - values[at]) * white);
    }
  }
}
