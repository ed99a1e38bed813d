import { z } from 'zod';
import { psfModelSchema } from '../psf/model.ts';

/** What a run says about itself besides its pixels. */
export const outcomeSchema = z.object({
  /** Sentences for the user, such as how many negative pixels were set to zero. */
  notices: z.array(z.string()),
  /** What the run worked out, such as an estimated noise-to-signal ratio, ready to print. */
  facts: z.array(z.object({ label: z.string(), value: z.string() })),
  /** The shape of the working grid that it ran on, if it had one. */
  workingShape: z.array(z.int().positive()).optional(),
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
