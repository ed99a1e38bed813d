import { mean, range } from 'd3-array';
import { add, subtract, times } from '../../image/vector.ts';
import type { Parameter } from '../../numerics/gauss-newton.ts';
import { clamp } from '../../numerics/statistics.ts';
import { psfParameters } from '../../psf/given/ball-fit.ts';
import type { Imager } from '../objects/imager.ts';
import { fitObjects, memoised, type ObjectFit, type ObjectProblem } from '../objects/object-fit.ts';
import { isMeasured, type ObjectPsf } from '../objects/object-psf.ts';
import { drawCells } from '../objects/other-tracer.ts';
import type { WeightedPoint } from '../objects/round-shapes.ts';
import type { DriveExit } from './borders.ts';
import { placesBetween } from './centreline.ts';
import { drawTube, type End, fillingOf, type Lesion, type Lumen } from './lumen.ts';
import { type Junction, surroundingsOf, widthAlong } from './surroundings.ts';
import type { TracedVessel } from './trace.ts';
import {
  type KnottedTube,
  linear,
  logarithmic,
  ofEnd,
  ofLesion,
  ofLumen,
  ofTube,
  pathParameters,
  radiusParameter,
  tubeThrough,
  type VesselScene,
} from './vessel-scene.ts';

// The scan is the vessel, blurred, beside parts whose amounts are free: the roots of its branches, its straight continuations
// to the borders of the drive axis, and all other tracer.

const MOST_KNOTS = 12;
/** These are the standard deviations of what is expected of a vessel. They decide only what the scan leaves open. */
const USUAL = { bendRadians: 0.4, taper: 0.15, widthPower: 0.3, logSteepness: 0.35, logLength: 1, psfChange: 0.3 };
export const USUAL_STEEPNESS = 2.7;
/** A vessel that goes on is drawn straight for at most this many margins. Beyond that, it is other tracer. */
const LONGEST_OVERHANG_MARGINS = 2;

/** A vessel that is ready to be fitted. Its own part is the first of each problem. */
export interface VesselModel {
  readonly imager: Imager;
  readonly start: VesselScene;
  readonly junctions: readonly Junction[];
  /** The PSF's mean FWHM along the vessel. */
  readonly width: number;
  /** The positions between which the lumen is graded. */
  readonly graded: readonly [number, number];
  /** The problem for a lumen with this many lesions. With `isPathHeld`, the centreline is not fitted. */
  problemFor(lesionCount: number, isPathHeld?: boolean): ObjectProblem<VesselScene>;
  depthOf(lesion: number): Parameter<VesselScene>;
  /** The tracer per unit length that a fit adds at each branch's root, and that it has at each exit, over the vessel's own. */
  sharesIn(fit: ObjectFit<VesselScene>): { roots: number[]; continuations: number[] };
}

