import { z } from 'zod';
import { psfModelSchema } from '../psf/model.ts';

export const METHOD_IDS = ['wiener', 'lucy-richardson', 'pocs', 'auto'] as const;
export const methodIdSchema = z.enum(METHOD_IDS);
export type MethodId = z.infer<typeof methodIdSchema>;

/** What a run says about itself besides its pixels. */
export const outcomeSchema = z.object({
  /** Sentences for the user, such as how many negative pixels were set to zero. */
  notices: z.array(z.string()),
  /** What the run worked out, such as an estimated noise-to-signal ratio, ready to print. */
  facts: z.array(z.object({ label: z.string(), value: z.string() })),
  /** The PSF that the run was given, in words. Null for a blind method. */
  psf: z.object({ description: z.string(), assumed: z.boolean() }).nullable(),
  /** The PSF that the run estimated from the scan. */
  fit: z
    .object({
      model: psfModelSchema,
      fwhmPx: z.array(z.number()),
      diameterNm: z.number().nullable(),
      /** Those of the notices that say why the scan does not pin its PSF down. */
      doubts: z.array(z.string()).optional(),
    })
    .nullable(),
});
export type Outcome = z.infer<typeof outcomeSchema>;

/** How well a result, blurred again, explains its scan. */
export const trustSchema = z.object({
  /** The residual's root mean square as a multiple of the scan's noise. */
  residualOverNoise: z.number(),
  /** The scan's noise, as one standard deviation in the scan's own units. */
  noise: z.number(),
  /** The PSF that fitted best. */
  psf: psfModelSchema,
  warnings: z.array(
    z.object({
      kind: z.enum(['lost', 'invented', 'distorted', 'unexplained']),
      message: z.string(),
      /** The pixel concerned, one index per axis. */
      at: z.array(z.number()).nullable(),
      /** Every place concerned, and how far each reaches along each axis. */
      places: z.array(z.object({ at: z.array(z.number()), reachPx: z.array(z.number()) })).optional(),
    }),
  ),
});
export type Trust = z.infer<typeof trustSchema>;

export type WarningKind = Trust['warnings'][number]['kind'];

export const WARNING_LABELS: Readonly<Record<WarningKind, string>> = {
  lost: 'Tracer lost',
  invented: 'Structure invented',
  distorted: 'Shape distorted',
  unexplained: 'Scan not explained',
};

/** PSNR against a simulation's truth. */
export const psnrTraceSchema = z.object({
  finalDb: z.number(),
  byIteration: z.array(z.object({ iteration: z.number(), db: z.number() })),
});
export type PsnrTrace = z.infer<typeof psnrTraceSchema>;

/** What must be known of a run's PSF before believing its result: a label, and the reason. Null if there is nothing. */
export function psfCaution(method: MethodId, { psf, fit, notices }: Outcome): { label: string; reason: string } | null {
  if (psf) return psf.assumed ? { label: 'Assumed PSF', reason: psf.description } : null;
  if (method === 'auto' && !fit) return { label: 'Not deblurred', reason: notices.join(' ') };
  return fit?.doubts?.length ? { label: 'Uncertain PSF', reason: fit.doubts.join(' ') } : null;
}
