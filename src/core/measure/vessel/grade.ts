import { greatest, range } from 'd3-array';
import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, isInside, pixelSize } from '../../image/image.ts';
import type { Vector } from '../../image/vector.ts';
import { atUnitPeak } from '../../noise/estimate.ts';
import { dot } from '../../numerics/linear.ts';
import { clamp } from '../../numerics/statistics.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress } from '../../progress.ts';
import { scaled } from '../../psf/fit/parameters.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { INTERVAL_SDS, influenceOf, profileEnd, sdFromPsfWidth, sdFromResidual, sdOfAmount } from '../objects/fit-error.ts';
import { createImager, type Imager } from '../objects/imager.ts';
import { evaluate, type ObjectFit } from '../objects/object-fit.ts';
import { canHoldObjects, isMeasured, MEASURED_WIDTH_ERROR, type ObjectPsf } from '../objects/object-psf.ts';
import { tracerPoints } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import { isSaturatedAt } from '../profile/saturation.ts';
import { type Separation, SEPARATION_STEP_COUNT, withSeparation } from '../sources/separation.ts';
import { placesBetween, type Polyline, polylineThrough, stationAt } from './centreline.ts';
import { modelVessel, type VesselModel, type VesselScene } from './fit-vessel.ts';
import { deepestUnseen, fitLesions, freeProfile } from './lesions.ts';
import { areaAt, healthyAreaAt, type Lesion } from './lumen.ts';
import { openAxesOf, runsOutAlong } from './borders.ts';
import { traceVessel } from './trace.ts';

// `npm run bench -- objects` set the constants here.

/** A stenosis whose interval is wider than this is not reported. */
const WIDEST_INTERVAL = 0.3;
/** No lesion has exactly the fitted form. That adds this much to each side of the interval. */
const FORM_ERROR = 0.03;
/** The graded stretch must be this many PSF widths long, and its tracer this many of its standard deviations above zero. */
const SHORTEST_WIDTHS = 2;
const LEAST_AMOUNT_SDS = 8;
/** The root of a branch adds tracer. One that lacks this share of the vessel's own hides a narrowing. */
const MOST_ROOT_DEFICIT = 0.25;
/** A PSF that was fitted with no shape in mind is often too wide on a vessel, so the fit starts at this share of its width. */
const BLIND_START_SHARE = Number(process.env.BS ?? 0.6);
const MOST_BLIND_PASSES = 4;
/** The PSF has settled once the logarithm of each of its widths changes by less than this. */
const SETTLED_WIDTH_CHANGE = 0.1;
const PLOTTED_POINT_COUNT = 121;
const CENTRELINE_POINT_COUNT = 41;

export type VesselProblem = 'thinScan' | 'outside' | 'noVessel' | 'short' | 'saturated' | 'runsOut' | 'branch' | 'atEnd' | 'blur';

export interface VesselInput {
  readonly image: Image;
  readonly psf: ObjectPsf;
  /** The user's points from one end to the other, in the scan's pixels. */
  readonly points: readonly (readonly number[])[];
  /** The scan has no blur of x-space, as after a reconstruction with a system matrix. Its lines have lost no offsets. */
  readonly isSharp: boolean;
}

/** A narrowing or a widening. Lengths are in the scan's unit, and positions are counted along the centreline. */
export interface FoundLesion extends Omit<Lesion, 'steepness'> {
  /** In the scan's pixels. */
  readonly at: readonly number[];
}

/** The tracer per unit length along the vessel, as a share of the healthy vessel's in the middle. */
export interface VesselProfile {
  /** With no form of lesion assumed. */
  readonly free: { readonly positions: readonly number[]; readonly amounts: readonly number[] };
  readonly positions: readonly number[];
  readonly fitted: readonly number[];
  readonly healthy: readonly number[];
}

export interface VesselGrade {
  /** It is null where the vessel is not graded, and zero for an even vessel. */
  readonly areaStenosis: number | null;
  /** A 95 % interval. For an even vessel it is that of a lesion of `resolvedLength`. */
  readonly interval: readonly [number, number];
  /** The tightest narrowing, whether or not it could be graded. */
  readonly lesion: FoundLesion | null;
  readonly otherLesions: readonly FoundLesion[];
  readonly problem: VesselProblem | null;
  /** In the scan's pixels. It is empty where no vessel was found. */
  readonly centreline: readonly (readonly number[])[];
  readonly profile: VesselProfile | null;
  /** The positions at which branches join. */
  readonly junctions: readonly number[];
  /** The PSF's FWHM along the vessel. */
  readonly resolvedLength: number | null;
}

/** The loss of diameter that a loss of area implies, for a round lumen. */
export const diameterStenosisOf = (areaStenosis: number): number => 1 - Math.sqrt(1 - areaStenosis);

