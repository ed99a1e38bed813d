import { measurableAxes, pixelCount, positionOf, statisticsOf, stridesOf } from '../../image/image.ts';
import { resample, type Raster } from '../../image/resample.ts';
import { psfFwhmPx } from '../function.ts';
import type { Estimate } from './joint-fit.ts';

const LEFT_ALONE = 'Auto only set its negative pixels to zero.';

/** Why a scan is not deconvolved, as the user is told. */
export const REASONS = {
  small: `The scan has too few pixels to show a PSF. ${LEFT_ALONE}`,
  empty: `Nothing in the scan stands out from its noise, so no PSF could be measured. ${LEFT_ALONE}`,
  sharp: `The scan is already sharp: no blur wider than a pixel or two was found. ${LEFT_ALONE}`,
  unexplained:
    'No Langevin or Gaussian PSF explains this scan. It may already be filtered or deconvolved, as back-projections ' +
    `and system-matrix reconstructions are. ${LEFT_ALONE}`,
  large: `The scan is too large for so narrow a PSF: crop it, or run it slice by slice. ${LEFT_ALONE}`,
} as const;

const SHARP_FWHM_PX = 1.5;
const SLIGHT_FWHM_PX = 4.5;

const LEAST_EVIDENCE = 10;
/** A fit fails if it leaves over this multiple of the noise, and also this share of the signal. */
const MISFIT_OVER_NOISE = 2;
const MISFIT_OVER_SIGNAL = 0.08;

/** The signal that a fit explains, all pixels taken together, in standard deviations of the noise. */
export function evidenceOf({ view, noise, signal, misfit }: Estimate): number {
  return Math.sqrt((signal ** 2 - misfit ** 2) * pixelCount(view.shape)) / noise;
}

/** Over how many pixels the positive values are spread: (Σx)²/Σx². */
function extentOf(values: Float32Array): number {
  let sum = 0;
  let squares = 0;
  for (const value of values) {
    if (value <= 0) continue;
    sum += value;
    squares += value * value;
  }
  return (sum * sum) / squares;
}

/** Whether the scan rises by much of its range from one pixel to the next, along every axis. */
function hasPixelSteps({ data, shape }: Raster): boolean {
  const { min, max } = statisticsOf(data);
  const strides = stridesOf(shape);
  return measurableAxes(shape).every((axis) =>
    data.some(
      (value, i) =>
        Math.abs(value - data[i + strides[axis]]) > 0.4 * (max - min) && positionOf(i, shape)[axis] < shape[axis] - 1,
    ),
  );
}

/** Null if the estimate is good enough to deconvolve with. */
export function reasonToRefrain(estimate: Estimate): string | null {
  const { model, view, tracer, noise, signal, misfit } = estimate;
  if (!(evidenceOf(estimate) > LEAST_EVIDENCE && extentOf(tracer.data) > 0)) return REASONS.empty;
  if (estimate.given) return null;
  const fwhmPx = psfFwhmPx(model);
  const widest = Math.max(...measurableAxes(view.shape).map((axis) => fwhmPx[axis]));
  // Noise hides whether a few pixels of Gaussian blur are there at all, and removing it would only amplify the noise.
  const isSlight = model.family === 'gaussian' && widest < SLIGHT_FWHM_PX && hasPixelSteps(view.part);
  if (widest < SHARP_FWHM_PX || isSlight) {
    return signal < 1.2 * noise ? REASONS.empty : REASONS.sharp;
  }
  const fails = misfit > MISFIT_OVER_NOISE * noise && misfit ** 2 - noise ** 2 > (MISFIT_OVER_SIGNAL * signal) ** 2;
  // Negative lobes can be mimicked by a floor of tracer with holes in it, but true deblurring never spreads tracer out.
  const spreads = extentOf(tracer.data) > 1.05 * extentOf(resample(view.part, view.shape));
  if (!fails && !spreads) return null;
  return hasPixelSteps(view.part) ? REASONS.sharp : REASONS.unexplained;
}
