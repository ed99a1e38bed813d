import { sum } from 'd3-array';
import type { Workspace } from '../../engine/engine.ts';
import { pixelCount } from '../../image/image.ts';

/**
 * Moves an image towards argmin ½‖x − c‖² + μ·TV(x), in place, by projected gradient steps on the dual field p, where
 * x = c + μ·div p (Chambolle, EMMCVPR 2005). The field carries over from one call to the next, so few steps are enough.
 * The gradient is taken over `lengthsPx` along each axis.
 */
export function totalVariationProjection(
  workspace: Workspace,
  shape: readonly number[],
  steps: number,
  lengthsPx: readonly number[] = shape.map(() => 1),
): (c: Float32Array, mu: number) => void {
  const field = workspace.dualField(shape);
  const x = workspace.array(pixelCount(shape));
  const squaredNorm = 4 * sum(lengthsPx, (length) => length ** 2);
  return (c, mu) => {
    if (mu === 0) return;
    const weights = lengthsPx.map((length) => mu * length);
    const rates = lengthsPx.map((length) => length / (squaredNorm * mu));
    for (let step = 0; step < steps; step++) {
      field.addDivergence(x, c, weights);
      field.ascend(x, rates, { scale: 1, relaxation: 1 });
    }
    field.addDivergence(c, c, weights);
  };
}
