import { statisticsOf } from '../../image/image.ts';
import { dot } from '../../numerics/linear.ts';
import { NEGLIGIBLE, type PixelSteps } from '../steps.ts';

export const portablePixelSteps: PixelSteps = {
  sumOfMagnitudes(values) {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
    return sum;
  },

  largest: (values) => Math.max(statisticsOf(values).max, 0),

  dot,

  combine(output, a, x, b, y) {
    for (let i = 0; i < output.length; i++) output[i] = a * x[i] + b * y[i];
  },

  ascendL1Dual(u, x, { scale, weights, relaxation }, descent) {
    for (let i = 0; i < u.length; i++) {
      const bounded = Math.min(u[i] + x[i], scale * weights[i]);
      descent[i] = u[i] - 2 * bounded;
      u[i] += relaxation * (bounded - u[i]);
    }
  },

  multiply(values, factors) {
    for (let i = 0; i < values.length; i++) values[i] *= factors[i];
  },

  shrink(values, threshold, gain) {
    for (let i = 0; i < values.length; i++) values[i] = Math.max(values[i] - threshold, 0) * gain;
  },

  divideInto(values, numerators, floor) {
    for (let i = 0; i < values.length; i++) values[i] = numerators[i] / Math.max(values[i], floor);
  },

  extrapolate(previous, current, momentum) {
    for (let i = 0; i < current.length; i++) {
      previous[i] = Math.max(current[i] + momentum * (current[i] - previous[i]), 0);
    }
  },

  correct(values, factors, change) {
    let agreement = 0;
    let energy = 0;
    for (let i = 0; i < values.length; i++) {
      const product = values[i] * factors[i];
      const corrected = product < NEGLIGIBLE ? 0 : product;
      const step = corrected - values[i];
      agreement += step * change[i];
      energy += change[i] * change[i];
      change[i] = step;
      values[i] = corrected;
    }
    return [agreement, energy];
  },
};
