import { solveSymmetric, unitVariancesOf } from './linear.ts';

/** Gives the model's value at `x`, and writes its derivative by each parameter into `gradient`. */
export type Model = (x: number, parameters: Float64Array, gradient: Float64Array) => number;

export interface Solution {
  readonly parameters: Float64Array;
  readonly residuals: Float64Array;
  /** Each parameter's variance, if the residuals were independent with a variance of one. */
  readonly unitVariances: readonly number[];
}

const MAX_STEPS = 100;

interface Linearised {
  readonly parameters: Float64Array;
  readonly residuals: Float64Array;
  readonly cost: number;
  readonly normal: number[][];
  readonly downhill: number[];
}

function linearise(model: Model, x: Float64Array, y: Float64Array, parameters: Float64Array): Linearised {
  const size = parameters.length;
  const gradient = new Float64Array(size);
  const downhill = new Array<number>(size).fill(0);
  const normal = downhill.map(() => [...downhill]);
  const residuals = new Float64Array(x.length);
  let cost = 0;
  for (let n = 0; n < x.length; n++) {
    residuals[n] = y[n] - model(x[n], parameters, gradient);
    cost += residuals[n] ** 2;
    for (let i = 0; i < size; i++) {
      if (gradient[i] === 0) continue;
      downhill[i] += gradient[i] * residuals[n];
      for (let j = 0; j < size; j++) normal[i][j] += gradient[i] * gradient[j];
    }
  }
  return { parameters, residuals, cost, normal, downhill };
}

/** Levenberg-Marquardt, for `y` of about unit size. Null if it does not settle, or the data leave a parameter free. */
export function fitLeastSquares(model: Model, x: Float64Array, y: Float64Array, start: Float64Array): Solution | null {
  let current = linearise(model, x, y, start);
  for (let step = 0, damping = 0.1; step < MAX_STEPS; step++) {
    const damped = current.normal.map((row, i) => row.with(i, row[i] * (1 + damping)));
    const change = solveSymmetric(damped, current.downhill);
    const trial = linearise(
      model,
      x,
      y,
      current.parameters.map((value, i) => value + change[i]),
    );
    const hasSettled = Math.abs(current.cost - trial.cost) <= 1e-7 * current.cost + 1e-18 && damping <= 1;
    if (trial.cost < current.cost) [current, damping] = [trial, damping / 5];
    else damping *= 4;
    if (!hasSettled) continue;
    const unitVariances = unitVariancesOf(current.normal);
    return unitVariances.includes(Infinity) ? null : { ...current, unitVariances };
  }
  return null;
}
