import { diffuseShare } from '../fit/diffuse.ts';
import { modelErrorFrom, passesFor, type Stage, USUAL_MODEL_ERROR } from '../fit/stages.ts';
import type { Estimate } from './joint-fit.ts';

// No formula is a real scanner's PSF exactly. A fit that trusts its formula explains the difference with faint tracer all
// over the field. The constants were chosen on the commercial and development sets of `npm run bench -- quality`.

/** A fit with a greater share of diffuse tracer may have drawn the model's error. Simulated organs and vials stay below it. */
export const MAX_DIFFUSE_SHARE = 0.15;
/** The misfit that allowing for a model error may add, as a multiple of that error. It includes what the penalty shrinks. */
export const MAX_MISFIT_PER_MODEL_ERROR = 4;

/** Fits with the usual model error, and once more if the residual shows a greater one. */
export function withMeasuredModelError(fit: (refining: Stage) => Estimate): Estimate {
  const usual = fit(passesFor(USUAL_MODEL_ERROR).refining);
  const measured = modelErrorFrom(usual.deficit);
  return measured > USUAL_MODEL_ERROR ? fit(passesFor(measured).refining) : usual;
}

/** Whether a fit that allows for model error explains the scan as well as something that left this share of it, to within `modelError`. */
export function explainsAsWell({ misfit, signal }: Estimate, misfitShare: number, modelError: number): boolean {
  return (misfit / signal) ** 2 - misfitShare ** 2 < (MAX_MISFIT_PER_MODEL_ERROR * modelError) ** 2;
}

/** The fit that trusts its model, unless one that allows for model error does as well without most of its diffuse tracer. */
export function withLeastTracer(trusting: Estimate, fitWithModelError: () => Estimate): Estimate {
  const diffuse = diffuseShare(trusting.tracer);
  if (diffuse < MAX_DIFFUSE_SHARE) return trusting;
  const compact = fitWithModelError();
  const isBetter =
    explainsAsWell(compact, trusting.misfit / trusting.signal, USUAL_MODEL_ERROR) &&
    diffuseShare(compact.tracer) < diffuse / 2;
  return isBetter ? compact : trusting;
}
