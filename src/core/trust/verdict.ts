import { z } from 'zod';
import { psfModelSchema } from '../psf/model.ts';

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
