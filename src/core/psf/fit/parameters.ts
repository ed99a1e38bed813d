import { measurableAxes } from '../../image/image.ts';
import type { Parameter } from '../../numerics/gauss-newton.ts';
import type { PsfModel } from '../model.ts';

export type PsfParameter = Parameter<PsfModel>;

/** A PSF of this scale is one pixel, and a fit would only waste steps on making it narrower. */
const LEAST_SCALE_PX = 0.03;

export function scaled(model: PsfModel, factor: (axis: number) => number): PsfModel {
  return { ...model, scalePx: model.scalePx.map((scale, axis) => scale * factor(axis)) };
}

/** The logarithm of the scale, which stretches these axes by one common factor. */
export function widthAlong(axes: readonly number[], scanShape: readonly number[]): PsfParameter {
  const get = ({ scalePx }: PsfModel): number => Math.log(scalePx[axes[0]]);
  return {
    min: Math.log(LEAST_SCALE_PX),
    max: Math.log(Math.max(scanShape[axes[0]], 16)),
    get,
    set: (model, value) => scaled(model, (axis) => (axes.includes(axis) ? Math.exp(value - get(model)) : 1)),
  };
}

export function freeWidths(shape: readonly number[]): PsfParameter[] {
  return measurableAxes(shape).map((axis) => widthAlong([axis], shape));
}

function term(key: 'spread' | 'equalisation' | 'diagonal', unit: number, min: number, max: number): PsfParameter {
  return {
    min: min / unit,
    max: max / unit,
    get: (model) => (model[key] ?? 0) / unit,
    set: (model, value) => ({ ...model, [key]: value * unit }),
  };
}

/** A lag first shows in the third moment, which goes with its cube. A small one is all but a change of width. */
const SKEW: PsfParameter = {
  min: -4,
  max: 4,
  isOdd: true,
  get: ({ lag = 0 }) => lag ** 3 / 8,
  set: (model, value) => ({ ...model, lag: Math.cbrt(8 * value) }),
};
export const WIDE_SHARE: PsfParameter = {
  min: 0,
  max: 1.7,
  get: ({ wideShare = 0 }) => 2 * wideShare,
  set: (model, value) => ({ ...model, wideShare: value / 2 }),
};
/** About the ratio of the two cores' widths in a common commercial tracer. A blind fit cannot find it, and keeps this. */
export const USUAL_WIDE_RATIO = 3.3;
const WIDE_RATIO: PsfParameter = {
  min: Math.log(2),
  max: Math.log(8),
  get: ({ wideRatio = USUAL_WIDE_RATIO }) => Math.log(wideRatio),
  set: (model, value) => ({ ...model, wideRatio: Math.exp(value) }),
};
const SPREAD = term('spread', 1, 0, 0.8);
export const EQUALISATION = term('equalisation', 0.1, 0, 0.6);
const DIAGONAL = term('diagonal', 1, -0.3, 0.9);

/** The terms by which a real scanner's PSF may depart from the ideal one of its family. It has two core sizes, or a spread of them. */
export function shapeParameters({ family, wideRatio }: PsfModel, shape: readonly number[]): PsfParameter[] {
  const sizes = wideRatio === undefined ? [SPREAD] : [WIDE_SHARE, WIDE_RATIO];
  if (family === 'gaussian') return sizes;
  if (family === 'collinear') return [...sizes, EQUALISATION, SKEW];
  return [...sizes, EQUALISATION, ...(measurableAxes(shape).length === 2 ? [DIAGONAL] : [])];
}
