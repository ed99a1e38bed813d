import { range } from 'd3-array';
import { type Engine, withWorkspace } from '../../engine/engine.ts';
import { type Image, isInside, pixelCount, pixelSize } from '../../image/image.ts';
import type { Vector } from '../../image/vector.ts';
import { atUnitPeak } from '../../noise/estimate.ts';
import { countSteps, FINISHED, type OnProgress, splitProgress } from '../../progress.ts';
import { scaled } from '../../psf/fit/parameters.ts';
import { psfFwhmPx } from '../../psf/function.ts';
import type { PsfModel } from '../../psf/model.ts';
import { sdOfAmount } from '../objects/fit-error.ts';
import { createImager, type Imager } from '../objects/imager.ts';
import { canHoldObjects, isMeasured, type ObjectPsf } from '../objects/object-psf.ts';
import { tracerPoints } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import { isSaturatedAt } from '../profile/saturation.ts';
import { type Separation, SEPARATION_STEP_COUNT, withSeparation } from '../sources/separation.ts';
import { driveExitsOf, GOING_ON_SHARE, openAxesOf, reachesBorder } from './borders.ts';
import { polylineThrough, stationAt } from './centreline.ts';
import { modelVessel } from './fit-vessel.ts';
import { centrelineOf, gradeFitted } from './grade-fit.ts';
import { fitLesions } from './lesions.ts';
import { traceVessel } from './trace.ts';
import type { VesselGrade, VesselProblem } from './vessel-grade.ts';

// `npm run bench -- objects` set the constants here.

/** The graded stretch must be this many PSF widths long, and its tracer this many of its standard deviations above zero. */
const SHORTEST_WIDTHS = 2;
const LEAST_AMOUNT_SDS = 8;
/** A PSF that was fitted with no shape in mind is often too wide on a vessel, so the fit starts at this share of its width. */
const BLIND_START_SHARE = 0.75;
const MOST_BLIND_PASSES = 3;
/** A fitted PSF under this share of the former one's width is worth another pass. */
const NARROWER_SHARE = 0.85;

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
    // The last pass starts from the PSF as it was fitted, or one that the scan hardly constrains would only shrink.
    const isLast = count === passCount - 1;
    const start = isLast ? model : scaled(model, () => BLIND_START_SHARE);
    const input = { ...given, image, psf: { ...psf, model: start } };
    const isBetter = (fitted: PsfModel): boolean => !isLast && isNarrower(fitted, model);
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
