import { basename, resolve } from 'node:path';
import { z } from 'zod';
import { InputError } from '../core/errors.ts';
import { checkSpacing, createImage, formatShape, gridOf, pixelCount } from '../core/image/image.ts';
import { withSpacing } from '../core/image/place.ts';
import { parseTime } from '../core/moment.ts';
import { type Scan as ScanWithImages, scanDetailsSchema } from '../core/scan.ts';
import { gridSchema, shownImage } from '../core/study/geometry.ts';
import { stemOf } from '../formats/io/source.ts';
import { readScanAt } from '../formats/read-path.ts';
import type { ReadOptions, Scan } from './types.ts';

const axisSchema = z.union([z.string(), z.int()]).transform(String).optional();

const optionsSchema = z.strictObject({
  spacingMm: z.array(z.number()).optional(),
  variable: z.string().optional(),
  transpose: z.boolean().optional(),
  driveAxis: axisSchema,
  timeAxis: axisSchema,
});

export const scanSchema = z.strictObject({
  frames: z.array(z.instanceof(Float32Array)).min(1),
  shape: gridSchema.shape.shape,
  spacingMm: z.array(z.number()).nullish(),
  driveAxis: z.int().min(0).optional(),
  name: z.string().optional(),
  subject: z.string().optional(),
  date: z.iso.date().optional(),
  time: z
    .string()
    .refine((text) => /^\d\d:\d\d/.test(text) && parseTime(text), 'Give HH:MM:SS')
    .optional(),
  tracer: z.string().optional(),
  notices: z.array(z.string()).optional(),
  header: z.object({ grid: gridSchema, details: scanDetailsSchema }).optional(),
});

/** Parses an argument of a program, and names the field that is wrong. */
export function parseArgument<T>(schema: z.ZodType<T>, value: unknown, name: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${[name, ...path].join('.')} is not valid. ${message}.`);
}

export async function readScanFile(path: string, given: ReadOptions): Promise<Scan> {
  const { spacingMm: spacing, ...options } = parseArgument(optionsSchema, given, 'options');
  const notices: string[] = [];
  const reading = readScanAt(parseArgument(z.string(), path, 'path'), { ...options, spacing }, (notice) =>
    notices.push(notice),
  );
  const read = await reading.catch((cause: unknown) => {
    throw cause instanceof InputError ? new InputError(`${path}: ${cause.message}`, { cause }) : cause;
  });
  const images = read.frames.map((frame) => shownImage(frame, read.geometry));
  const grid = gridOf(images[0]);
  const { subject, date, time, tracer } = read.details;
  return {
    frames: images.map(({ data }) => data),
    shape: grid.shape,
    spacingMm: grid.spacingMm,
    driveAxis: grid.driveAxis,
    name: stemOf(basename(resolve(path))),
    subject,
    date,
    time,
    tracer,
    notices: [...notices, ...read.notices],
    header: { grid, details: read.details },
  };
}

/** A program's scan as the analysis takes it. What the program says of it comes before what its file said. */
export function withImages(scan: z.infer<typeof scanSchema>): ScanWithImages {
  const { frames, shape, header, subject, date, time, tracer } = scan;
  const spacingMm = scan.spacingMm ?? null;
  const driveAxis = scan.driveAxis ?? shape.length - 1;
  if (spacingMm) checkSpacing(spacingMm, shape);
  if (driveAxis >= shape.length) throw new InputError(`the drive axis must be from 0 to ${shape.length - 1}.`);
  for (const data of frames) {
    if (data.length !== pixelCount(shape))
      throw new InputError(
        `a frame has ${data.length} values, which do not fill ${formatShape(shape)}. Check the shape.`,
      );
    if (!data.every(Number.isFinite))
      throw new InputError('a frame holds NaN or an infinity. Set those pixels to zero.');
  }
  const fromFile = String(header?.grid.shape) === String(shape) ? header?.grid : undefined;
  const plain = fromFile ?? { ...createImage(frames[0], shape), isDriveAxisAssumed: scan.driveAxis === undefined };
  const isDriveAxisAssumed = plain.isDriveAxisAssumed && driveAxis === plain.driveAxis;
  const grid = gridOf({ ...withSpacing(plain, spacingMm), driveAxis, isDriveAxisAssumed });
  const patientId = subject === header?.details.subject ? header?.details.patientId : undefined;
  return {
    frames: frames.map((data) => ({ ...grid, data })),
    details: { ...header?.details, subject, patientId, date, time, tracer },
    notices: scan.notices ?? [],
  };
}
