import { pixelCount } from '../../image.ts';

/** Shrinks the axes of `wanted` by one factor until they fit the budget, but none below its `least` length. */
function withinBudget(wanted: readonly number[], least: readonly number[], pixels: number): number[] {
  for (let factor = 1; ; factor *= 0.97) {
    const shape = wanted.map((length, axis) => Math.max(Math.round(length * factor), Math.min(least[axis], length)));
    if (pixelCount(shape) <= pixels || shape.every((length, axis) => length <= least[axis])) return shape;
  }
}

/** A grid of about `pixels`, with axes as equal as the scan allows, for when nothing is known of the PSF. */
export function evenGrid(shape: readonly number[], pixels: number): number[] {
  let side = 256;
  while (pixelCount(shape.map((length) => Math.min(length, side))) > pixels) side--;
  return shape.map((length) => Math.min(length, side));
}

export interface Sampling {
  /** Working pixels per FWHM: what is wanted, and the least that the budget may leave. */
  readonly perFwhm: number;
  readonly leastPerFwhm: number;
  readonly pixels: number;
}

/** The shortest that binning makes an axis, however wide the PSF. */
const LEAST_LENGTH = 24;
/** Binning by less than this saves too little to pay for its blur. */
const LEAST_BINNING = 1.2;

/** A grid that samples a PSF of these widths well enough, and is never finer than the scan. */
export function gridFor(shape: readonly number[], fwhmPx: readonly number[], sampling: Sampling): number[] {
  const lengthsAt = (perFwhm: number): number[] =>
    shape.map((length, axis) => Math.min(Math.max(Math.ceil((length * perFwhm) / fwhmPx[axis]), LEAST_LENGTH), length));
  return withinBudget(lengthsAt(sampling.perFwhm), lengthsAt(sampling.leastPerFwhm), sampling.pixels).map(
    (length, axis) => (shape[axis] < LEAST_BINNING * length ? shape[axis] : length),
  );
}
