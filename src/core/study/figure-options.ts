import { z } from 'zod';
import { cropSchema } from '../display/crop.ts';
import { idSchema, planeSchema } from './annotations.ts';
import { imageRefSchema } from './image-ref.ts';

export const FIGURE_FORMATS = { png: 'PNG', tif: 'TIFF', svg: 'SVG', pdf: 'PDF' } as const;
export type FigureFormat = keyof typeof FIGURE_FORMATS;
export const FIGURE_WIDTH_MM = { min: 40, max: 400 };
export const FIGURE_DPI = { min: 72, max: 1200 };
export const MOST_FIGURE_COLUMNS = 12;

export const pixelsOf = (mm: number, dpi: number): number => Math.round((mm / 25.4) * dpi);

const MOST_LISTED_IMAGES = 100;
const MOST_LISTED_SCANS = 10_000;

/** A paper's figures share these. */
export const figureFileSchema = z.object({
  widthMm: z.number().min(FIGURE_WIDTH_MM.min).max(FIGURE_WIDTH_MM.max),
  dpi: z.int().min(FIGURE_DPI.min).max(FIGURE_DPI.max),
  format: z.enum(Object.keys(FIGURE_FORMATS) as [FigureFormat]),
});

const experimentFigureSchema = z.object({
  rows: z.enum(['groups', 'subjects']),
  quantity: z.enum(['iron', 'cells', 'percent', 'dose', 'signal']),
  /** The subjects and times that get no images. They still count in the plots. */
  leftOut: z.object({ subjectIds: z.array(idSchema.nullable()), hours: z.array(z.number()) }).optional(),
});
export type ExperimentFigure = z.infer<typeof experimentFigureSchema>;

const arrangementSchema = z.object({
  /** Each scan of the figure gets those of these images that it has. */
  panes: z.array(imageRefSchema).max(MOST_LISTED_IMAGES),
  /** Null to choose by the images' shape. */
  columns: z.int().min(1).max(MOST_FIGURE_COLUMNS).nullable(),
  colourBar: z.enum(['separate', 'shared']),
  hasLetters: z.boolean(),
  hasOverlay: z.boolean(),
  hasAnnotations: z.boolean(),
  plot: z.enum(['none', 'profile', 'vessel', 'trend']),
  /** A figure of the whole experiment takes the place of the panes, their arrangement and the plot. */
  experiment: experimentFigureSchema.optional(),
});

/** What the user has changed in a study's figure. All else follows the window. */
export const figureChoicesSchema = arrangementSchema
  .extend({
    isOfExperiment: z.boolean(),
    scans: z.array(idSchema).max(MOST_LISTED_SCANS),
    /** It stands for the window's panes and layout when the images and the columns were chosen. */
    windowKey: z.string().max(2000),
  })
  .partial();
export type FigureChoices = z.infer<typeof figureChoicesSchema>;

/** One plane of each image, and the part of it that is shown. */
const figureViewSchema = z.object({ plane: planeSchema, crop: cropSchema.nullable() });
export type FigureView = z.infer<typeof figureViewSchema>;

export const figureOptionsSchema = arrangementSchema.extend({
  ...figureFileSchema.shape,
  /** As the window shows the scan that is open. Without them, each scan is shown whole, in the plane of its own view. */
  views: z.array(figureViewSchema).min(1).max(3).optional(),
  /** Whether each profile is scaled to its own peak. */
  normalisesPlot: z.boolean(),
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
  normalisesPlot: true,
  widthMm: 180,
  dpi: 300,
  format: 'png',
};
