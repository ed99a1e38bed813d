import type { Workspace } from '../../engine/engine.ts';
import type { Image } from '../../image/image.ts';
import type { RunContext } from '../method.ts';
import type { PocsParameters } from './fields.ts';
import type { PocsIteration } from './iteration.ts';
import { l1Threshold } from './l1-threshold.ts';
import { setUp } from './set-up.ts';
import { smoothingSteps } from './smoothing.ts';
import type { Support } from './support.ts';

/**
 * The paper's projections onto convex sets. An MPI PSF has zero phase, so the sharp image has the scan's Fourier phase;
 * it also lies within a support, and has a small ℓ1 norm. `c` holds the field of view alone.
 */
export function paperPocs(
  workspace: Workspace,
  image: Image,
  parameters: PocsParameters,
  support: Support,
  context: RunContext,
): PocsIteration {
  const { c, phase, notices } = setUp(workspace, image, parameters, context);
  const phaseRule = parameters.phaseProjection === 'orthogonal' ? 'project-phase' : 'replace-phase';

  /** C ← |C|·exp(iΦ) on the extended grid. Only the field of view is transformed back. */
  const projectOntoPhase = (): void => workspace.filter(phaseRule, phase, image.shape, c, c);

  /** c ← 0 outside the support. Outside the field of view, nothing is stored to begin with. */
  const projectOntoSupport = (): void => support.project(c);

  /** c ← max(c − λ, 0), with λ = (1 − ρ)·mean|c|. No step depends on scale, so dividing by the mean averts underflow. */
  const projectOntoL1Ball = (): void => {
    const mean = support.meanMagnitude(c);
    workspace.shrink(c, l1Threshold(c, mean, support.size, parameters), 1 / mean);
  };

  const optionalSteps = smoothingSteps(workspace, image, parameters);
  return {
    c,
    notices,
    step(isFirst) {
      // The extended scan has the phase Φ already, so the first projection would leave it as it is.
      if (!isFirst || parameters.start !== 'scan') projectOntoPhase();
      for (const step of optionalSteps) step(c);
      projectOntoSupport();
      projectOntoL1Ball();
    },
  };
}
