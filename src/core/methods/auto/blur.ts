import { transferOf } from '../../engine/transfer.ts';
import { psfFwhmPx, samplePsf, type PsfModel } from '../../psf/model.ts';
import type { Level } from './level.ts';
export const T: any = (globalThis as any).T ?? {};

/** A PSF in the scan's own pixels, with the two ways in which real ones depart from the model. */
export interface Blur {
  readonly model: PsfModel;
  /** The variance of the logarithm of the scale, over a tracer's particle sizes. */
  readonly spread: number;
  /** The variance that relaxation adds along the drive axis, in units of the squared scale. */
  readonly lag: number;
}

/** A direction in which a fit may change a blur: the logarithm of the scale along some axes, the spread or the lag. */
export type Freedom = readonly number[] | 'spread' | 'lag';

export function plainBlur(model: PsfModel): Blur {
  return { model, spread: 0, lag: 0 };
}

export function scaled(model: PsfModel, factor: (axis: number) => number): PsfModel {
  return { ...model, scalePx: model.scalePx.map((scale, axis) => scale * factor(axis)) };
}

export function moved(blur: Blur, freedom: Freedom, step: number): Blur {
  if (typeof freedom === 'string') return { ...blur, [freedom]: Math.max(blur[freedom] + step, 0) };
  return { ...blur, model: scaled(blur.model, (axis) => (freedom.includes(axis) ? Math.exp(step) : 1)) };
}

export function fwhmOnLevel(level: Level, model: PsfModel): number[] {
  return psfFwhmPx(model).map((width, axis) => width / level.binning[axis]);
}

/** Two sizes, one either side of the mean, stand for a spread. Each gives the same area along the drive axis. */
function sampleSizes(model: PsfModel, spread: number, shape: readonly number[]): Float32Array {
  if (spread === 0) return samplePsf(model, shape);
  const factors = [Math.exp(-Math.sqrt(spread)), Math.exp(Math.sqrt(spread))];
  const [narrow, wide] = factors.map((factor) =>
    samplePsf(
      scaled(model, () => factor),
      shape,
    ),
  );
  const centre = shape.reduce((index, length) => index * length + (length >> 1), 0);
  const [a, b] = [1 / (narrow[centre] * factors[0]), 1 / (wide[centre] * factors[1])];
  for (let i = 0; i < narrow.length; i++) narrow[i] = a * narrow[i] + b * wide[i];
  return narrow;
}

/**
 * The blur's real transfer function, bin by bin. It is scaled so that a point source gives a signal of unit energy once
 * drift is discounted: amounts of tracer are then in units of the noise, whatever the PSF.
 */
export function transferOn(level: Level, blur: Blur): Float32Array {
  const { padded, multiplicity, curvature, precision } = level;
  const model = scaled(blur.model, (axis) => 1 / level.binning[axis]);
  const kernel = sampleSizes(model, blur.spread, padded);
  const transfer = transferOf(level.workspace, kernel, padded, padded, level.spectrum).re.slice();
  const lag = (blur.lag * model.scalePx[model.driveAxis] ** 2) / 2;
  const alongDrive = curvature[model.driveAxis];
  let energy = 0;
  for (let bin = 0; bin < transfer.length; bin++) {
    transfer[bin] /= 1 + lag * alongDrive[bin];
    energy += multiplicity[bin] * precision[bin] * transfer[bin] * transfer[bin];
  }
  const gain = Math.sqrt(kernel.length / energy);
  for (let bin = 0; bin < transfer.length; bin++) transfer[bin] *= gain;
  return transfer;
}
