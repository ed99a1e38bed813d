import type { Workspace } from '../../engine/engine.ts';
import type { Grid } from '../../image/image.ts';
import type { PocsParameters } from './fields.ts';
import { totalVariationProjection } from './total-variation.ts';
import { waveletProjection } from './wavelet.ts';

const DUAL_STEPS = 3;

/** The optional projections that are switched on. Each changes the iterate in place. */
export function smoothingSteps(
  workspace: Workspace,
  { shape }: Grid,
  { totalVariation, wavelet }: PocsParameters,
): ((c: Float32Array) => void)[] {
  const steps: ((c: Float32Array) => void)[] = [];
  if (totalVariation > 0) {
    const project = totalVariationProjection(workspace, shape, DUAL_STEPS);
    steps.push((c) => project(c, (totalVariation * workspace.sumOfMagnitudes(c)) / c.length));
  }
  if (wavelet > 0) steps.push(waveletProjection(shape, wavelet));
  return steps;
}
