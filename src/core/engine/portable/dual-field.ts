import { pixelCount, stridesOf } from '../../image/image.ts';
import { scaleBy } from '../../image/scale.ts';
import type { DualField } from '../steps.ts';

export function portableDualField(shape: readonly number[]): DualField {
  const strides = stridesOf(shape);
  const field = shape.map(() => new Float32Array(pixelCount(shape)));
  const next = shape.map(() => 0);
  return {
    ascend(x, factors, { scale, weights, relaxation }, huber = 0) {
      for (let i = 0; i < x.length; i++) {
        let squared = 0;
        for (let axis = 0; axis < shape.length; axis++) {
          const isLast = Math.floor(i / strides[axis]) % shape[axis] === shape[axis] - 1;
          next[axis] = isLast ? 0 : field[axis][i] + factors[axis] * (x[i + strides[axis]] - x[i]);
          squared += next[axis] ** 2;
        }
        const bound = scale * (weights?.[i] ?? 1);
        const kept = bound / Math.max(Math.sqrt(squared), bound + huber);
        for (let axis = 0; axis < shape.length; axis++)
          field[axis][i] += relaxation * (kept * next[axis] - field[axis][i]);
      }
    },
    addDivergence(output, x, factors) {
      output.set(x);
      // The field is zero at the far end of each axis, so a neighbour that wraps into the line before adds nothing.
      field.forEach((p, axis) => {
        const stride = strides[axis];
        for (let i = 0; i < p.length; i++) output[i] += factors[axis] * (p[i] - (i < stride ? 0 : p[i - stride]));
      });
    },
    scale: (factor) => field.forEach((p) => scaleBy(p, factor)),
  };
}
