import { z } from 'zod';
import { psnrTraceSchema } from '../image/psnr.ts';
import { outcomeSchema } from '../methods/outcome.ts';
import { methodIdSchema } from '../methods/table.ts';
import { parametersSchema } from '../parameters.ts';
import { fittedPsfSchema, scannerPsfSchema } from '../psf/source.ts';
import { scanDetailsSchema } from '../scan.ts';
import { trustSchema } from '../trust/verdict.ts';
import { analysisSettingsSchema } from './analysis-settings.ts';
import { idSchema, markSchema, MAX_ANNOTATIONS, MAX_NAME_LENGTH, regionShapeSchema } from './annotations.ts';
import { studyCalibrationSchema } from './calibration.ts';
import { geometrySchema, gridSchema } from './geometry.ts';
import { overlaySchema } from './overlay.ts';

export const MAX_NOTES_LENGTH = 200_000;
export const MAX_TAGS = 100;

const line = z.string().max(MAX_NAME_LENGTH);

/** No two scans or results of any library share an id, so merging studies changes none. */
export const newId = (): string => crypto.randomUUID();

/** Subjects that were treated alike. */
const groupSchema = z.object({ id: idSchema, name: line });
export type GroupRecord = z.infer<typeof groupSchema>;

const subjectSchema = z.object({
  id: idSchema,
  name: line,
  /** The user has said that it is a subject of its own, although it shares its name or its ID with another. */
  isDistinct: z.boolean(),
  groupId: idSchema.nullable(),
  /** The iron that it was given. */
  doseUg: z.number().positive().nullable(),
  /** The moment from which its scans' dates and times are counted, in place of its first scan. */
  timeZero: z.object({ date: line, time: line }).nullable(),
});
export type SubjectRecord = z.infer<typeof subjectSchema>;

export function newSubject(name: string): SubjectRecord {
  const unknown = { groupId: null, doseUg: null, timeZero: null };
  return { id: newId(), name: name.slice(0, MAX_NAME_LENGTH), isDistinct: false, ...unknown };
}

/** An organ, a graft or a sample that is followed through a study. Each scan has at most one mark of it. */
const regionSchema = z.object({
  id: idSchema,
  name: line,
  /** A name that was given by default, such as "Source 2", says nothing of what the region is. */
  isNamedByUser: z.boolean(),
  /** It takes the place of the study's own value. */
  ironPgPerCell: z.number().positive().nullable(),
});
export type RegionRecord = z.infer<typeof regionSchema>;

/** All that can be edited in a study, besides its scans and results. */
export const studyFieldsSchema = z.object({
  name: line,
  scanner: line,
  tags: z.array(line).max(MAX_TAGS),
  notes: z.string().max(MAX_NOTES_LENGTH),
  /** The report's options, as far as the user has set them. */
  report: z.record(z.string(), z.json()),
  ironPgPerCell: z.number().positive().nullable(),
  subjects: z.array(subjectSchema),
  groups: z.array(groupSchema),
  /** The group that the user has chosen to test the others against. */
  controlGroupId: idSchema.nullable(),
  regions: z.array(regionSchema),
  calibrations: z.array(studyCalibrationSchema),
  /** A study that was merged into another has no scans. It stays, unlisted, for as long as the merge can be undone. */
  mergedInto: z.int().nullable(),
});
export type StudyFields = z.infer<typeof studyFieldsSchema>;

/** A PSF as stored: a measured one is another scan of the study, laid out as it was when it was chosen. */
const measuredPsfSchema = z.object({ kind: z.literal('measured'), scan: idSchema, geometry: geometrySchema });
/** The PSF that Auto would fit to the frame in hand, with the scanner's gradients if those are known. */
const blindPsfSchema = scannerPsfSchema.pick({ gradientTPerM: true }).extend({ kind: z.literal('blind') });
const psfChoiceSchema = z.discriminatedUnion('kind', [
  scannerPsfSchema,
  blindPsfSchema,
  fittedPsfSchema,
  measuredPsfSchema,
]);
export type MeasuredPsfChoice = z.infer<typeof measuredPsfSchema>;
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
  support: z.array(regionShapeSchema),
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

/** All that can be edited in a scan, besides its marks. */
export const scanFieldsSchema = z.object({
  name: line,
  subjectId: idSchema.nullable(),
  /** These two are the `Moment` of its first frame. */
  date: line,
  time: line,
  /** Its time in its subject's course, as the user gave it. It takes the place of the date and the time of day there. */
  givenHours: z.number().nullable(),
  tracer: line,
  /**
   * A point source is offered as a PSF throughout the library. Anatomy is neither deconvolved nor measured. A result or a
   * truth is an imported image that is measured beside the scan that `ofScanId` names.
   */
  role: z.enum(['subject', 'point-source', 'anatomy', 'result', 'truth']),
  ofScanId: idSchema.nullable(),
  geometry: geometrySchema,
  settings: settingsSchema,
  analysis: analysisSettingsSchema,
  /** The scan that it lies over. */
  anatomyId: idSchema.nullable(),
  /** One for each anatomy that it has been laid over, so that going back to one brings its alignment back. */
  overlays: z.array(overlaySchema),
});

export const scanRecordSchema = scanFieldsSchema.extend({
  id: z.uuid(),
  sourceSha256: z.string(),
  origin: originSchema,
  marks: z.array(markSchema).max(MAX_ANNOTATIONS),
});
export type ScanRecord = z.infer<typeof scanRecordSchema>;

export const resultRecordSchema = z.object({
  id: z.uuid(),
  scan: idSchema,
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

export type NewResult = Pick<ResultRecord, 'scan' | 'frame' | 'recipe' | 'geometry' | 'outcome' | 'psnr'>;

/** All that decides a study's numbers. How it is looked at is a `StudyView`, which no analysis is given. */
export const studySchema = studyFieldsSchema.extend({
  id: z.int(),
  createdAt: z.string(),
  trashedAt: z.string().nullable(),
  scans: z.array(scanRecordSchema),
  /** Of one scan's results, the oldest comes first. */
  results: z.array(resultRecordSchema),
});
export type Study = z.infer<typeof studySchema>;

export function emptyStudyFields(name: string, scanner = ''): StudyFields {
  return {
    name: name.slice(0, MAX_NAME_LENGTH),
    scanner: scanner.slice(0, MAX_NAME_LENGTH),
    tags: [],
    notes: '',
    report: {},
    ironPgPerCell: null,
    subjects: [],
    groups: [],
    controlGroupId: null,
    regions: [],
    calibrations: [],
    mergedInto: null,
  };
}

/** One row of the library. Its subject, moment, tracer and grid are those of the study's first scan. */
export interface StudySummary extends Pick<Study, 'id' | 'name' | 'scanner' | 'tags' | 'createdAt' | 'trashedAt'> {
  subject: string;
  patientId: string;
  date: string;
  time: string;
  tracer: string;
  /** These three are of all its scans. */
  subjects: string[];
  dates: string[];
  tracers: string[];
  simulated: boolean;
  scans: number;
  shape: readonly number[];
  spacingMm: readonly number[] | null;
  frames: number;
}

/** A scan of the library that is marked as a point source. */
export interface PointSourceSummary {
  study: number;
  scan: string;
  name: string;
}
