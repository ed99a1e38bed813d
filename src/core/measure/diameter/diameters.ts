import { greatest, range, sum } from 'd3-array';
import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, pixelSize } from '../../image/image.ts';
import { atUnitPeak } from '../../noise/estimate.ts';
import { dot } from '../../numerics/linear.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress } from '../../progress.ts';
import {
  influenceOf,
  INTERVAL_SDS,
  profileEnd,
  sdFromPsfWidth,
  sdFromResidual,
  sdOfAmount,
} from '../objects/fit-error.ts';
import { createImager, type Imager } from '../objects/imager.ts';
import { canHoldObjects, isMeasured, MEASURED_WIDTH_ERROR, type ObjectPsf } from '../objects/object-psf.ts';
import { tracerPoints } from '../objects/other-tracer.ts';
import { isSaturatedAt } from '../profile/saturation.ts';
import { SEPARATION_STEP_COUNT, withSeparation } from '../sources/separation.ts';
import { type Size, withoutSize } from '../vials/size.ts';
import type { Body } from './bodies.ts';
import { type BodyFit, energyOf, fitBodies, type FoundTracer, unevennessOf } from './fit-bodies.ts';

// `npm run bench -- objects` set the constants here.

/** A source is no disc once uneven tracer explains this share of its signal. */
const MOST_UNEVENNESS = 0.06;
/** A formula may miss a real PSF by this share of its signal, so a blind fit accepts every size that explains the scan that well. */
const FORMULA_ERROR = 0.02;
/** No source has exactly the fitted shape. That adds this share of the PSF's FWHM to each side of its interval. */
const SHAPE_ERROR_SHARE = 0.015;
/** A source whose amount is under this many of its standard deviations has no size to speak of. */
const LEAST_AMOUNT_SDS = 6;
/** A point source or a standard of unknown size is taken for a drop of 1 µL, and of at most 5 µL. These are their diameters. */
const DROP_MM = { usual: 1.24, largest: 2.12 };
/** It is never taken for wider than these shares of its own image's FWHM. */
const DROP_FWHM_SHARE = { usual: 0.3, largest: 0.6 };

export interface DiameterInput {
  readonly image: Image;
  readonly psf: ObjectPsf | null;
  /** A point on each source, in the scan's pixels. */
  readonly points: readonly (readonly number[])[];
}

/** A squared diameter, and the ends of its interval. */
interface Squares {
  readonly best: number;
  readonly low: number;
  readonly high: number;
}

/** Half of the interval of a body's squared diameter, from the noise and from a PSF whose width is off by this share. */
function halfInterval(fit: BodyFit, nth: number, widthError: number): number {
  const { problem, scene, residual, sizes } = fit;
  const { ofScan } = influenceOf(fit, sizes[nth]);
  const sd = Math.hypot(
    sdFromResidual(problem.imager, residual, ofScan, scene.bodies[nth].centre),
    sdFromPsfWidth(fit, ofScan, widthError),
  );
  const value = sizes[nth].get(scene);
  const squaredAt = (moved: number): number => sizes[nth].set(scene, moved).bodies[nth].squaredDiameter;
  return (squaredAt(value + INTERVAL_SDS * sd) - squaredAt(value - INTERVAL_SDS * sd)) / 2;
}

/** The diameter of the source that measured the PSF: its likeliest value, and the least and the most that it may be. */
function sourceSize({ sourceDiameterMm, ballRadii, model }: ObjectPsf, narrowestFwhm: number, image: Image): Squares {
  const hasSpacing = image.spacingMm !== null;
  if (sourceDiameterMm && hasSpacing) {
    const squared = sourceDiameterMm ** 2;
    return { best: squared, low: squared, high: squared };
  }
  // Standards that are wider than the PSF show their own size.
  const fitted = 2 * (ballRadii?.[0] ?? 0) * model.scalePx[0] * pixelSize(image)[0];
  if (fitted > narrowestFwhm)
    return {
      best: fitted ** 2,
      low: Math.max(0, fitted ** 2 - narrowestFwhm ** 2),
      high: fitted ** 2 + narrowestFwhm ** 2,
    };
  const [best, high] = (['usual', 'largest'] as const).map(
    (key) => Math.min(hasSpacing ? DROP_MM[key] : Infinity, DROP_FWHM_SHARE[key] * narrowestFwhm) ** 2,
  );
  return { best, low: 0, high };
}

