import { add, dotProduct, subtract, times, type Vector } from '../../image/vector.ts';
import { type Parameter, partParameter } from '../../numerics/gauss-newton.ts';
import type { PsfModel } from '../../psf/model.ts';
import { normalsOf } from '../objects/round-shapes.ts';
import { splineThrough, stationAt } from './centreline.ts';
import type { End, Lesion, Lumen, Tube } from './lumen.ts';

export interface KnottedTube extends Tube {
  readonly knots: readonly Vector[];
}

export interface VesselScene {
  readonly psf: PsfModel;
  readonly tube: KnottedTube;
  readonly lumen: Lumen;
}

export const tubeThrough = (knots: readonly Vector[], radius: number): KnottedTube => ({
  knots,
  radius,
  line: splineThrough(knots),
});

/** A number of a record as a parameter, in steps of `unit`. */
export function linear<T>(key: keyof T, unit: number, min: number, max: number): Parameter<T> {
  return {
    min: min / unit,
    max: max / unit,
    get: (record) => (record[key] as number) / unit,
    set: (record, value) => ({ ...record, [key]: value * unit }),
  };
}

/** A positive number of a record as a parameter, which is its logarithm. */
export function logarithmic<T>(key: keyof T, min: number, max: number): Parameter<T> {
  return {
    min: Math.log(min),
    max: Math.log(max),
    get: (record) => Math.log(record[key] as number),
    set: (record, value) => ({ ...record, [key]: Math.exp(value) }),
  };
}

export const ofTube = (parameter: Parameter<KnottedTube>): Parameter<VesselScene> =>
  partParameter<VesselScene, KnottedTube>(
    parameter,
    ({ tube }) => tube,
    (scene, tube) => ({ ...scene, tube }),
  );
export const ofLumen = (parameter: Parameter<Lumen>): Parameter<VesselScene> =>
  partParameter<VesselScene, Lumen>(
    parameter,
    ({ lumen }) => lumen,
    (scene, lumen) => ({ ...scene, lumen }),
  );
export const ofEnd = (nth: number, parameter: Parameter<End>): Parameter<VesselScene> =>
  ofLumen(
    partParameter<Lumen, End>(
      parameter,
      ({ ends }) => ends[nth],
      (lumen, end) => ({ ...lumen, ends: lumen.ends.with(nth, end) }),
    ),
  );
export const ofLesion = (nth: number, parameter: Parameter<Lesion>): Parameter<VesselScene> =>
  ofLumen(
    partParameter<Lumen, Lesion>(
      parameter,
      ({ lesions }) => lesions[nth],
      (lumen, lesion) => ({ ...lumen, lesions: lumen.lesions.with(nth, lesion) }),
    ),
  );

/** Each knot may move at right angles to the first centreline, by up to two units of length. */
export function pathParameters({ knots, line }: KnottedTube, unit: number): Parameter<KnottedTube>[] {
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
export function radiusParameter(width: number, first: number): Parameter<KnottedTube> {
  const valueOf = (radius: number): number => Math.hypot(1, (2 * radius) / width);
  return {
    min: 1,
    max: valueOf(3 * first),
    get: ({ radius }) => valueOf(radius),
    set: (tube, value) => ({ ...tube, radius: (width * Math.sqrt(value ** 2 - 1)) / 2 }),
  };
}
