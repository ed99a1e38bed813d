import { z } from 'zod';
import type { Image } from './image/image.ts';
import { type Moment, momentOn, parseTime } from './moment.ts';

/** What a file says about its scan besides the pixels. */
export const scanDetailsSchema = z.object({
  study: z.string().optional(),
  subject: z.string().optional(),
  /** DICOM's identifier of the subject, which may disagree with its name. */
  patientId: z.string().optional(),
  /** The date and the time are those of the first frame, in the forms of a `Moment`. */
  date: z.string().optional(),
  time: z.string().optional(),
  /** When the tracer was given. */
  injection: z.object({ date: z.string(), time: z.string() }).optional(),
  tracer: z.string().optional(),
  scanner: z.string().optional(),
  /** The name of the scanner's mode or protocol. */
  protocol: z.string().optional(),
  simulated: z.boolean().optional(),
  /** The size of the selection field's gradient along each physical axis, keyed as in the image's `axes`. */
  gradientTPerM: z.record(z.string(), z.number().positive()).optional(),
  /** The tracer's core diameter, where it is known, as in a simulation. */
  diameterNm: z.number().positive().optional(),
  /** From one time frame to the next, where they are evenly spaced. */
  frameSeconds: z.number().positive().optional(),
  /** From the first frame to each, where they are not. */
  frameTimesSeconds: z.array(z.number()).optional(),
  /** Scans that share this identifier have their places in the same axes. */
  frameOfReference: z.string().optional(),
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

export type FrameTiming = Pick<ScanDetails, 'frameSeconds' | 'frameTimesSeconds'>;

/** From the first frame to this one, or null if the frames are not timed. */
export function secondsOfFrame({ frameSeconds, frameTimesSeconds }: FrameTiming, frame: number): number | null {
  if (frameSeconds === undefined) return frameTimesSeconds?.[frame] ?? null;
  return Number((frame * frameSeconds).toPrecision(12));
}

export function frameTimesText(timesSeconds: readonly number[]): string {
  const shown = timesSeconds.length > 8 ? [...timesSeconds.slice(0, 6), '…', timesSeconds.at(-1)] : timesSeconds;
  return `${shown.join(', ')} s`;
}

export const momentOf = ({ date = '', time = '' }: ScanDetails): Moment => ({ date, time });

/** The details of one frame that is taken out of its series. Its time is its own, and no longer that of the first. */
export function detailsOfFrame(series: ScanDetails, frame: number): ScanDetails {
  const details = { ...series, frameSeconds: undefined, frameTimesSeconds: undefined };
  const start = parseTime(series.time ?? '');
  const elapsed = secondsOfFrame(series, frame);
  if (!start || !elapsed) return details;
  const { date, time } = momentOn(series.date ?? '', { ...start, seconds: start.seconds + elapsed });
  return { ...details, date: date || undefined, time };
}

export const OTHER_FRAMES_OF_REFERENCE =
  'The two scans have different frames of reference, so their places may not be comparable. Check that they line up.';

export function differInFrameOfReference(a: ScanDetails, b: ScanDetails): boolean {
  return !!a.frameOfReference && !!b.frameOfReference && a.frameOfReference !== b.frameOfReference;
}
