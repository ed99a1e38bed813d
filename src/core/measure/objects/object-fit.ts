import { pixelCount } from '../../image/image.ts';
import { scaleBy } from '../../image/scale.ts';
import { differenceSteps, type Fit, fitGaussNewton, type Parameter } from '../../numerics/gauss-newton.ts';
import { addScaled, difference, dot, solveSymmetric } from '../../numerics/linear.ts';
import type { PsfModel } from '../../psf/model.ts';
import type { Imager } from './imager.ts';

// The scan is a sum of parts, each blurred by the PSF and times an amount of its own. The amounts are linear, so they are
// solved for at every step, and only the shapes and the PSF are searched. This is variable projection, with Kaufman's
// Jacobian.

/** A step that gains less than this many variances of the residual is the last. */
const SETTLED_GAIN = 0.05;

export interface Scene {
  readonly psf: PsfModel;
}

export interface ObjectProblem<S extends Scene> {
  readonly imager: Imager;
  readonly parameters: readonly Parameter<S>[];
  /** Each part's tracer for an amount of one. A part that has not changed must be the very same array. */
  partsOf(scene: S): readonly Float32Array[];
  /** How far the scene lies from what is expected of such objects, in standard deviations. */
  priorsOf(scene: S): readonly number[];
}

export interface ObjectFit<S extends Scene> {
  readonly problem: ObjectProblem<S>;
  readonly scene: S;
  readonly amounts: readonly number[];
  /** Each part's image for an amount of one. */
  readonly images: readonly Float32Array[];
  /** What the parts leave of the scan. */
  readonly residual: Float32Array;
  /** The variance that weighs the priors against the scan. */
  readonly variance: number;
  /** The residual's sum of squares, with the priors' share. */
  readonly cost: number;
}

/** The function that keeps what `make` gives for each object, for as long as that object is in use. */
export function memoised<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as V;
  };
}

const productsWith = memoised((a: Float32Array) => memoised((b: Float32Array) => dot(a, b)));
const imagesOn = memoised((imager: Imager) =>
  memoised((psf: PsfModel) => memoised((part: Float32Array) => imager.imageOf(part, psf))),
);

function productsOf(images: readonly Float32Array[]): number[][] {
  return images.map((a, i) => images.map((b, j) => (i < j ? productsWith(a)(b) : productsWith(b)(a))));
}

/** The amounts with which the images add up most nearly to some values, and what they leave of them. */
export function project(
  images: readonly Float32Array[],
  values: Float32Array,
): { amounts: number[]; residual: Float32Array } {
  const amounts = solveSymmetric(
    productsOf(images),
    images.map((image) => productsWith(image)(values)),
  );
  const residual = values.slice();
  images.forEach((image, nth) => addScaled(residual, -amounts[nth], image));
  return { amounts, residual };
}

/** The residual has about one independent value for each patch of the PSF's size. This is the variance of such a value. */
function varianceOf({ grid, steps, widths }: Imager, residual: Float32Array): number {
  const patchCount = pixelCount(grid.shape.map((length, axis) => Math.max(1, (length * steps[axis]) / widths[axis])));
  return dot(residual, residual) / patchCount;
}

/** A scene as it is, with its amounts fitted. */
export function evaluate<S extends Scene>(problem: ObjectProblem<S>, scene: S, givenVariance?: number): ObjectFit<S> {
  const { imager } = problem;
  const images = problem.partsOf(scene).map(imagesOn(imager)(scene.psf));
  const { amounts, residual } = project(images, imager.target);
  const variance = givenVariance ?? varianceOf(imager, residual);
  const cost = dot(residual, residual) + variance * Math.hypot(...problem.priorsOf(scene)) ** 2;
  return { problem, scene, amounts, images, residual, variance, cost };
}

/** The residual, and after it the priors in the same unit. */
function withPriors(residual: Float32Array, priors: readonly number[], variance: number): Float32Array {
  const all = new Float32Array(residual.length + priors.length);
  all.set(residual);
  priors.forEach((prior, nth) => (all[residual.length + nth] = prior * Math.sqrt(variance)));
  return all;
}

/** How the fitted image would change in another scene, with the same amounts. */
export function changeIn<S extends Scene>({ problem, scene, amounts, residual }: ObjectFit<S>, other: S): Float32Array {
  const { imager, partsOf } = problem;
  const before = partsOf(scene);
  const isSamePsf = other.psf === scene.psf;
  const tracer = new Float32Array(residual.length);
  partsOf(other).forEach((part, nth) => {
    if (isSamePsf && part === before[nth]) return;
    addScaled(tracer, amounts[nth], part);
    if (isSamePsf) addScaled(tracer, -amounts[nth], before[nth]);
  });
  const image = imager.imageOf(tracer, other.psf);
  return isSamePsf ? image : difference(image, difference(imager.target, residual));
}

/** For each parameter, how the residual and the priors change with it while the amounts follow. */
export function jacobianOf<S extends Scene>(fit: ObjectFit<S>): Float32Array[] {
  const { problem, scene, images, residual, variance } = fit;
  const effectOf = (other: S): Float32Array => {
    const change = other === scene ? new Float32Array(residual.length) : project(images, changeIn(fit, other)).residual;
    return withPriors(scaleBy(change, -1), problem.priorsOf(other), variance);
  };
  return problem.parameters.map((parameter) => {
    const [from, to] = differenceSteps(parameter, scene);
    const start = effectOf(parameter.isOdd ? parameter.set(scene, from) : scene);
    return scaleBy(difference(effectOf(parameter.set(scene, to)), start), 1 / (to - from));
  });
}

/** Fits a scene with one variance for its priors. */
export function fitAtVariance<S extends Scene>(
  problem: ObjectProblem<S>,
  start: S,
  variance: number,
  steps: number,
): ObjectFit<S> {
  const fitOf = memoised((scene: S) => evaluate(problem, scene, variance));
  const { model } = fitGaussNewton(
    {
      parameters: problem.parameters,
      residualOf: (scene) => withPriors(fitOf(scene).residual, problem.priorsOf(scene), variance),
      weigh: (residual) => residual,
      jacobianAt: ({ model: scene }: Fit<S>) => jacobianOf(fitOf(scene)),
      settledShare: 1 - Math.min(0.005, (SETTLED_GAIN * variance) / fitOf(start).cost),
    },
    start,
    steps,
  );
  return fitOf(model);
}

/** Fits a scene. Its priors weigh less as the residual falls, so the fit is repeated until that has settled. */
export function fitObjects<S extends Scene>(problem: ObjectProblem<S>, start: S, steps = 12): ObjectFit<S> {
  let fit = evaluate(problem, start);
  for (let round = 0; round < 4; round++) {
    const { variance } = fit;
    fit = evaluate(problem, fitAtVariance(problem, fit.scene, variance, steps).scene);
    if (fit.variance > variance / 2) break;
  }
  return fit;
}
