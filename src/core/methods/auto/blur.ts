import { transferOf } from '../../engine/transfer.ts';
import { psfFwhmPx, samplePsf, type PsfModel } from '../../psf/model.ts';
import type { Level } from './level.ts';

/** Axes along which a fit may stretch a PSF by one common factor. */
export type Freedom = readonly number[];

export function scaled(model: PsfModel, factor: (axis: number) => number): PsfModel {
  return { ...model, scalePx: model.scalePx.map((scale, axis) => scale * factor(axis)) };
}

/** Stretches by e to the power of `step`. */
export function moved(model: PsfModel, freedom: Freedom, step: number): PsfModel {
  return scaled(model, (axis) => (freedom.includes(axis) ? Math.exp(step) : 1));
}

/** A model is always in the scan's own pixels, and this is its FWHM in the level's. */
export function fwhmOnLevel(level: Level, model: PsfModel): number[] {
  return psfFwhmPx(model).map((width, axis) => width / level.binning[axis]);
}

/**
 * The PSF's real transfer function, bin by bin. It is scaled so that a point source gives a signal of unit energy once
 * drift is discounted: amounts of tracer are then in units of the noise, whatever the PSF.
 */
export function transferOn(level: Level, model: PsfModel): Float32Array {
  const { padded, multiplicity, precision } = level;
  const kernel = samplePsf(
    scaled(model, (axis) => 1 / level.binning[axis]),
    padded,
  );
  const transfer = transferOf(level.workspace, kernel, padded, padded, level.spectrum).re.slice();
  let energy = 0;
  for (let bin = 0; bin < transfer.length; bin++) energy += multiplicity[bin] * precision[bin] * transfer[bin] ** 2;
  const gain = energy > 0 ? Math.sqrt(kernel.length / energy) : 0;
  for (let bin = 0; bin < transfer.length; bin++) transfer[bin] *= gain;
  return transfer;
}
