import { withWorkspace, type Workspace } from '../../engine/engine.ts';
import { withData, type Image } from '../../image.ts';
import { describePsf } from '../../psf/describe.ts';
import type { Method, MethodOutput, RunContext } from '../method.ts';
import { scaleBy, sumOfPositive } from '../scale.ts';
import { POCS_FIELDS, pocsNeedsPsf, type PocsParameters } from './fields.ts';
import { l1Threshold } from './l1-threshold.ts';
import { setUp } from './set-up.ts';
import { settlingTest } from './settling.ts';
import { smoothingSteps } from './smoothing.ts';

/**
 * Blind deconvolution by projections onto convex sets. An MPI PSF has zero phase, so the sharp image has the scan's
 * Fourier phase; it also lies within a support, and has a small ℓ1 norm. `c` holds the field of view alone.
 */
function run(workspace: Workspace, image: Image, parameters: PocsParameters, context: RunContext): MethodOutput {
  const { c, phase, support, notices } = setUp(workspace, image, parameters, context);
  const phaseRule = parameters.phaseProjection === 'orthogonal' ? 'project-phase' : 'replace-phase';

  /** C ← |C|·exp(iΦ) on the extended grid. Only the field of view is transformed back. */
  const projectOntoPhase = (): void => workspace.filter(phaseRule, phase, image.shape, c, c);

  /** c ← 0 outside the support. Outside the field of view, nothing is stored to begin with. */
  const projectOntoSupport = (): void => {
    if (support.mask) workspace.multiply(c, support.mask);
  };

  /** c ← max(c − λ, 0), with λ = (1 − ρ)·mean|c|. No step depends on scale, so dividing by the mean averts underflow. */
  const projectOntoL1Ball = (): void => {
    const mean = support.meanMagnitude(c);
    workspace.shrink(c, l1Threshold(c, mean, support.size, parameters), 1 / mean);
  };

  const optionalSteps = smoothingSteps(image, parameters);
  const hasSettled = settlingTest(c.length, parameters.tolerance);
  const signal = sumOfPositive(image.data);
  const current = (): Image => withData(image, scaleBy(c.slice(), signal / support.meanMagnitude(c) / support.size));

  let done = 0;
  do {
    // The extended scan has the phase Φ already, so the first projection would leave it as it is.
    if (done > 0 || parameters.start !== 'scan') projectOntoPhase();
    for (const step of optionalSteps) step(c);
    projectOntoSupport();
    projectOntoL1Ball();
    done++;
    context.onProgress?.({ done, total: parameters.iterations, current });
  } while (done < parameters.iterations && !hasSettled(c));

  const stop = done < parameters.iterations ? `after ${done} iterations` : `not within ${done} iterations`;
  return {
    image: current(),
    notices,
    facts: parameters.tolerance === null ? [] : [{ label: 'Settled', value: stop }],
    psf: pocsNeedsPsf(parameters) ? describePsf(context.psf, image) : null,
    fit: null,
  };
}

export const pocs: Method<typeof POCS_FIELDS> = {
  fields: POCS_FIELDS,
  presets: { Paper: { l1Ratio: 0.98 }, Strong: { l1Ratio: 0.8 } },
  needsPsf: pocsNeedsPsf,
  run: (image, parameters, context) =>
    withWorkspace(context.engine, (workspace) => run(workspace, image, parameters, context)),
};
