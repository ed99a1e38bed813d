import { range, sum } from 'd3-array';
import { transferOf } from '../../engine/transfer.ts';
import { resampleAround } from '../../image/resample.ts';
import { scaleBy } from '../../image/scale.ts';
import type { Vector } from '../../image/vector.ts';
import type { Parameter } from '../../numerics/gauss-newton.ts';
import { addScaled, dot, solveSymmetric } from '../../numerics/linear.ts';
import { scaled } from '../../psf/fit/parameters.ts';
import type { Imager } from './imager.ts';
import { changeIn, fitAtVariance, jacobianOf, memoised, type ObjectFit, project, type Scene } from './object-fit.ts';

// A fitted number is, to first order, a weighted sum of the scan. Those weights are its influence. Laid over the residual at
// other places, they show how far the scan's own noise and the errors of the PSF move that number, whatever their spectra.

/** This many standard deviations make a 95 % interval. A residual gives few independent values, so it is more than 1.96. */
export const INTERVAL_SDS = 2.4;
/** The errors of a PSF lie near the tracer, so the residual is also read within this many of its widths of the object. */
const NEARBY_WIDTHS = 1.5;
const PROFILE_STEP_COUNT = 4;
const MOST_PROFILE_POINTS = 8;

/** How a fitted number depends on the scan and on the priors. */
export interface Influence {
  readonly ofScan: Float32Array;
  /** Its variance from the priors' own uncertainty. */
  readonly priorVariance: number;
}

const linearised = memoised((fit: ObjectFit<never>) => {
  const jacobian = jacobianOf(fit);
  return { jacobian, normal: jacobian.map((a) => jacobian.map((b) => dot(a, b))) };
});

export function influenceOf<S extends Scene>(fit: ObjectFit<S>, parameter: Parameter<S>): Influence {
  const { jacobian, normal } = linearised(fit as unknown as ObjectFit<never>);
  const row = solveSymmetric(
    normal,
    fit.problem.parameters.map((each) => Number(each === parameter)),
  );
  const all = new Float32Array(jacobian[0].length);
  jacobian.forEach((column, nth) => addScaled(all, -row[nth], column));
  const ofPriors = all.subarray(fit.residual.length);
  return { ofScan: all.slice(0, fit.residual.length), priorVariance: fit.variance * dot(ofPriors, ofPriors) };
}

/** For each working pixel, a weight that falls with its distance from a place. */
function nearnessTo({ grid, steps, widths, indicesOf }: Imager, place: Vector): number[] {
  const centre = indicesOf(place);
  const bells = grid.shape.map((length, axis) =>
    range(length).map((index) =>
      Math.exp(-((((index - centre[axis]) * steps[axis]) / widths[axis] / NEARBY_WIDTHS) ** 2) / 2),
    ),
  );
  return bells.reduce((outer, inner) => outer.flatMap((weight) => inner.map((other) => weight * other)));
}

/** The standard deviation that errors like the residual give a weighted sum of the scan, for an object at this place. */
export function sdFromResidual(imager: Imager, residual: Float32Array, weights: Float32Array, place: Vector): number {
  const { workspace, shape, padded, spectrum } = imager.grid;
  const centred = resampleAround(
    { data: weights, shape },
    imager.indicesOf(place).map(Math.round),
    shape.map(() => 1),
    padded,
  );
  const sums = new Float32Array(residual.length);
  workspace.filter('correlate', transferOf(workspace, centred, padded, padded, spectrum), shape, residual, sums);
  const nearness = nearnessTo(imager, place);
  const nearby = sum(sums, (value, pixel) => nearness[pixel] * value ** 2) / sum(nearness);
  return Math.sqrt(Math.max(nearby, dot(sums, sums) / sums.length));
}

/** The standard deviation of one part's amount, with every shape held as it is. */
export function sdOfAmount<S extends Scene>(
  { problem, images, residual }: ObjectFit<S>,
  nth: number,
  place: Vector,
): number {
  const own = project(images.toSpliced(nth, 1), images[nth]).residual;
  return sdFromResidual(problem.imager, residual, scaleBy(own, 1 / dot(own, own)), place);
}

/** The standard deviation of a weighted sum of the scan, if the PSF's width along each axis is off by this share. */
export function sdFromPsfWidth<S extends Scene>(fit: ObjectFit<S>, weights: Float32Array, share: number): number {
  const changes = widthChangesOf(fit as unknown as ObjectFit<never>);
  return share * Math.hypot(...changes.map((change) => dot(weights, change)));
}

/** For each axis, the change of the fitted image with the logarithm of the PSF's width. */
const widthChangesOf = memoised((given: ObjectFit<never>) => {
  const fit = given as unknown as ObjectFit<Scene>;
  const step = 0.02;
  return fit.scene.psf.scalePx.map((_, axis) => {
    const psf = scaled(fit.scene.psf, (each) => (each === axis ? 1 + step : 1));
    return scaleBy(changeIn(fit, { ...fit.scene, psf }), 1 / step);
  });
});

/** One end of an interval, and the fits that lie within it. */
export interface ProfileEnd<S extends Scene> {
  readonly value: number;
  readonly fits: readonly ObjectFit<S>[];
}

/**
 * Walks the profile likelihood of one parameter from the best fit, by about `firstStep` at first, until the cost has risen by
 * `allowedRise` or the parameter's range ends. The problem's other parameters are fitted again at each value.
 */
export function profileEnd<S extends Scene>(
  best: ObjectFit<S>,
  parameter: Parameter<S>,
  firstStep: number,
  allowedRise: number,
): ProfileEnd<S> {
  const problem = { ...best.problem, parameters: best.problem.parameters.filter((each) => each !== parameter) };
  const limit = firstStep > 0 ? parameter.max : parameter.min;
  const start = parameter.get(best.scene);
  const fits = [best];
  let inside = { distance: 0, height: 0 };
  let distance = Math.abs(firstStep);
  for (let count = 0; count < MOST_PROFILE_POINTS; count++) {
    distance = Math.min(distance, Math.abs(limit - start));
    const value = start + Math.sign(firstStep) * distance;
    const { scene } = fits[fits.length - 1];
    const fit = fitAtVariance(problem, parameter.set(scene, value), best.variance, PROFILE_STEP_COUNT);
    // The root of the rise is nearly straight in the parameter.
    const height = Math.sqrt(Math.max(0, fit.cost - best.cost) / allowedRise);
    if (height >= 1) {
      const share = (1 - inside.height) / (height - inside.height);
      const reach = inside.distance + share * (distance - inside.distance);
      return { value: start + Math.sign(firstStep) * reach, fits };
    }
    fits.push(fit);
    if (distance === Math.abs(limit - start)) break;
    inside = { distance, height };
    distance *= Math.min(2, 1.1 / Math.max(height, 0.1));
  }
  return { value: limit, fits };
}
