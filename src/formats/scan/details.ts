import { z } from 'zod';
import { type Moment, momentOn, parseTime } from '../../core/moment.ts';
import type { ScanDetails } from '../../core/scan.ts';

/** YYYY-MM-DD from the start of an ISO or DICOM date, if that is a day of the calendar. */
export function calendarDate(text: string): string | undefined {
  const date = /^(\d{4})[-.]?(\d\d)[-.]?(\d\d)/.exec(text.trim())?.slice(1).join('-');
  const time = Date.parse(`${date}T00:00:00Z`);
  return Number.isFinite(time) && new Date(time).toISOString().slice(0, 10) === date ? date : undefined;
}

/** Programs write this day where they must write one and know none. */
export const PLACEHOLDER_DATE = '1970-01-01';

/** A date and a time as a file states them. A time of exactly midnight stands for none, and so does a placeholder for a date. */
function statedMoment(dateText: string, timeText: string): Moment {
  const stated = calendarDate(dateText) ?? '';
  const date = stated > PLACEHOLDER_DATE ? stated : '';
  const time = parseTime(timeText);
  return time?.seconds ? momentOn(date, time) : { date, time: '' };
}

/** `statedMoment` for ISO's form, in which one text holds both. */
export function isoMoment(text: string): Moment {
  const [date, time = ''] = text.trim().split(/[T ]/);
  return statedMoment(date, time);
}

const studySourceSchema = z.object({
  dicom: z.object({ elements: z.object({ StudyDate: z.string(), StudyTime: z.string() }) }).optional(),
  mdf: z.object({ text: z.object({ 'study/time': z.string().default('') }) }).optional(),
});

/** When the study that a scan's file belongs to was opened, which may be days before the scan. */
export function studyMomentOf({ source }: ScanDetails): Moment {
  const { dicom, mdf } = studySourceSchema.safeParse(source).data ?? {};
  if (dicom) return statedMoment(dicom.elements.StudyDate, dicom.elements.StudyTime);
  return isoMoment(mdf?.text['study/time'] ?? '');
}

export function withoutBlanks(details: ScanDetails): ScanDetails {
  const trimmed = Object.entries(details).map(([key, value]) => [
    key,
    typeof value === 'string' ? value.trim() : value,
  ]);
  return Object.fromEntries(trimmed.filter(([, value]) => value !== undefined && value !== ''));
}

/** The line that an export carries in a format with one place for text. */
export function exportCaption({ simulated }: ScanDetails, description: string | undefined): string {
  return [simulated ? 'Simulated' : '', description].filter(Boolean).join('; ');
}

/** The same for the scan of a file that has nothing but such a line. */
export function detailsFromCaption(caption: string): ScanDetails {
  return /^Simulated(;|$)/.test(caption) ? { simulated: true } : {};
}
