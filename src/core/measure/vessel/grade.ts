import { greatest, range } from 'd3-array';
import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, isInside, pixelCount, pixelSize } from '../../image/image.ts';
import type { Vector } from '../../image/vector.ts';
import { atUnitPeak } from '../../noise/estimate.ts';
import { dot } from '../../numerics/linear.ts';
import { clamp } from '../../numerics/statistics.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress } from '../../progress.ts';
import { scaled } from '../../psf/fit/parameters.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import {
  INTERVAL_SDS,
  influenceOf,
  profileEnd,
  sdFromPsfWidth,
  sdFromResidual,
  sdOfAmount,
} from '../objects/fit-error.ts';
import { createImager, type Imager } from '../objects/imager.ts';
import { evaluate, type ObjectFit } from '../objects/object-fit.ts';
import { canHoldObjects, isMeasured, MEASURED_WIDTH_ERROR, type ObjectPsf } from '../objects/object-psf.ts';
import { tracerPoints } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import { isSaturatedAt } from '../profile/saturation.ts';
import { type Separation, SEPARATION_STEP_COUNT, withSeparation } from '../sources/separation.ts';
import { placesBetween, type Polyline, polylineThrough, stationAt } from './centreline.ts';
import { modelVessel, type VesselModel, type VesselScene } from './fit-vessel.ts';
import { deepestUnseen, fitLesions, freeProfile, isUneven } from './lesions.ts';
import { areaAt, healthyAreaAt, type Lesion } from './lumen.ts';
import { driveExitsOf, GOING_ON_SHARE, openAxesOf, reachesBorder } from './borders.ts';
import type { FoundLesion, VesselGrade, VesselProblem, VesselProfile } from './vessel-grade.ts';
import { traceVessel } from './trace.ts';

// `npm run bench -- objects` set the constants here.

/** A stenosis whose interval is wider than this is not reported. */
const WIDEST_INTERVAL = 0.35;
/** No lesion has exactly the fitted form. That adds this much to each side of the interval. */
const FORM_ERROR = 0.03;
/** The graded stretch must be this many PSF widths long, and its tracer this many of its standard deviations above zero. */
const SHORTEST_WIDTHS = 2;
const LEAST_AMOUNT_SDS = 8;
/** The root of a branch adds tracer. One that lacks this share of the vessel's own hides a narrowing. */
const MOST_ROOT_DEFICIT = 0.25;
/** A PSF that was fitted with no shape in mind is often too wide on a vessel, so the fit starts at this share of its width. */
const BLIND_START_SHARE = 0.75;
const MOST_BLIND_PASSES = 3;
/** A fitted PSF under this share of the former one's width is worth another pass. */
const NARROWER_SHARE = 0.85;
const PLOTTED_POINT_COUNT = 121;
const CENTRELINE_POINT_COUNT = 41;

export interface VesselInput {
  readonly image: Image;
  readonly psf: ObjectPsf;
  /** The user's points from one end to the other, in the scan's pixels. */
  readonly points: readonly (readonly number[])[];
  /** The scan has no blur of x-space, as after a reconstruction with a system matrix. Its lines have lost no offsets. */
  readonly isSharp: boolean;
}

function declined(problem: VesselProblem, centreline: VesselGrade['centreline'] = []): VesselGrade {
  const nothing = {
    areaStenosis: null,
    lesion: null,
    otherLesions: [],
    profile: null,
    junctions: [],
    resolvedLength: null,
  };
  return { ...nothing, interval: [0, 1], problem, centreline };
}

function depthInterval(model: VesselModel, whole: ObjectFit<VesselScene>, nth: number): [number, number] {
  const { scene } = whole;
  const { depth, position } = scene.lumen.lesions[nth];
  const parameter = model.depthOf(nth);
  const held = evaluate(model.problemFor(scene.lumen.lesions.length, true), scene, whole.variance);
  const { ofScan, priorVariance } = influenceOf(held, parameter);
  const sd = Math.hypot(
    sdFromResidual(model.imager, held.residual, ofScan, stationAt(scene.tube.line, position).place),
    sdFromPsfWidth(held, ofScan, MEASURED_WIDTH_ERROR),
  );
  // The cost would have this variance if the errors were white. The true errors then scale the rise that is allowed.
  const nominalVariance = dot(ofScan, ofScan) + priorVariance / held.variance;
  const variance = sd ** 2 + priorVariance;
  const firstStep = clamp(INTERVAL_SDS * Math.sqrt(variance), 0.01, 0.1);
  const [low, high] = [-firstStep, firstStep].map(
    (step) => profileEnd(held, parameter, step, (INTERVAL_SDS ** 2 * variance) / nominalVariance).value,
  );
  return [
    Math.max(0, depth - Math.hypot(depth - low, FORM_ERROR)),
    Math.min(1, depth + Math.hypot(high - depth, FORM_ERROR)),
  ];
}

