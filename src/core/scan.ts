import { z } from 'zod';
import type { Image } from './image/image.ts';

/** What a file says about its scan besides the pixels. */
export const scanDetailsSchema = z.object({
  study: z.string().optional(),
  subject: z.string().optional(),
  /** YYYY-MM-DD. */
  date: z.string().optional(),
  tracer: z.string().optional(),
  scanner: z.string().optional(),
  /** The name of the scanner's mode or protocol. */
  protocol: z.string().optional(),
  simulated: z.boolean().optional(),
  /** The size of the selection field's gradient along each physical axis, keyed as in the image's `axes`. */
  gradientTPerM: z.record(z.string(), z.number().positive()).optional(),
  /** The tracer's core diameter, where it is known, as in a simulation. */
  diameterNm: z.number().positive().optional(),
  /** From one time frame to the next. */
  frameSeconds: z.number().positive().optional(),
  /** It shows anatomy and no tracer, as a CT or a photograph does. */
  isAnatomy: z.boolean().optional(),
  /** It was reconstructed with a system matrix, so it has no x-space blur. */
  isSystemMatrix: z.boolean().optional(),
  /** What a writer needs to place an export beside its source, such as a DICOM study's UID. Keyed by format. */
  source: z.record(z.string(), z.json()).optional(),
});
export type ScanDetails = z.infer<typeof scanDetailsSchema>;

/** One acquisition: an image per time frame, all on one grid. */
export interface Scan {
  readonly frames: readonly Image[];
  readonly details: ScanDetails;
  /** Sentences for the user: whatever was assumed, converted or left out. */
  readonly notices: readonly string[];
}