function declined(problem: VesselProblem, centreline: VesselGrade['centreline'] = []): VesselGrade {
  const nothing = { areaStenosis: null, lesion: null, otherLesions: [], profile: null, junctions: [], resolvedLength: null };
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
  return [Math.max(0, depth - Math.hypot(depth - low, FORM_ERROR)), Math.min(1, depth + Math.hypot(high - depth, FORM_ERROR))];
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

function problemAround(model: VesselModel, fit: ObjectFit<VesselScene>, lesion: Lesion | undefined): VesselProblem | null {
  const { junctions, graded, width } = model;
  if (junctions.some((_, nth) => fit.amounts[1 + nth] < -MOST_ROOT_DEFICIT * fit.amounts[0])) return 'branch';
  if (!lesion) return null;
  const { position, length } = lesion;
  if (junctions.some((each) => Math.abs(each.position - position) < each.reach + (length + width) / 2)) return 'branch';
  return Math.min(position - graded[0], graded[1] - position) < (length + width) / 2 ? 'atEnd' : null;
}

function gradeFitted(model: VesselModel, fit: ObjectFit<VesselScene>, inPixels: (place: Vector) => number[]): VesselGrade {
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
  const problem = nearProblem ?? (interval[1] - interval[0] > WIDEST_INTERVAL ? 'blur' : null);
  return {
    areaStenosis: problem ? null : (tightest?.depth ?? 0),
    interval,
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
  const pointsOf = (separation: Separation): WeightedPoint[] => tracerPoints(separation, image, separation.others.flat());
  return withSeparation(engine, image, psf.model, [], onStep, pointsOf, openAxesFor(input));
}

function clicksOf({ image, points }: VesselInput): number[][] {
  const steps = pixelSize(image);
  return points.map((point) => point.map((index, axis) => index * steps[axis]));
}

/** A pass over the scan ends in a grade, or in a better PSF with which to begin again. */
type Pass = { readonly grade: VesselGrade } | { readonly psf: PsfModel };

function gradeWith(input: VesselInput, imager: Imager, tracer: readonly WeightedPoint[], mayRepeat: boolean, onStep: () => void): Pass {
  const { image, psf, isSharp } = input;
  const steps = pixelSize(image);
  const inPixels = (place: Vector): number[] => place.map((at, axis) => at / steps[axis]);
  const traced = traceVessel(imager, tracer, clicksOf(input));
  const centreline = traced ? centrelineOf(traced.line, inPixels) : [];
  const decline = (problem: VesselProblem): Pass => ({ grade: declined(problem, centreline) });
  const isRunningOut = !isSharp && runsOutAlong(imager, image, traced, clicksOf(input));
  if (!traced) return decline(isRunningOut ? 'runsOut' : 'noVessel');
  if (centreline.some((place) => isSaturatedAt(image, place))) return decline('saturated');
  const model = modelVessel(imager, psf, traced, tracer);
  if (model.graded[1] - model.graded[0] < SHORTEST_WIDTHS * model.width) return decline('short');

  const fit = fitLesions(model, onStep);
  const middle = stationAt(traced.line, traced.line.length / 2).place;
  if (process.env.DBG) console.log('r', traced.radius, fit.scene.tube.radius, 'w', model.width, 'len', traced.line.length, traced.overhangs, JSON.stringify([model.junctions, fit.scene.lumen, { ...fit.scene.psf, departure: 0 }, fit.amounts.slice(0, 14).map((a) => a / fit.amounts[0])], (_, v) => (typeof v === 'number' ? +v.toFixed(2) : v)), fit.images.length, imager.grid.shape, Math.sqrt(dot(fit.residual, fit.residual) / dot(imager.target, imager.target)), performance.now());
  if (mayRepeat && fit.amounts[0] > 0 && !isAboutAsWide(fit.scene.psf, psf.model)) return { psf: fit.scene.psf };
  if (isRunningOut) return decline('runsOut');
  if (!(fit.amounts[0] > LEAST_AMOUNT_SDS * sdOfAmount(fit, 0, middle))) return decline('noVessel');
  return { grade: gradeFitted(model, fit, inPixels) };
}

function isAboutAsWide(a: PsfModel, b: PsfModel): boolean {
  const widths = psfFwhmPx(b);
  return psfFwhmPx(a).every((width, axis) => Math.abs(Math.log(width / widths[axis])) < SETTLED_WIDTH_CHANGE);
}

/**
 * Grades the tightest stenosis of a vessel, from a blurred tube that is fitted to the scan. A PSF that was not measured is
 * fitted along with the tube, and all is done again with the new one until it has settled.
 */
export function gradeVessel(engine: Engine, given: VesselInput, onProgress?: OnProgress): VesselGrade {
  const { psf, points } = given;
  if (!canHoldObjects(given.image)) return declined('thinScan');
  if (!points.every((point) => isInside(point, given.image.shape))) return declined('outside');
  if (polylineThrough(points).length < 2) return declined('short');
  const image = atUnitPeak(given.image).scan;
  const passCount = isMeasured(psf) ? 1 : MOST_BLIND_PASSES;
  const parts = splitProgress(onProgress, range(passCount).flatMap(() => [1, 3]));
  let model = psf.model;
  for (let count = 0; ; count++) {
    const tracer = tracerOf(engine, { ...given, image, psf: { ...psf, model } }, parts[2 * count]);
    const start = count === 0 && !isMeasured(psf) ? scaled(model, () => BLIND_START_SHARE) : model;
    const input = { ...given, image, psf: { ...psf, model: start } };
    const pass = withWorkspace(engine, (workspace) => {
      const imager = createImager(workspace, image, input.psf, openAxesFor(input));
      return gradeWith(input, imager, tracer, count < passCount - 1, countSteps(parts[2 * count + 1], 6));
    });
    if ('psf' in pass) {
      model = pass.psf;
      continue;
    }
    onProgress?.(FINISHED);
    return pass.grade;
  }
}