function profileOf(model: VesselModel, fit: ObjectFit<VesselScene>): VesselProfile {
  const { lumen, tube } = fit.scene;
  const [from, to] = model.graded;
  const positions = range(PLOTTED_POINT_COUNT).map((nth) => from + ((to - from) * nth) / (PLOTTED_POINT_COUNT - 1));
  return {
    free: freeProfile(model, fit),
    positions,
    fitted: positions.map((position) => areaAt(lumen, tube.line, position)),
    healthy: positions.map((position) => healthyAreaAt(lumen, tube.line, position)),
  };
}

function problemAround(
  model: VesselModel,
  fit: ObjectFit<VesselScene>,
  lesion: Lesion | undefined,
): VesselProblem | null {
  const { junctions, graded, width } = model;
  const { lumen } = fit.scene;
  const isNearBranch = ({ position, length }: Lesion): boolean =>
    junctions.some((each) => Math.abs(each.position - position) < each.reach + (length + width) / 2);
  if (isUneven(lumen)) return lumen.lesions.every(isNearBranch) ? 'branch' : 'uneven';
  if (model.sharesIn(fit).roots.some((share) => share < -MOST_ROOT_DEFICIT)) return 'branch';
  if (!lesion) return null;
  if (isNearBranch(lesion)) return 'branch';
  const { position, length } = lesion;
  return Math.min(position - graded[0], graded[1] - position) < (length + width) / 2 ? 'atEnd' : null;
}

function gradeFitted(
  model: VesselModel,
  fit: ObjectFit<VesselScene>,
  inPixels: (place: Vector) => number[],
): VesselGrade {
  const { tube, lumen } = fit.scene;
  const found = ({ position, length, depth }: Lesion): FoundLesion => ({
    position,
    length,
    depth,
    at: inPixels(stationAt(tube.line, position).place),
  });
  const tightest = greatest(
    lumen.lesions.filter(({ depth }) => depth > 0),
    ({ depth }) => depth,
  );
  const resolvedLength = Math.max(model.width, 2 * Math.min(...model.imager.steps));
  const nearProblem = problemAround(model, fit, tightest);
  const measuredInterval = (): [number, number] =>
    tightest
      ? depthInterval(model, fit, lumen.lesions.indexOf(tightest))
      : [0, Math.min(1, Math.hypot(deepestUnseen(model, fit, resolvedLength, INTERVAL_SDS), FORM_ERROR))];
  const interval = nearProblem ? ([0, 1] as const) : measuredInterval();
  const isHidden = interval[1] - interval[0] > WIDEST_INTERVAL;
  const hiddenBy = !tightest && model.junctions.length > 0 ? 'branch' : 'blur';
  const problem = nearProblem ?? (isHidden ? hiddenBy : null);
  return {
    areaStenosis: problem ? null : (tightest?.depth ?? 0),
    // A lesion that is hidden may be shorter and tighter than any that the fit tried.
    interval: problem ? [interval[0], 1] : interval,
    lesion: tightest ? found(tightest) : null,
    otherLesions: lumen.lesions.filter((each) => each !== tightest).map(found),
    problem,
    centreline: centrelineOf(tube.line, inPixels),
    profile: profileOf(model, fit),
    junctions: model.junctions.map(({ position }) => position),
    resolvedLength,
  };
}

function centrelineOf(line: Polyline, inPixels: (place: Vector) => number[]): number[][] {
  return placesBetween(line, 0, line.length, CENTRELINE_POINT_COUNT).map(inPixels);
}

function openAxesFor({ image, points, isSharp }: VesselInput): number[] {
  return isSharp ? range(image.shape.length) : openAxesOf(image, points);
}

