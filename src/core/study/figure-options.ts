import { z } from 'zod';
import { MAX_MEASURED_IMAGES } from './analysis-settings.ts';
import { imageRefSchema } from './image-ref.ts';
import { MAX_PANES } from './view.ts';

export const FIGURE_FORMATS = { png: 'PNG', tif: 'TIFF', svg: 'SVG', pdf: 'PDF' } as const;
export type FigureFormat = keyof typeof FIGURE_FORMATS;
export const FIGURE_WIDTH_MM = { min: 40, max: 400 };
export const FIGURE_DPI = { min: 72, max: 1200 };
export const MOST_FIGURE_COLUMNS = 12;

export const pixelsOf = (mm: number, dpi: number): number => Math.round((mm / 25.4) * dpi);

export const figureOptionsSchema = z.object({
  /** Each scan of the figure gets those of these images that it has. */
  panes: z.array(imageRefSchema).max(2 * MAX_PANES + MAX_MEASURED_IMAGES),
  /** Null to choose by the images' shape. */
  columns: z.int().min(1).max(MOST_FIGURE_COLUMNS).nullable(),
  colourBar: z.enum(['separate', 'shared']),
  hasLetters: z.boolean(),
  hasOverlay: z.boolean(),
  hasAnnotations: z.boolean(),
  plot: z.enum(['none', 'profile', 'trend']),
  /** A figure of the whole experiment takes the place of the panes, their arrangement and the plot. */
  experiment: z
    .object({
      rows: z.enum(['groups', 'subjects']),
      quantity: z.enum(['iron', 'cells', 'percent', 'dose', 'signal']),
    })
    .optional(),
  widthMm: z.number().min(FIGURE_WIDTH_MM.min).max(FIGURE_WIDTH_MM.max),
  dpi: z.int().min(FIGURE_DPI.min).max(FIGURE_DPI.max),
  format: z.enum(Object.keys(FIGURE_FORMATS) as [FigureFormat]),
});
export type FigureOptions = z.infer<typeof figureOptionsSchema>;

/** A journal's full width. */
export const DEFAULT_FIGURE_OPTIONS: Omit<FigureOptions, 'panes'> = {
  columns: null,
  colourBar: 'separate',
  hasLetters: true,
  hasOverlay: true,
  hasAnnotations: true,
  plot: 'none',
  widthMm: 180,
  dpi: 300,
  format: 'png',
};
