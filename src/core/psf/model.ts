import { z } from 'zod';

/** A PSF in closed form, on an image's own pixels. Each optional term is zero where it is absent. */
export const psfModelSchema = z.object({
  /** Collinear: one drive axis. Isotropic: the sum of collinear scans along every axis. */
  family: z.enum(['collinear', 'isotropic', 'gaussian']),
  driveAxis: z.int().min(0).max(2),
  /** Per axis, in pixels: B_sat/G, or a Gaussian's σ. The terms below are in units of this scale. */
  scalePx: z.array(z.number().positive()).min(2).max(3),
  /** The variance of the scale's logarithm, from a spread of core sizes. It turns a Gaussian into a Moffat function. */
  spread: z.number().min(0).optional(),
  /** The k₀ of an equalising filter k/√(k² + k₀²), which cuts a 1/r tail off as exp(−k₀·r). */
  equalisation: z.number().min(0).optional(),
  /** The length of relaxation's exponential blur along the drive axis. Its sign says which way the tail points. */
  lag: z.number().optional(),
  /** How much brighter the tails are along the diagonals, as where each of two summed scans has lost its lines' means. */
  diagonal: z.number().optional(),
});
export type PsfModel = z.infer<typeof psfModelSchema>;

/** Whether it is its family's textbook form. */
export function isIdeal({ spread, equalisation, lag, diagonal }: PsfModel): boolean {
  return !spread && !equalisation && !lag && !diagonal;
}