function tracerOf(engine: Engine, input: VesselInput, onProgress: OnProgress): WeightedPoint[] {
  const { image, psf } = input;
  const onStep = countSteps(onProgress, SEPARATION_STEP_COUNT);
  const pointsOf = (separation: Separation): WeightedPoint[] =>
    tracerPoints(separation, image, separation.others.flat());
  return withSeparation(engine, image, psf.model, [], onStep, pointsOf, openAxesFor(input));
}

function clicksOf({ image, points }: VesselInput): number[][] {
  const steps = pixelSize(image);
  return points.map((point) => point.map((index, axis) => index * steps[axis]));
}

/** A pass over the scan ends in a grade, or in a better PSF with which to begin again. */
type Pass = { readonly grade: VesselGrade } | { readonly psf: PsfModel };

function gradeWith(
  input: VesselInput,
  imager: Imager,
  tracer: readonly WeightedPoint[],
  isBetter: (fitted: PsfModel) => boolean,
  onStep: () => void,
): Pass {
  const { image, psf, isSharp } = input;
  const steps = pixelSize(image);
  const inPixels = (place: Vector): number[] => place.map((at, axis) => at / steps[axis]);
  const traced = traceVessel(imager, tracer, clicksOf(input));
  const centreline = traced ? centrelineOf(traced.line, inPixels) : [];
  const decline = (problem: VesselProblem): Pass => ({ grade: declined(problem, centreline) });
  const exits = isSharp ? [] : driveExitsOf(imager, image, traced?.line ?? polylineThrough(clicksOf(input)));
  const isRunningOut = exits.some((exit) => reachesBorder(exit, traced));
  if (!traced) return decline(isRunningOut ? 'runsOut' : 'noVessel');
  if (centreline.some((place) => isSaturatedAt(image, place))) return decline('saturated');
  const model = modelVessel(imager, psf, traced, tracer, exits);
  if (model.graded[1] - model.graded[0] < SHORTEST_WIDTHS * model.width) return decline('short');

  const fit = fitLesions(model, onStep);
  const middle = stationAt(traced.line, traced.line.length / 2).place;
  if (fit.amounts[0] > 0 && isBetter(fit.scene.psf)) return { psf: fit.scene.psf };
  if (isRunningOut || model.sharesIn(fit).continuations.some((share) => share > GOING_ON_SHARE))
    return decline('runsOut');
  if (!(fit.amounts[0] > LEAST_AMOUNT_SDS * sdOfAmount(fit, 0, middle))) return decline('noVessel');
  return { grade: gradeFitted(model, fit, inPixels) };
}

function isNarrower(psf: PsfModel, other: PsfModel): boolean {
  return pixelCount(psfFwhmPx(psf)) < NARROWER_SHARE ** psf.scalePx.length * pixelCount(psfFwhmPx(other));
}

/**
 * Grades the tightest stenosis of a vessel, from a blurred tube that is fitted to the scan. A PSF that was not measured is
 * fitted along with the tube, and all is done again if it comes out narrower, since one that is too wide misplaces the tracer.
 */
export function gradeVessel(engine: Engine, given: VesselInput, onProgress?: OnProgress): VesselGrade {
  const { psf, points } = given;
  if (!canHoldObjects(given.image)) return declined('thinScan');
  if (!points.every((point) => isInside(point, given.image.shape))) return declined('outside');
  if (polylineThrough(points).length < 2) return declined('short');
  const image = atUnitPeak(given.image).scan;
  const passCount = isMeasured(psf) ? 1 : MOST_BLIND_PASSES;
  const parts = splitProgress(
    onProgress,
    range(passCount).flatMap(() => [1, 3]),
  );
  let model = psf.model;
  for (let count = 0; ; count++) {
    const tracer = tracerOf(engine, { ...given, image, psf: { ...psf, model } }, parts[2 * count]);
    const start = isMeasured(psf) ? model : scaled(model, () => BLIND_START_SHARE);
    const input = { ...given, image, psf: { ...psf, model: start } };
    const isBetter = (fitted: PsfModel): boolean => count < passCount - 1 && isNarrower(fitted, model);
    const pass = withWorkspace(engine, (workspace) => {
      const imager = createImager(workspace, image, input.psf, openAxesFor(input));
      return gradeWith(input, imager, tracer, isBetter, countSteps(parts[2 * count + 1], 6));
    });
    if ('psf' in pass) {
      model = pass.psf;
      continue;
    }
    onProgress?.(FINISHED);
    return pass.grade;
  }
}
