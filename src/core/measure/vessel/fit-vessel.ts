import { mean, range } from 'd3-array';
import { add, dotProduct, subtract, times, type Vector } from '../../image/vector.ts';
import { type Parameter, partParameter } from '../../numerics/gauss-newton.ts';
import { clamp } from '../../numerics/statistics.ts';
import { psfParameters } from '../../psf/given/ball-fit.ts';
import type { PsfModel } from '../../psf/model.ts';
import type { Imager } from '../objects/imager.ts';
import { fitObjects, memoised, type ObjectFit, type ObjectProblem } from '../objects/object-fit.ts';
import { isMeasured, type ObjectPsf } from '../objects/object-psf.ts';
import { drawCells } from '../objects/other-tracer.ts';
import { normalsOf, type WeightedPoint } from '../objects/round-shapes.ts';
import type { DriveExit } from './borders.ts';
import { placesBetween, splineThrough, stationAt } from './centreline.ts';
import { drawTube, type End, fillingOf, type Lesion, type Lumen, type Tube } from './lumen.ts';
import { type Junction, surroundingsOf, widthAlong } from './surroundings.ts';
import type { TracedVessel } from './trace.ts';

// The scan is the vessel, blurred, beside parts whose amounts are free: the roots of its branches, its straight continuations
// to the borders of the drive axis, and all other tracer.

const MOST_KNOTS = 12;
/** These are the standard deviations of what is expected of a vessel. They decide only what the scan leaves open. */
const USUAL = { bendRadians: 0.4, taper: 0.15, widthPower: 0.3, logSteepness: 0.35, logLength: 1, psfChange: 0.3 };
export const USUAL_STEEPNESS = 2.7;
/** A vessel that goes on is drawn straight for at most this many margins. Beyond that, it is other tracer. */
const LONGEST_OVERHANG_MARGINS = 2;

interface KnottedTube extends Tube {
  readonly knots: readonly Vector[];
}

export interface VesselScene {
  readonly psf: PsfModel;
  readonly tube: KnottedTube;
  readonly lumen: Lumen;
}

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

const tubeThrough = (knots: readonly Vector[], radius: number): KnottedTube => ({
  knots,
  radius,
  line: splineThrough(knots),
});

/** A number of a record as a parameter, in steps of `unit`. */
function linear<K extends string>(key: K, unit: number, min: number, max: number) {
  return <T extends Record<K, number>>(): Parameter<T> => ({
    min: min / unit,
    max: max / unit,
    get: (record) => record[key] / unit,
    set: (record, value) => ({ ...record, [key]: value * unit }),
  });
}

function logarithmic<T, K extends keyof T>(key: K, min: number, max: number): Parameter<T> {
  return {
    min: Math.log(min),
    max: Math.log(max),
    get: (record) => Math.log(record[key] as number),
    set: (record, value) => ({ ...record, [key]: Math.exp(value) }),
  };
}

const ofTube = (parameter: Parameter<KnottedTube>): Parameter<VesselScene> =>
  partParameter<VesselScene, KnottedTube>(
    parameter,
    ({ tube }) => tube,
    (scene, tube) => ({ ...scene, tube }),
  );
const ofLumen = (parameter: Parameter<Lumen>): Parameter<VesselScene> =>
  partParameter<VesselScene, Lumen>(
    parameter,
    ({ lumen }) => lumen,
    (scene, lumen) => ({ ...scene, lumen }),
  );
const ofLesion = (nth: number, parameter: Parameter<Lesion>): Parameter<VesselScene> =>
  ofLumen(
    partParameter<Lumen, Lesion>(
      parameter,
      ({ lesions }) => lesions[nth],
      (lumen, lesion) => ({ ...lumen, lesions: lumen.lesions.with(nth, lesion) }),
    ),
  );

/** Each knot may move at right angles to the first centreline, by up to two units of length. */
function pathParameters({ knots, line }: KnottedTube, unit: number): Parameter<KnottedTube>[] {
  return knots.flatMap((first, nth) =>
    normalsOf(stationAt(line, (line.length * nth) / (knots.length - 1)).tangent).map((normal) => {
      const get = (tube: KnottedTube): number => dotProduct(subtract(tube.knots[nth], first), normal) / unit;
      const set = (tube: KnottedTube, value: number): KnottedTube =>
        tubeThrough(tube.knots.with(nth, add(tube.knots[nth], times(normal, (value - get(tube)) * unit))), tube.radius);
      return { min: -2, max: 2, get, set };
    }),
  );
}

/** The radius as a parameter, which is linear in its square while the vessel is narrower than the PSF. */
function radiusParameter(width: number, first: number): Parameter<KnottedTube> {
  const valueOf = (radius: number): number => Math.hypot(1, (2 * radius) / width);
  return {
    min: 1,
    max: valueOf(3 * first),
    get: ({ radius }) => valueOf(radius),
    set: (tube, value) => ({ ...tube, radius: (width * Math.sqrt(value ** 2 - 1)) / 2 }),
  };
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
    ofLumen(linear('taper', 1, -1.5, 1.5)()),
    // A volume shows the whole lumen, but an image may be of a flat channel.
    ...(imager.steps.length === 2 ? [ofLumen(linear('widthPower', 1, 0.5, 1)())] : []),
    ...ends.flatMap((end, nth) =>
      [
        linear('position', margin, end.position - 2 * margin, end.position + 2 * margin)<End>(),
        logarithmic<End, 'length'>('length', step / 2, 4 * margin),
      ].map((parameter) =>
        ofLumen(
          partParameter<Lumen, End>(
            parameter,
            (lumen) => lumen.ends[nth],
            (lumen, part) => ({ ...lumen, ends: lumen.ends.with(nth, part) }),
          ),
        ),
      ),
    ),
    ...ofPsf,
  ];
  const known: Parameter<VesselScene>[][] = [];
  const lesionParameters = (nth: number): Parameter<VesselScene>[] =>
    (known[nth] ??= [
      linear('depth', 1, -10, 1)<Lesion>(),
      linear('position', usualLength, ...graded)<Lesion>(),
      logarithmic<Lesion, 'length'>('length', Math.max(step, width / 5), Math.max(length / 2, usualLength)),
      logarithmic<Lesion, 'steepness'>('steepness', 1.5, 10),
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
