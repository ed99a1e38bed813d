import type { Spectrum } from '../engine/engine.ts';
import { moved, transferOn } from '../methods/auto/blur.ts';
import { measurableAxes } from '../methods/auto/candidates.ts';
import { dot, withoutDrift } from '../methods/auto/drift.ts';
import { convolve, embed, type Level } from '../methods/auto/level.ts';
import { solveSymmetric } from '../methods/auto/linear.ts';
import { psfFwhmPx, type PsfModel } from '../psf/model.ts';

const DERIVATIVE_STEP = 0.02;
/** The most that one step changes the logarithm of a width. */
const LONGEST_STEP = 0.7;
/** A PSF this narrow is one pixel, and a fit would only waste steps on making it narrower. */
const NARROWEST_PX = 0.3;

/** A result, blurred again and scaled to match its scan. */
export interface Reblur {
  readonly model: PsfModel;
  readonly blurred: Float32Array;
  /** The mean square of the residual, drift aside. */
  readonly misfit: number;
}

export function difference(a: Float32Array, b: Float32Array): Float32Array {
  const result = new Float32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}

export function spectrumOf(level: Level, values: Float32Array, reuse?: Spectrum): Spectrum {
  embed(level, values, level.canvas.fill(0));
  return level.workspace.transform(level.canvas, level.padded, reuse);
}

export function reblur(level: Level, result: Spectrum, model: PsfModel): Reblur {
  const { shape, drift, data } = level;
  const blurred = new Float32Array(data.length);
  convolve(level, result, transferOn(level, model), blurred);
  const weighted = withoutDrift(blurred, shape, drift);
  const gain = Math.max(dot(weighted, data) / dot(weighted, blurred), 0) || 0;
  for (let i = 0; i < blurred.length; i++) blurred[i] *= gain;
  const residual = difference(data, blurred);
  return { model, blurred, misfit: dot(withoutDrift(residual, shape, drift), residual) / data.length };
}

/** How the blurred result changes with the logarithm of the PSF's width along each measurable axis. */
export function widthEffects(level: Level, result: Spectrum, { model, blurred }: Reblur): Float32Array[] {
  return measurableAxes(level.shape).map((axis) => {
    const wider = reblur(level, result, moved(model, [axis], DERIVATIVE_STEP)).blurred;
    for (let i = 0; i < wider.length; i++) wider[i] = (wider[i] - blurred[i]) / DERIVATIVE_STEP;
    return wider;
  });
}

/** Fits the PSF's widths by Gauss-Newton steps, with the result held fixed. */
export function fitReblur(level: Level, result: Spectrum, start: PsfModel, steps: number): Reblur {
  let best = reblur(level, result, start);
  for (let step = 0; step < steps; step++) {
    const effects = widthEffects(level, result, best);
    const weighted = effects.map((effect) => withoutDrift(effect, level.shape, level.drift));
    const residual = difference(level.data, best.blurred);
    const moves = solveSymmetric(
      weighted.map((a) => effects.map((b) => dot(a, b))),
      weighted.map((a) => dot(a, residual)),
    );
    const widths = psfFwhmPx(best.model);
    const stepBy = (share: number): Reblur => {
      const model = measurableAxes(level.shape).reduce((sofar, axis, i) => {
        const least = Math.max(-LONGEST_STEP, Math.log(NARROWEST_PX / widths[axis]));
        const most = Math.min(LONGEST_STEP, Math.log((4 * level.shape[axis] * level.binning[axis]) / widths[axis]));
        return moved(sofar, [axis], share * Math.min(Math.max(moves[i], least), most));
      }, best.model);
      return reblur(level, result, model);
    };
    let next = stepBy(1);
    if (!(next.misfit < best.misfit)) next = stepBy(0.3);
    if (!(next.misfit < best.misfit)) break;
    const isSettled = next.misfit > 0.995 * best.misfit;
    best = next;
    if (isSettled) break;
  }
  return best;
}
