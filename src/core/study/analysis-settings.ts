import { z } from 'zod';
import { idSchema } from './annotations.ts';
import { imageRefSchema } from './image-ref.ts';

export const MAX_MEASURED_IMAGES = 30;

export const USUAL_RESOLVED_DIP = 0.5;

export const baselineSchema = z.enum(['zero', 'minimum']);
export type Baseline = z.infer<typeof baselineSchema>;

export const peakFitSchema = z.enum(['none', 'gaussian', 'lorentzian']);

/** How a scan's numbers are derived from its marks. The numbers themselves are not part of a study. */
export const analysisSettingsSchema = z.object({
  /** The images that are measured beside the scan itself. */
  images: z.array(imageRefSchema).max(MAX_MEASURED_IMAGES),
  /** The frame of a time series on which the widths and the table of regions are measured. */
  frame: z.int().min(0),
  baseline: baselineSchema,
  fit: peakFitSchema,
  /** Two peaks are resolved if the profile dips between them by this share of the lower one. */
  resolvedDip: z.number().gt(0).max(1),
  /** The own diameter of the point source or the standards that show the blur, if it is known. */
  sourceDiameterMm: z.number().positive().nullable(),
  /** Two profile lines across one vessel, whose widths are compared. */
  stenosis: z.object({ referenceId: idSchema, narrowId: idSchema }).nullable(),
  /** The image on which drawn and threshold regions are summed. */
  quantifyOn: imageRefSchema,
  /** One of the study's calibrations. */
  calibrationId: idSchema,
});
export type AnalysisSettings = z.infer<typeof analysisSettingsSchema>;

export type WidthSettings = Pick<AnalysisSettings, 'baseline' | 'fit' | 'resolvedDip'>;
