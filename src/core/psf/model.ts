import { z } from 'zod';
import { pixelCount } from '../image/image.ts';

/** The most samples in a stored departure. One in a plane has a few thousand. */
const MAX_DEPARTURE_SAMPLES = 2 ** 20;

/** What a measured PSF adds to its formula, as a share of the formula's value at its centre. It is zero beyond its samples. */
const departureSchema = z
  .object({
    /** Every length is odd, and the PSF's centre is the middle sample. */
    shape: z.array(z.int().positive()).min(2).max(3),
    /** The distance between samples along each axis, in units of the PSF's scale. */
    steps: z.array(z.number().positive()).min(2).max(3),
    /** In row-major order. */
    values: z.array(z.number()).max(MAX_DEPARTURE_SAMPLES),
  })
  .refine(
    ({ shape, steps, values }) => shape.length === steps.length && pixelCount(shape) === values.length,
    'its values do not fill its shape',
  );

/** A PSF on an image's own pixels: a formula, and for a measured one its departure from that. An absent term is zero. */
export const psfModelSchema = z.object({
  /** Collinear: one drive axis. Isotropic: the sum of collinear scans along every axis. */
  family: z.enum(['collinear', 'isotropic', 'gaussian']),
  driveAxis: z.int().min(0).max(2),
  /** Per axis, in pixels: B_sat/G, or a Gaussian's σ. The terms below are in units of this scale. */
  scalePx: z.array(z.number().positive()).min(2).max(3),
  /** The share of the peak that comes from a second, smaller core size, whose PSF is wider. */
  wideShare: z.number().min(0).max(1).optional(),
  /** How many times as wide that PSF is. */
  wideRatio: z.number().min(1).max(100).optional(),
  /** The variance of the scale's logarithm, from a spread of core sizes. It turns a Gaussian into a Moffat function. */
  spread: z.number().min(0).optional(),
  /** The k₀ of an equalising filter k/√(k² + k₀²), which cuts a 1/r tail off as exp(−k₀·r). */
  equalisation: z.number().min(0).optional(),
  /** The length of relaxation's exponential blur along the drive axis. Its sign says which way the tail points. */
  lag: z.number().optional(),
  /** How much brighter the tails are along the diagonals, as where each of two summed scans has lost its lines' means. */
  diagonal: z.number().optional(),
  departure: departureSchema.optional(),
});
export type PsfModel = z.infer<typeof psfModelSchema>;
export type PsfKind = Pick<PsfModel, 'family' | 'driveAxis'>;

/** Whether it is its family's textbook form. */
export function isIdeal({ wideShare, spread, equalisation, lag, diagonal }: PsfModel): boolean {
  return !wideShare && !spread && !equalisation && !lag && !diagonal;
}
