import { z } from 'zod';
import { asVolume } from '../engine/sizes.ts';
import { pixelCount, statisticsOf } from '../image.ts';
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

/** One row, whose other coordinates add `across` to the squared radius and `along` to its part along the drive axis. */
function sampleRow(model: PsfModel, row: Float32Array, across: number, along: number): void {
  const centre = row.length >> 1;
  const scale = model.scalePx[model.scalePx.length - 1];
  const isDriven = model.driveAxis === model.scalePx.length - 1;
  for (let j = 0; j <= centre; j++) {
    const square = ((centre - j) / scale) ** 2;
    row[j] = valueAt(model, across + square, isDriven ? square : along);
  }
  for (let j = centre + 1; j < row.length; j++) row[j] = row[2 * centre - j];
}

/** Samples a model over `shape`, with its centre at index ⌊n/2⌋ of each axis, scaled to unit sum. */
export function samplePsf(model: PsfModel, shape: readonly number[]): Float32Array {
  const lead = 3 - shape.length;
  const [slices, rows, columns] = asVolume(shape);
  const scale = lead ? [1, ...model.scalePx] : model.scalePx;
  const [k0, i0] = [slices >> 1, rows >> 1];
  const data = new Float32Array(pixelCount(shape));
  const rowAt = (k: number, i: number): Float32Array => data.subarray((k * rows + i) * columns).subarray(0, columns);
  // The PSF is even along every axis, so one corner is worked out, and the rest is copied.
  const corner: Float32Array[] = [];
  let sum = 0;
  for (let k = 0; k <= k0; k++) {
    for (let i = 0; i <= i0; i++) {
      const squares = [((k - k0) / scale[0]) ** 2, ((i - i0) / scale[1]) ** 2, 0];
      const row = rowAt(k, i);
      sampleRow(model, row, squares[0] + squares[1], squares[model.driveAxis + lead]);
      const copies = (k < k0 && 2 * k0 - k < slices ? 2 : 1) * (i < i0 && 2 * i0 - i < rows ? 2 : 1);
      sum += copies * statisticsOf(row).sum;
      corner.push(row);
    }
  }
  for (const row of corner) for (let j = 0; j < columns; j++) row[j] /= sum;
  for (let k = 0; k < slices; k++) {
    for (let i = k > k0 ? 0 : i0 + 1; i < rows; i++) {
      rowAt(k, i).set(rowAt(Math.min(k, 2 * k0 - k), Math.min(i, 2 * i0 - i)));
    }
  }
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
