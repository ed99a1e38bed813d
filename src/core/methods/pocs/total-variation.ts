import { asVolume } from '../../engine/sizes.ts';
import { pixelCount, type Grid } from '../../image.ts';

/** The dual field carries over from one POCS iteration to the next, so a few steps each time are enough. */
const DUAL_STEPS = 3;

/**
 * Moves an image to the nearest one of smaller total variation: argmin ½‖x − c‖² + μ·TV(x), with μ = weight·mean|c|,
 * by projected gradient steps on the dual field p, where x = c + μ·div p (Chambolle, EMMCVPR 2005).
 */
export function totalVariationProjection({ shape }: Grid, weight: number): (values: Float32Array) => void {
  const [slices, rows, columns] = asVolume(shape);
  const plane = rows * columns;
  const [pSlice, pRow, pColumn, smooth] = [0, 1, 2, 3].map(() => new Float32Array(pixelCount(shape)));
  const stepSize = 1 / (4 * shape.length);

  // The field is zero at the far end of each axis, so a neighbour that wraps into the line before adds nothing.
  function addDivergence(values: Float32Array, mu: number, target: Float32Array): void {
    for (let i = 0; i < values.length; i++) {
      const inflow =
        (i >= plane ? pSlice[i - plane] : 0) + (i >= columns ? pRow[i - columns] : 0) + (i ? pColumn[i - 1] : 0);
      target[i] = values[i] + mu * (pSlice[i] + pRow[i] + pColumn[i] - inflow);
    }
  }

  function ascend(rate: number): void {
    for (let k = 0, index = 0; k < slices; k++) {
      const nextSlice = k + 1 < slices ? plane : 0;
      for (let i = 0; i < rows; i++) {
        const nextRow = i + 1 < rows ? columns : 0;
        for (let j = 0; j < columns; j++, index++) {
          const a = pSlice[index] + rate * (smooth[index + nextSlice] - smooth[index]);
          const b = pRow[index] + rate * (smooth[index + nextRow] - smooth[index]);
          const c = j + 1 < columns ? pColumn[index] + rate * (smooth[index + 1] - smooth[index]) : 0;
          const scale = 1 / Math.sqrt(Math.max(a * a + b * b + c * c, 1));
          pSlice[index] = a * scale;
          pRow[index] = b * scale;
          pColumn[index] = c * scale;
        }
      }
    }
  }

  return (values) => {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += Math.abs(values[i]);
    const mu = (weight * sum) / values.length;
    if (mu === 0) return;
    for (let step = 0; step < DUAL_STEPS; step++) {
      addDivergence(values, mu, smooth);
      ascend(stepSize / mu);
    }
    addDivergence(values, mu, values);
  };
}