/** Under a measured PSF, the size of the source that measured it adds in quadrature. */
function squaresUnderMeasuredPsf(fit: BodyFit, { ownSquaredDiameter = 0 }: ObjectPsf, source: Squares): Squares[] {
  return fit.scene.bodies.map(({ squaredDiameter }, nth) => {
    const half = halfInterval(fit, nth, MEASURED_WIDTH_ERROR);
    const best = squaredDiameter - ownSquaredDiameter + source.best;
    return {
      best,
      low: best - Math.hypot(half, source.best - source.low),
      high: best + Math.hypot(half, source.high - source.best),
    };
  });
}

/** With no measured PSF, its width trades against every size. The profile likelihood of one body's size bounds that trade. */
function squaresUnderFittedPsf(fit: BodyFit): Squares[] {
  const { problem, scene, sizes } = fit;
  const indices = range(sizes.length);
  const leading = greatest(indices, (nth) => energyOf(fit, nth) / sizes[nth].get(scene) ** 4) as number;
  const size = sizes[leading];
  const { ofScan } = influenceOf(fit, size);
  const noiseVariance =
    sdFromResidual(problem.imager, fit.residual, ofScan, scene.bodies[leading].centre) ** 2 / dot(ofScan, ofScan);
  const allowedRise = FORMULA_ERROR ** 2 * energyOf(fit, leading) + INTERVAL_SDS ** 2 * (noiseVariance || 0);
  const [lows, highs] = [-0.15, 0.15].map((step) => {
    const { value, fits } = profileEnd(fit, size, step * size.get(scene), allowedRise);
    const last = fits[fits.length - 1].scene;
    const rest = size.set(last, value).bodies[leading].squaredDiameter - last.bodies[leading].squaredDiameter;
    return last.bodies.map(({ squaredDiameter }) => squaredDiameter + rest);
  });
  const held = { ...fit, problem: { ...problem, parameters: problem.parameters.filter((each) => each !== size) } };
  return scene.bodies.map(({ squaredDiameter: best }, nth) => {
    const half = nth === leading ? 0 : halfInterval(held, nth, 0);
    return { best, low: Math.min(lows[nth], best) - half, high: Math.max(highs[nth], best) + half };
  });
}

function problemOf(fit: BodyFit, nth: number): Size['problem'] {
  const { imager } = fit.problem;
  const { centre, squaredDiameter } = fit.scene.bodies[nth];
  if (!(fit.amounts[nth] > LEAST_AMOUNT_SDS * sdOfAmount(fit, nth, centre))) return 'noTracer';
  const reachesPx = imager.steps.map((step) => Math.sqrt(Math.max(squaredDiameter, 0)) / 2 / step);
  const isAtBorder = imager
    .indicesOf(centre)
    .some((index, axis) => Math.min(index, imager.grid.shape[axis] - 1 - index) < reachesPx[axis]);
  if (isAtBorder) return 'atBorder';
  return unevennessOf(fit, nth) > MOST_UNEVENNESS ? 'uneven' : null;
}

function diameterOf({ centre, axis }: Body, { best, low, high }: Squares, image: Image, shapeError: number): Size {
  const root = (squared: number): number => Math.sqrt(Math.max(squared, 0));
  const steps = pixelSize(image);
  const least = Math.max(0, root(low) - shapeError);
  return {
    at: centre.map((place, each) => place / steps[each]),
    shape: centre.length === 2 ? 'disc' : axis ? 'rod' : 'ball',
    diameter: least > 0 ? root(best) : null,
    // However the fit came out, the scan cannot bound a size below its own error.
    interval: [least, root(Math.max(high, high - best)) + shapeError],
    rodLength: axis && Math.hypot(...axis),
    problem: null,
  };
}

