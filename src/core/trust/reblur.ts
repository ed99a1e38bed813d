import { plainBlur, moved, transferOn } from '../methods/auto/blur.ts';
import { measurableAxes } from '../methods/auto/candidates.ts';
import { dot, withoutDrift } from '../methods/auto/drift.ts';
import { crop, embed, type Level } from '../methods/auto/level.ts';
import { solveSymmetric } from '../methods/auto/linear.ts';
import type { PsfModel } from '../psf/model.ts';

/** A result, blurred again and scaled to match its scan. */
export interface Reblur {
  readonly model: PsfModel;
  readonly blurred: Float32Array;
  /** The mean square of the residual, drift aside. */
  readonly misfit: number;
}

export function fitReblur(level: Level, result: Float32Array, start: PsfModel, steps: number): Reblur {
  const { workspace, canvas, padded, shape, drift, data } = level;
  embed(level, result, canvas.fill(0));
  const source = workspace.transform(canvas, padded);
  const reblur = (model: PsfModel): Reblur => {
    const transfer = transferOn(level, plainBlur(model));
    for (let bin = 0; bin < transfer.length; bin++) {
      level.spectrum.re[bin] = transfer[bin] * source.re[bin];
      level.spectrum.im[bin] = transfer[bin] * source.im[bin];
    }
    workspace.inverse(level.spectrum, canvas);
    const blurred = new Float32Array(data.length);
    crop(level, canvas, blurred);
    const weighted = withoutDrift(blurred, shape, drift);
    const gain = Math.max(dot(weighted, data) / dot(weighted, blurred), 0) || 0;
    for (let i = 0; i < blurred.length; i++) blurred[i] *= gain;
    const residual = data.map((value, i) => value - blurred[i]);
    return { model, blurred, misfit: dot(withoutDrift(residual, shape, drift), residual) / data.length };
  };
  const axes = measurableAxes(shape);
  let best = reblur(start);
  for (let step = 0; step < steps; step++) {
    const { model, blurred } = best;
    const slopes = axes.map((axis) =>
      reblur(moved(plainBlur(model), [axis], 0.02).model).blurred.map((value, i) => (value - blurred[i]) / 0.02),
    );
    const weighted = slopes.map((slope) => withoutDrift(slope, shape, drift));
    const residual = data.map((value, i) => value - blurred[i]);
    const moves = solveSymmetric(
      weighted.map((a) => slopes.map((b) => dot(a, b))),
      weighted.map((a) => dot(a, residual)),
    );
    const next = reblur(
      axes.reduce((blur, axis, i) => moved(blur, [axis], Math.min(Math.max(moves[i], -0.7), 0.7)), plainBlur(model))
        .model,
    );
    if (!(next.misfit < 0.999 * best.misfit)) break;
    best = next;
  }
  return best;
}