export function modelVessel(
  imager: Imager,
  psf: ObjectPsf,
  traced: TracedVessel,
  tracer: readonly WeightedPoint[],
  exits: readonly DriveExit[],
): VesselModel {
  const { length } = traced.line;
  const width = mean(range(11), (nth) => widthAlong(imager, traced.line, (nth / 10) * length)) as number;
  const narrowest = Math.min(...imager.widths);
  const step = Math.min(...imager.steps);
  // Around the end of its tracer, a vessel may have any form.
  const margin = Math.max(width / 2, traced.radius);
  const [before, after] = traced.overhangs;
  const graded = [Math.max(0, margin - before), length - Math.max(0, margin - after)] as const;
  const overhangs = traced.overhangs.map((overhang) => Math.min(overhang, LONGEST_OVERHANG_MARGINS * margin) + margin);
  const { others, junctions } = surroundingsOf(imager, traced, tracer, overhangs);
  const cells = drawCells(imager, others);
  const knotCount = clamp(Math.round(length / (2 * traced.radius + narrowest)) + 1, 2, MOST_KNOTS);
  const knotSpacing = length / (knotCount - 1);
  const first = tubeThrough(placesBetween(traced.line, 0, length, knotCount), traced.radius);
  const usualLength = 2 * traced.radius + width / 2;

  const drawn = [-overhangs[0], length + overhangs[1]];
  const ends = [margin - overhangs[0], length + overhangs[1] - margin].map((position) => ({
    position,
    length: Math.max(step, width / 3),
  }));
  const continuations = exits.map(({ end, border, rim }) => {
    const last = ends[end === 0 ? 0 : 1].position;
    return [Math.abs(border - last) > 2 * rim ? last : border - Math.sign(border - end) * 2 * rim, border];
  });
  const freeSpans = [...junctions.map(({ position, reach }) => [position - reach, position + reach]), ...continuations];
  const freePartsOf = memoised((tube: KnottedTube) =>
    freeSpans.map((span) => drawTube(imager, tube, span, () => ({ amount: 1, width: 1 }))),
  );
  const ownPartOf = memoised((tube: KnottedTube) =>
    memoised((lumen: Lumen) => drawTube(imager, tube, drawn, fillingOf(lumen, tube.line))),
  );

  const start: VesselScene = { psf: psf.model, tube: first, lumen: { taper: 0, widthPower: 0.5, lesions: [], ends } };
  const ofPsf = isMeasured(psf) ? [] : psfParameters<VesselScene>(imager.grid.shape, psf.model);

  function priorsOf(scene: VesselScene): number[] {
    const { tube, lumen } = scene;
    const { knots } = tube;
    const bends = knots.slice(2).flatMap((knot, nth) => add(subtract(knot, times(knots[nth + 1], 2)), knots[nth]));
    return [
      ...times(bends, 1 / (knotSpacing * USUAL.bendRadians)),
      ...ofPsf.map(({ get }) => (get(scene) - get(start)) / USUAL.psfChange),
      ...lumen.ends.flatMap((end, nth) => [
        (end.position - ends[nth].position) / margin,
        Math.log(end.length / ends[nth].length) / USUAL.logLength,
      ]),
      lumen.taper / USUAL.taper,
      (lumen.widthPower - 0.5) / USUAL.widthPower,
      ...lumen.lesions.flatMap((lesion) => [
        Math.log(lesion.steepness / USUAL_STEEPNESS) / USUAL.logSteepness,
        Math.log(lesion.length / usualLength) / USUAL.logLength,
      ]),
    ];
  }

  const ofPath = pathParameters(first, traced.radius + narrowest).map(ofTube);
  const ofWhole = [
    ofTube(radiusParameter(narrowest, traced.radius)),
    ofLumen(linear<Lumen>('taper', 1, -1.5, 1.5)),
    // A volume shows the whole lumen, but an image may be of a flat channel.
    ...(imager.steps.length === 2 ? [ofLumen(linear<Lumen>('widthPower', 1, 0.5, 1))] : []),
    ...ends.flatMap(({ position }, nth) => [
      ofEnd(nth, linear<End>('position', margin, position - 2 * margin, position + 2 * margin)),
      ofEnd(nth, logarithmic<End>('length', step / 2, 4 * margin)),
    ]),
    ...ofPsf,
  ];
  const known: Parameter<VesselScene>[][] = [];
  const lesionParameters = (nth: number): Parameter<VesselScene>[] =>
    (known[nth] ??= [
      linear<Lesion>('depth', 1, -10, 1),
      linear<Lesion>('position', usualLength, ...graded),
      logarithmic<Lesion>('length', Math.max(step, width / 5), Math.max(length / 2, usualLength)),
      logarithmic<Lesion>('steepness', 1.5, 10),
    ].map((parameter) => ofLesion(nth, parameter)));

  return {
    imager,
    junctions,
    width,
    graded,
    start,
    sharesIn: ({ amounts, scene }) => {
      const shares = freeSpans.map((_, nth) => amounts[1 + nth] / amounts[0]);
      const fillingAt = fillingOf(scene.lumen, scene.tube.line);
      const ownAt = (position: number): number =>
        position < drawn[0] || position > drawn[1] ? 0 : fillingAt(position).amount;
      return {
        roots: shares.slice(0, junctions.length),
        continuations: exits.map(
          ({ end, border, rim }, nth) => shares[junctions.length + nth] + ownAt(border - Math.sign(border - end) * rim),
        ),
      };
    },
    depthOf: (lesion) => lesionParameters(lesion)[0],
    problemFor: (lesionCount, isPathHeld = false) => ({
      imager,
      priorsOf,
      parameters: [...(isPathHeld ? [] : ofPath), ...ofWhole, ...range(lesionCount).flatMap(lesionParameters)],
      partsOf: ({ tube, lumen }) => [ownPartOf(tube)(lumen), ...freePartsOf(tube), ...cells],
    }),
  };
}

export function fitVessel(model: VesselModel, scene: VesselScene, isPathHeld = false): ObjectFit<VesselScene> {
  return fitObjects(model.problemFor(scene.lumen.lesions.length, isPathHeld), scene, 8);
}
