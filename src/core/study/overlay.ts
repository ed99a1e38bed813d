import { z } from 'zod';
import { affineSchema, IDENTITY } from '../image/affine.ts';
import { idSchema } from './annotations.ts';

export const MAX_MARKERS = 50;

const placeSchema = z.array(z.number()).length(3);

/** One fiducial marker, in the millimetres of each scan before any correction. */
const markerSchema = z.object({ tracer: placeSchema, anatomy: placeSchema });
export type Marker = z.infer<typeof markerSchema>;

/** How a scan lies over one anatomy. */
export const overlaySchema = z.object({
  /** The id of the anatomy's scan. */
  id: idSchema,
  opacity: z.number().min(0).max(1),
  /** Tracer below this share of its window is not drawn. */
  threshold: z.number().min(0).max(1),
  /** The anatomy's own, or null for an automatic one. */
  window: z.object({ low: z.number(), high: z.number() }).nullable(),
  /** Where the files do not place the two: the anatomy's axis that points into the scan's slices, and whether it is mirrored. */
  viewAxis: z.int().min(0).max(2),
  isMirrored: z.boolean(),
  /** From the anatomy's millimetres to the scan's. It is rigid, but for the scale of a photograph. */
  correction: affineSchema,
  markers: z.array(markerSchema).max(MAX_MARKERS),
});
export type Overlay = z.infer<typeof overlaySchema>;

export const NO_CORRECTION: Pick<Overlay, 'correction' | 'markers'> = { correction: IDENTITY, markers: [] };

export function newOverlay(id: string, viewAxis = 0): Overlay {
  return { id, opacity: 0.75, threshold: 0.2, window: null, viewAxis, isMirrored: false, ...NO_CORRECTION };
}
