import { scaleBy } from '../image/scale.ts';
import { difference, dot, solveSymmetric } from './linear.ts';
import { clamp } from './statistics.ts';

/** One number that a fit may change in a model. A change of a tenth is modest for any of them. */
export interface Parameter<M> {
  readonly min: number;
  readonly max: number;
  /** Whether its effect must be taken from both sides, since it is not smooth at zero. */
  readonly isOdd?: boolean;
  get(model: M): number;
  set(model: M, value: number): M;
}

/** A parameter of one part of a model, as a parameter of the whole. */
export function partParameter<M, P>(
  { get, set, ...limits }: Parameter<P>,
  partOf: (model: M) => P,
  withPart: (model: M, part: P) => M,
): Parameter<M> {
  return {
    ...limits,
    get: (model) => get(partOf(model)),
    set: (model, value) => withPart(model, set(partOf(model), value)),
  };
}

/** A model's residual, and the weighting W under which its size rᵀ·W·r is to be least. */
export interface Problem<M> {
  readonly parameters: readonly Parameter<M>[];
  residualOf(model: M): Float32Array;
  weigh(residual: Float32Array): Float32Array;
  /** A quicker way to the Jacobian than differences of the residual. */
  jacobianAt?(fit: Fit<M>): Float32Array[];
  /** A step that leaves this share of the misfit is the last. */
  readonly settledShare?: number;
}

export interface Fit<M> {
  readonly model: M;
  readonly residual: Float32Array;
  /** rᵀ·W·r for each value. */
  readonly misfit: number;
}

/** The most that one step changes a parameter. */
const LONGEST_STEP = 0.7;
/** Levenberg's damping, as a factor on the normal matrix's diagonal. */
const DAMPING_FACTOR = 1.001;
const USUAL_SETTLED_SHARE = 0.995;

/** The two values between which a parameter's effect is taken, of which the first is its own unless it is odd. */
export function differenceSteps<M>(parameter: Parameter<M>, model: M): [number, number] {
  const value = parameter.get(model);
  const step = parameter.isOdd ? Math.max(0.1, 0.3 * Math.abs(value)) : 0.02;
  return [parameter.isOdd ? value - step : value, value + step];
}

/**
 * The Gauss-Newton step from its normal equations. A parameter that lies at one end of its range and would pass it is
 * held there, and the others are solved for without it.
 */
export function boundedStep<M>(
  matrix: readonly number[][],
  gradient: readonly number[],
  values: readonly number[],
  parameters: readonly Parameter<M>[],
): number[] {
  const held = new Set<number>();
  for (;;) {
    const moves = solveSymmetric(
      matrix.map((row, i) =>
        row.map((entry, j) => (held.has(i) || held.has(j) ? 0 : entry * (i === j ? DAMPING_FACTOR : 1))),
      ),
      gradient,
    );
    const blocked = moves.findIndex((move, i) =>
      move < 0 ? values[i] <= parameters[i].min + 1e-9 : move > 0 && values[i] >= parameters[i].max - 1e-9,
    );
    if (blocked < 0) return moves;
    held.add(blocked);
  }
}

/** The Jacobian: how the residual changes with each parameter. */
export function jacobianOf<M>({ parameters, residualOf }: Problem<M>, { model, residual }: Fit<M>): Float32Array[] {
  return parameters.map((parameter) => {
    const [from, to] = differenceSteps(parameter, model);
    const at = (value: number): Float32Array => residualOf(parameter.set(model, value));
    return scaleBy(difference(at(to), parameter.isOdd ? at(from) : residual), 1 / (to - from));
  });
}

/** Bounded Gauss-Newton with finite differences. It takes at most `steps`, and never ends worse than it began. */
export function fitGaussNewton<M>(problem: Problem<M>, start: M, steps: number): Fit<M> {
  const { parameters, settledShare = USUAL_SETTLED_SHARE } = problem;
  const evaluate = (model: M): Fit<M> => {
    const residual = problem.residualOf(model);
    return { model, residual, misfit: dot(problem.weigh(residual), residual) / residual.length };
  };
  let best = evaluate(start);
  for (let step = 0; step < steps && parameters.length > 0; step++) {
    const { model, residual, misfit } = best;
    const jacobian = problem.jacobianAt?.(best) ?? jacobianOf(problem, best);
    const weighted = jacobian.map((column) => problem.weigh(column));
    const values = parameters.map(({ get }) => get(model));
    const moves = boundedStep(
      weighted.map((a) => jacobian.map((b) => dot(a, b))),
      weighted.map((a) => -dot(a, residual)),
      values,
      parameters,
    );
    const longest = Math.min(1, LONGEST_STEP / Math.max(...moves.map(Math.abs)));
    for (const share of [longest, 0.3 * longest, 0.1 * longest]) {
      const next = evaluate(
        parameters.reduce(
          (sofar, { set, min, max }, i) => set(sofar, clamp(values[i] + share * moves[i], min, max)),
          model,
        ),
      );
      if (next.misfit < misfit) best = next;
      if (best === next) break;
    }
    if (!(best.misfit < settledShare * misfit)) break;
  }
  return best;
}
