import type { ScanDetails } from '../../core/scan.ts';

/** YYYY-MM-DD from the start of an ISO or DICOM date, if that is a day of the calendar. */
export function calendarDate(text: string): string | undefined {
  const date = /^(\d{4})[-.]?(\d\d)[-.]?(\d\d)/.exec(text.trim())?.slice(1).join('-');
  const time = Date.parse(`${date}T00:00:00Z`);
  return Number.isFinite(time) && new Date(time).toISOString().slice(0, 10) === date ? date : undefined;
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
