import { greatest, range } from 'd3-array';
import type { Vector } from '../../image/vector.ts';
import { dot } from '../../numerics/linear.ts';
import { clamp } from '../../numerics/statistics.ts';
import { INTERVAL_SDS, influenceOf, profileEnd, sdFromPsfWidth, sdFromResidual } from '../objects/fit-error.ts';
import { evaluate, type ObjectFit } from '../objects/object-fit.ts';
import { MEASURED_WIDTH_ERROR } from '../objects/object-psf.ts';
import { placesBetween, type Polyline, stationAt } from './centreline.ts';
import type { VesselModel } from './fit-vessel.ts';
import { deepestUnseen, freeProfile, isUneven } from './lesions.ts';
import { areaAt, healthyAreaAt, type Lesion } from './lumen.ts';
import type { FoundLesion, VesselGrade, VesselProblem, VesselProfile } from './vessel-grade.ts';
import type { VesselScene } from './vessel-scene.ts';

// `npm run bench -- objects` set the constants here.

/** A stenosis whose interval is wider than this is not reported. */
const WIDEST_INTERVAL = 0.35;
/** No lesion has exactly the fitted form. That adds this much to each side of the interval. */
const FORM_ERROR = 0.03;
/** The root of a branch adds tracer. One that lacks this share of the vessel's own hides a narrowing. */
const MOST_ROOT_DEFICIT = 0.25;
const PLOTTED_POINT_COUNT = 121;
const CENTRELINE_POINT_COUNT = 41;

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
  // Along an uneven vessel, the tracer that the fit could not place passes for several branches.
  if (isUneven(lumen)) return junctions.length === 1 && lumen.lesions.every(isNearBranch) ? 'branch' : 'uneven';
  if (model.sharesIn(fit).roots.some((share) => share < -MOST_ROOT_DEFICIT)) return 'branch';
  if (!lesion) return null;
  if (isNearBranch(lesion)) return 'branch';
  const { position, length } = lesion;
  return Math.min(position - graded[0], graded[1] - position) < (length + width) / 2 ? 'atEnd' : null;
}

/** The grade that a fitted vessel bears out, or the reason why it bears out none. */
export function gradeFitted(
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
    junctions: problem === 'uneven' ? [] : model.junctions.map(({ position }) => position),
    resolvedLength,
  };
}

export function centrelineOf(line: Polyline, inPixels: (place: Vector) => number[]): number[][] {
  return placesBetween(line, 0, line.length, CENTRELINE_POINT_COUNT).map(inPixels);
}
