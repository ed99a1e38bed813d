/** Gives the model's value at `x`, and writes its derivative by each parameter into `gradient`. */
export type Model = (x: number, parameters: Float64Array, gradient: Float64Array) => number;

export interface Solution {
  readonly parameters: Float64Array;
  readonly residuals: Float64Array;
  /** Each parameter's variance, if the residuals were independent with a variance of one. */
  readonly unitVariances: Float64Array;
}

const MAX_STEPS = 100;

/** Solves with a symmetric matrix, given by its lower triangle, whose diagonal is raised by `damping`. */
function choleskySolver(
  matrix: Float64Array,
  size: number,
  damping: number,
): ((right: Float64Array) => Float64Array) | null {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = matrix[i * size + j] * (i === j ? 1 + damping : 1);
      for (let k = 0; k < j; k++) sum -= lower[i * size + k] * lower[j * size + k];
      if (i === j && !(sum > 0)) return null;
      lower[i * size + j] = i === j ? Math.sqrt(sum) : sum / lower[j * size + j];
    }
  }
  return (right) => {
    const x = Float64Array.from(right);
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) x[i] -= lower[i * size + k] * x[k];
      x[i] /= lower[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= lower[k * size + i] * x[k];
      x[i] /= lower[i * size + i];
    }
    return x;
  };
}

interface Linearised {
  readonly parameters: Float64Array;
  readonly residuals: Float64Array;
  readonly cost: number;
  readonly normal: Float64Array;
  readonly downhill: Float64Array;
}

function linearise(model: Model, x: Float64Array, y: Float64Array, parameters: Float64Array): Linearised {
  const size = parameters.length;
  const [gradient, downhill, normal] = [new Float64Array(size), new Float64Array(size), new Float64Array(size * size)];
  const residuals = new Float64Array(x.length);
  let cost = 0;
  for (let n = 0; n < x.length; n++) {
    residuals[n] = y[n] - model(x[n], parameters, gradient);
    cost += residuals[n] ** 2;
    for (let i = 0; i < size; i++) {
      if (gradient[i] === 0) continue;
      downhill[i] += gradient[i] * residuals[n];
      for (let j = 0; j <= i; j++) normal[i * size + j] += gradient[i] * gradient[j];
    }
  }
  return { parameters, residuals, cost, normal, downhill };
}

/** Levenberg-Marquardt, for `y` of about unit size. Null if it does not settle, or the data leave a parameter free. */
export function fitLeastSquares(model: Model, x: Float64Array, y: Float64Array, start: Float64Array): Solution | null {
  const size = start.length;
  let current = linearise(model, x, y, start);
  for (let step = 0, damping = 0.1; step < MAX_STEPS; step++) {
    const change = choleskySolver(current.normal, size, damping)?.(current.downhill);
    if (!change) return null;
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
    const solve = choleskySolver(current.normal, size, 0);
    const unitVariances = solve && start.map((_, i) => solve(start.map((__, j) => (i === j ? 1 : 0)))[i]);
    return unitVariances && { parameters: current.parameters, residuals: current.residuals, unitVariances };
  }
  return null;
}