/** Fits the sources as bodies. One that no body explains keeps its own form, and the others are fitted again beside it. */
function fitExplained(
  imager: Imager,
  psf: ObjectPsf,
  found: FoundTracer,
  problems: Size['problem'][],
): { fit: BodyFit; fitted: number[] } | null {
  for (;;) {
    const fitted = range(problems.length).filter((nth) => problems[nth] === null);
    if (fitted.length === 0) return null;
    const sources = fitted.map((nth) => found.sources[nth]);
    const others = [...found.others, ...found.sources.filter((_, nth) => problems[nth] !== null).flat()];
    const fit = fitBodies(imager, psf.model, { sources, others }, !isMeasured(psf));
    const faults = fitted.map((_, index) => problemOf(fit, index));
    // A bright source that is no disc spoils the fit of its neighbours, so it is taken out first.
    const faulty = range(fitted.length).filter((index) => faults[index] !== null);
    const worst = greatest(faulty, (index) => energyOf(fit, index));
    if (worst === undefined) return { fit, fitted };
    for (const index of faulty)
      if (index === worst || faults[index] === 'noTracer') problems[fitted[index]] = faults[index];
  }
}

/** Fits a body at each point that has one, and hands the fit to `use`. */
function withBodies<T>(
  engine: Engine,
  { image, points }: DiameterInput,
  psf: ObjectPsf,
  onProgress: OnProgress | undefined,
  use: (explained: ReturnType<typeof fitExplained>, problems: readonly Size['problem'][]) => T,
): T {
  const { scan } = atUnitPeak(image);
  const [onSeparation, onFit] = splitProgress(onProgress, [1, 2]);
  const onStep = countSteps(onSeparation, SEPARATION_STEP_COUNT);
  const found = withSeparation(engine, scan, psf.model, points, onStep, (separation) => ({
    sources: separation.marked.map(({ pixels }) => tracerPoints(separation, scan, pixels)),
    others: tracerPoints(separation, scan, separation.others.flat()),
  }));
  const problems = points.map((at, nth): Size['problem'] => {
    if (found.sources[nth].length === 0) return 'noTracer';
    return isSaturatedAt(image, at) ? 'saturated' : null;
  });
  const result = withWorkspace(engine, (workspace) =>
    use(fitExplained(createImager(workspace, scan, psf), psf, found, problems), problems),
  );
  onFit(FINISHED);
  return result;
}

/** The diameter of the source at each point, from a blurred disc, ball or rod that is fitted to the scan. */
export function fitDiameters(engine: Engine, input: DiameterInput, onProgress?: OnProgress): Size[] {
  const { image, psf, points } = input;
  if (!canHoldObjects(image)) return points.map((at) => withoutSize(at, 'thinScan'));
  if (!psf || points.length === 0) return points.map((at) => withoutSize(at, 'noPsf'));
  return withBodies(engine, input, psf, onProgress, (explained, problems) => {
    const diameters = points.map((at, nth) => withoutSize(at, problems[nth] ?? 'noTracer'));
    if (!explained) return diameters;
    const { fit, fitted } = explained;
    const narrowestFwhm = Math.min(...fit.problem.imager.widths);
    const source = sourceSize(psf, narrowestFwhm, image);
    const squares = isMeasured(psf) ? squaresUnderMeasuredPsf(fit, psf, source) : squaresUnderFittedPsf(fit);
    fitted.forEach(
      (nth, index) =>
        (diameters[nth] = diameterOf(
          fit.scene.bodies[index],
          squares[index],
          image,
          SHAPE_ERROR_SHARE * narrowestFwhm,
        )),
    );
    return diameters;
  });
}

/** What the fit reads as the squared diameter of the standards that showed its PSF. The brightest count most. */
export function fitOwnSquaredDiameter(
  engine: Engine,
  input: DiameterInput & { psf: ObjectPsf },
  onProgress?: OnProgress,
): number {
  if (!canHoldObjects(input.image)) return 0;
  return withBodies(engine, input, input.psf, onProgress, (explained) => {
    if (!explained) return 0;
    const { fit } = explained;
    const energies = fit.scene.bodies.map((_, nth) => energyOf(fit, nth));
    return sum(fit.scene.bodies, ({ squaredDiameter }, nth) => energies[nth] * squaredDiameter) / sum(energies);
  });
}
