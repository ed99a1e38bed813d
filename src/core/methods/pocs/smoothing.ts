import type { Grid } from '../../image.ts';
import type { PocsParameters } from './fields.ts';
import { totalVariationProjection } from './total-variation.ts';
import { waveletProjection } from './wavelet.ts';

/** The optional projections that are switched on. Each changes the iterate in place. */
export function smoothingSteps(grid: Grid, parameters: PocsParameters): ((values: Float32Array) => void)[] {
  return [
    ...(parameters.totalVariation > 0 ? [totalVariationProjection(grid, parameters.totalVariation)] : []),
    ...(parameters.wavelet > 0 ? [waveletProjection(grid.shape, parameters.wavelet)] : []),
  ];
}
