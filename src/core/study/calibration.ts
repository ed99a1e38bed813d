import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Grid } from '../image/image.ts';
import { isSameData } from '../plain-data.ts';
import { type PsfModel, psfModelSchema } from '../psf/model.ts';
import { idSchema, MAX_ANNOTATIONS, MAX_NAME_LENGTH } from './annotations.ts';

const line = z.string().max(MAX_NAME_LENGTH);
const spacingSchema = z.array(z.number().positive()).min(2).max(3).nullable();

const standardSchema = z.object({
  name: line,
  /** The name of its scan. */
  scan: line,
  ironUg: z.number().min(0),
  signal: z.number(),
  /** How large it is, as an area or a volume, for the rules whose signal depends on that. */
  extent: z.number().min(0),
});

/** A PSF on the pixels of the scan that it was fitted to. */
const sourcePsfSchema = z
  .object({
    model: psfModelSchema,
    spacingMm: spacingSchema,
    /** What its formula leaves of the standards beyond the noise, as a share of their signal. */
    misfit: z.number().min(0).optional(),
    /** How far its errors may take a signal off, as one standard deviation and a share of that signal. */
    signalError: z.number().min(0).optional(),
    /** The radii of the ball that its fit took the standards for, in units of the model's scale. */
    ballRadii: z.array(z.number().min(0).max(1e4)).min(2).max(3).optional(),
  })
  .refine(
    ({ model: { scalePx, driveAxis, departure }, spacingMm, ballRadii }) =>
      driveAxis < scalePx.length &&
      [spacingMm, departure?.shape, ballRadii].every((list) => !list || list.length === scalePx.length),
    'its axes disagree',
  )
  .refine(({ model }) => model.scalePx.every((scale) => scale >= 0.01 && scale <= 1e5), 'its width is out of range');
export type SourcePsf = z.infer<typeof sourcePsfSchema>;

/** The PSF on another scan's pixels. Without both spacings, it is taken pixel for pixel. */
export function onPixelsOf({ spacingMm }: Grid, psf: SourcePsf): PsfModel {
  const ratio = (axis: number): number => (spacingMm && psf.spacingMm ? psf.spacingMm[axis] / spacingMm[axis] : 1);
  return { ...psf.model, scalePx: psf.model.scalePx.map((scale, axis) => scale * ratio(axis)) };
}

/** What a scan must share with the standards' for their calibration to hold. */
const conditionsSchema = z.object({
  tracer: line,
  mode: z.string().max(4 * MAX_NAME_LENGTH),
  spacingMm: spacingSchema,
});
export type Conditions = z.infer<typeof conditionsSchema>;

/** Standards of known iron, as they were measured. The line through them is worked out afresh each time. */
export const calibrationSchema = conditionsSchema.extend({
  /** It is empty unless the calibration is in a library or a file. */
  id: z.string().max(64),
  /** It rises whenever a change to the standards changes the calibration's numbers. */
  version: z.int().min(1).default(1),
  name: line,
  /** Of the standards' scan, as YYYY-MM-DD, or empty. */
  date: line,
  /** `fit`, `drawn`, `peak-fraction F`, `background-sd K`, or `mixed`. */
  rule: line,
  /** The image that drawn and threshold regions were measured on. */
  image: line,
  psf: sourcePsfSchema.nullable(),
  standards: z.array(standardSchema).min(1).max(MAX_ANNOTATIONS),
  /** The scatter that noise gives the signal of a standard with no iron. */
  blankSd: z.number().min(0).nullable(),
  /** Its standards are a dilution series from a sample sheet. The line is then weighted, and blanks set the detection limit. */
  isDilutionSeries: z.literal(true).optional(),
});
export type CalibrationRecord = z.infer<typeof calibrationSchema>;

/** A calibration as the scans of one study use it. */
export const studyCalibrationSchema = z.discriminatedUnion('kind', [
  /** It follows the standards that are marked in the scans that use it. */
  z.object({
    kind: z.literal('standards'),
    id: idSchema,
    /** Its id and name in the library, if it is kept there for other studies. */
    kept: z.object({ id: idSchema, name: line }).nullable(),
    isDilutionSeries: calibrationSchema.shape.isDilutionSeries,
  }),
  /** One version of a calibration from the library or a file. It changes only when the user takes a later version. */
  z.object({
    kind: z.literal('copy'),
    id: idSchema,
    record: calibrationSchema,
    /** Format 2 kept a study's own standards as a copy, which did not follow them. */
    isOfOwnStandards: z.boolean().optional(),
  }),
]);
export type StudyCalibration = z.infer<typeof studyCalibrationSchema>;

/** Whether two versions of a calibration give the same iron and the same warnings, whatever their names. */
export function givesSameIron(a: CalibrationRecord, b: CalibrationRecord): boolean {
  const [first, second] = [a, b].map((record) => {
    const { rule, image, psf, blankSd, spacingMm, tracer, mode, standards, isDilutionSeries = false } = record;
    const readings = standards.map(({ ironUg, signal, extent }) => [ironUg, signal, extent]);
    return { rule, image, psf, blankSd, spacingMm, tracer, mode, readings, isDilutionSeries };
  });
  return isSameData(first, second);
}

export const calibrationJson = (calibration: CalibrationRecord): string => `${JSON.stringify(calibration, null, 2)}\n`;

export function parseCalibration(text: string): CalibrationRecord {
  const remedy = 'Choose a file that ZeroPhase saved as a calibration.';
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new InputError(`it is not valid JSON. ${remedy}`);
  }
  const { data, error } = calibrationSchema.safeParse(json);
  if (data) return data;
  throw new InputError(
    `it is no calibration: ${error.issues[0].path.join('.') || 'the whole'} is missing or not valid. ${remedy}`,
  );
}
