import { z } from 'zod';
import { psnrTraceSchema } from '../image/psnr.ts';
import { outcomeSchema } from '../methods/outcome.ts';
import { methodIdSchema } from '../methods/table.ts';
import { parametersSchema } from '../parameters.ts';
import { fittedPsfSchema, scannerPsfSchema } from '../psf/source.ts';
import { scanDetailsSchema } from '../scan.ts';
import { trustSchema } from '../trust/verdict.ts';
import { calibrationSchema } from './calibration.ts';
import { geometrySchema, gridSchema } from './geometry.ts';
import { annotationSchema, MAX_NAME_LENGTH, reviewSchema } from './review.ts';
import { viewSchema } from './view.ts';

export const MAX_NOTES_LENGTH = 200_000;
export const MAX_TAGS = 100;

const line = z.string().max(MAX_NAME_LENGTH);

/** What the user can write about a study. */
export const studyFieldsSchema = z.object({
  name: line,
  subject: line,
  /** YYYY-MM-DD, or empty. */
  date: line,
  tracer: line,
  scanner: line,
  tags: z.array(line).max(MAX_TAGS),
  notes: z.string().max(MAX_NOTES_LENGTH),
  /** The report's options, as far as the user has set them. */
  report: z.record(z.string(), z.json()),
  /** A copy of the kept calibration that it uses. With none, it uses its own standards. */
  calibration: calibrationSchema.nullable(),
  /** The number of the scan that was last on show. */
  activeScan: z.int(),
});
export type StudyFields = z.infer<typeof studyFieldsSchema>;

/** A PSF as stored: a measured one is another scan of the study, laid out as it was when it was chosen. */
const measuredPsfSchema = z.object({ kind: z.literal('measured'), scan: z.int(), geometry: geometrySchema });
/** The PSF that Auto would fit to the frame in hand, with the scanner's gradients if those are known. */
const blindPsfSchema = scannerPsfSchema.pick({ gradientTPerM: true }).extend({ kind: z.literal('blind') });
const psfChoiceSchema = z.discriminatedUnion('kind', [
  scannerPsfSchema,
  blindPsfSchema,
  fittedPsfSchema,
  measuredPsfSchema,
]);
export type PsfChoice = z.infer<typeof psfChoiceSchema>;

/** The method forms' values. */
const settingsSchema = z.object({
  scanner: scannerPsfSchema,
  /** Takes the place of the scanner's PSF. The scanner's gradients still serve the auto method. */
  otherPsf: z
    .discriminatedUnion('kind', [blindPsfSchema.pick({ kind: true }), fittedPsfSchema, measuredPsfSchema])
    .nullable(),
  parameters: z.partialRecord(methodIdSchema, parametersSchema),
  sliceBySlice: z.boolean(),
});
export type Settings = z.infer<typeof settingsSchema>;

/** All that decides a result besides the scan itself. */
export const recipeSchema = z.object({
  method: methodIdSchema,
  parameters: parametersSchema,
  sliceBySlice: z.boolean(),
  /** Null for a blind run. */
  psf: psfChoiceSchema.nullable(),
  /** The regions that POCS was confined to. */
  support: z.array(annotationSchema),
});
export type Recipe = z.infer<typeof recipeSchema>;

/** What a scan was when it came in. None of it ever changes. */
const originSchema = z.object({
  fileName: z.string(),
  format: z.string(),
  /** The matrix that was taken from a file that holds several. */
  variable: z.string().nullable(),
  grid: gridSchema,
  frames: z.int().positive(),
  /** Of a time series. */
  brightestFrame: z.int().min(0).optional(),
  /** Why it has nothing to deblur, if that is so. */
  noBlur: z.enum(['empty', 'system-matrix', 'sharp']).optional(),
  /** The axis of the file's 3-D array that was taken apart into frames or scans, and for a scan its index there. */
  splitAxis: z.string().optional(),
  splitIndex: z.int().optional(),
  range: z.object({ min: z.number(), max: z.number() }),
  details: scanDetailsSchema,
  notices: z.array(z.string()),
  /** The settings of the simulation, or of the reconstruction from a raw file, that made it. */
  madeWith: parametersSchema.nullable(),
  hasTruth: z.boolean(),
});
export type Origin = z.infer<typeof originSchema>;

/** What the user can change about a scan. */
export const scanFieldsSchema = z.object({
  name: line,
  /** Null for the study's own. */
  subject: line.nullable(),
  date: line.nullable(),
  tracer: line.nullable(),
  /** A point source is offered as a PSF throughout the library. Anatomy is neither deconvolved nor measured. */
  role: z.enum(['subject', 'point-source', 'anatomy']),
  geometry: geometrySchema,
  settings: settingsSchema,
  view: viewSchema,
  review: reviewSchema,
});
export type ScanFields = z.infer<typeof scanFieldsSchema>;

/** Scans and results are numbered within their study, so that references to them hold in any database. */
export const scanRecordSchema = scanFieldsSchema.extend({
  number: z.int(),
  sourceSha256: z.string(),
  origin: originSchema,
});
export type ScanRecord = z.infer<typeof scanRecordSchema>;

export const resultRecordSchema = z.object({
  number: z.int(),
  scan: z.int(),
  frame: z.int().min(0),
  recipe: recipeSchema,
  geometry: geometrySchema,
  outcome: outcomeSchema,
  psnr: psnrTraceSchema.nullable(),
  trust: trustSchema.nullable(),
  appVersion: z.string(),
  createdAt: z.string(),
  /** A run with a name is kept. One without gives way to the next run of its method. */
  keptAs: line.nullable(),
});
export type ResultRecord = z.infer<typeof resultRecordSchema>;

export const studySchema = studyFieldsSchema.extend({
  id: z.int(),
  createdAt: z.string(),
  trashedAt: z.string().nullable(),
  scans: z.array(scanRecordSchema).min(1),
  results: z.array(resultRecordSchema),
});
export type Study = z.infer<typeof studySchema>;

/** One row of the library. Its grid is that of the study's first scan. */
export interface StudySummary extends Omit<
  Study,
  'notes' | 'report' | 'calibration' | 'activeScan' | 'scans' | 'results'
> {
  simulated: boolean;
  scans: number;
  shape: readonly number[];
  spacingMm: readonly number[] | null;
  frames: number;
}

/** A scan of the library that is marked as a point source. */
export interface PointSourceSummary {
  study: number;
  scan: number;
  name: string;
}
