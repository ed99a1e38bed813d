import { sum } from 'd3-array';
import { measurableAxes, positionOf } from '../../image/image.ts';
import { gaussianSmooth } from '../../numerics/smoothing.ts';
import { findBasins } from '../../numerics/watershed.ts';
import type { Tracer } from './prior.ts';

/** Sources are outlined on the tracer smoothed by this share of the PSF's FWHM. */
const SMOOTHING_PER_FWHM = 0.1;
/** A source's body reaches down to this share of its own peak. */
const BODY_LEVEL = 0.15;

/** The body of each source, as indices of its pixels, with the brightest source first and each one's peak first. */
export function sourceBodies(tracer: Tracer): number[][] {
  const data = gaussianSmooth(
    tracer,
    tracer.fwhmPx.map((width) => SMOOTHING_PER_FWHM * width),
  );
  return findBasins({ data, shape: tracer.shape }).map(({ peak, pixels }) =>
    pixels.filter((pixel) => data[pixel] > BODY_LEVEL * data[peak]),
  );
}

/**
 * The share of the tracer that lies in no source's body, or in a body that reaches the border. That is where a fit puts
 * the signal that its PSF fails to explain.
 */
export function diffuseShare(tracer: Tracer): number {
  const { data, shape } = tracer;
  const axes = measurableAxes(shape).filter((axis) => shape[axis] > 2 * tracer.fwhmPx[axis]);
  const isOnBorder = (pixel: number): boolean => {
    const at = positionOf(pixel, shape);
    return axes.some((axis) => at[axis] === 0 || at[axis] === shape[axis] - 1);
  };
  const inside = sourceBodies(tracer).filter((body) => !body.some(isOnBorder));
  const total = sum(data);
  return total > 0 ? 1 - sum(inside.flat(), (pixel) => data[pixel]) / total : 0;
}
