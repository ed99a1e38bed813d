import { z } from 'zod';
import { pixelCount } from '../image.ts';
import { langevinRatio, langevinSlope } from './langevin.ts';

/** A PSF in closed form, on an image's own pixels. */
export const psfModelSchema = z.object({
  /** Collinear: one drive axis. Isotropic: the sum of collinear scans along every axis. */
  family: z.enum(['collinear', 'isotropic', 'gaussian']),
  /** Only the collinear family depends on it. */
  driveAxis: z.int().min(0).max(2),
  /** Per axis, in pixels: B_sat/G, or a Gaussian's σ. */
  scalePx: z.array(z.number().positive()).min(2).max(3),
});
export type PsfModel = z.infer<typeof psfModelSchema>;

/** The PSF at a squared radius, of which `alongSquared` lies along the drive axis, both in units of its scale. */
function valueAt(model: PsfModel, radiusSquared: number, alongSquared: number): number {
  if (model.family === 'gaussian') return Math.exp(-radiusSquared / 2);
  const radius = Math.sqrt(radiusSquared);
  const share = model.family === 'isotropic' || radius === 0 ? 1 / model.scalePx.length : alongSquared / radiusSquared;
  return langevinSlope(radius) * share + langevinRatio(radius) * (1 - share);
}

/** Samples a model over `shape`, with its centre at index ⌊n/2⌋ of each axis, scaled to unit sum. */
export function samplePsf(model: PsfModel, shape: readonly number[]): Float32Array {
  const lead = 3 - shape.length;
  const [slices, rows, columns] = lead ? [1, ...shape] : shape;
  const scale = lead ? [1, ...model.scalePx] : model.scalePx;
  const [k0, i0, j0] = [slices >> 1, rows >> 1, columns >> 1];
  const data = new Float32Array(pixelCount(shape));
  const squares = [0, 0, 0];
  let sum = 0;
  for (let k = 0, index = 0; k < slices; k++) {
    squares[0] = ((k - k0) / scale[0]) ** 2;
    for (let i = 0; i < rows; i++) {
      squares[1] = ((i - i0) / scale[1]) ** 2;
      for (let j = 0; j < columns; j++, index++) {
        // The PSF is even along every axis, so all but one corner of it is copied.
        if (j > j0) data[index] = data[index - 2 * (j - j0)];
        else if (i > i0) data[index] = data[index - 2 * (i - i0) * columns];
        else if (k > k0) data[index] = data[index - 2 * (k - k0) * rows * columns];
        else {
          squares[2] = ((j - j0) / scale[2]) ** 2;
          data[index] = valueAt(model, squares[0] + squares[1] + squares[2], squares[model.driveAxis + lead]);
        }
        sum += data[index];
      }
    }
  }
  for (let index = 0; index < data.length; index++) data[index] /= sum;
  return data;
}

/** The model's full width at half maximum along each axis through its centre. */
export function psfFwhmPx(model: PsfModel): number[] {
  return model.scalePx.map((scale, axis) => {
    const at = (r: number): number => valueAt(model, r * r, axis === model.driveAxis ? r * r : 0);
    let [inside, outside] = [0, 16];
    for (let step = 0; step < 48; step++) {
      const middle = (inside + outside) / 2;
      if (at(middle) > at(0) / 2) inside = middle;
      else outside = middle;
    }
    return 2 * inside * scale;
  });
}
