import { formatValue } from '../display/numbers.ts';
import type { Conditions } from './calibration.ts';
import type { ScanRecord, Study } from './records.ts';
import { MAX_NAME_LENGTH } from './annotations.ts';
import { gridOfScan } from './scans.ts';

/** Whose scan it is, of when, and with which tracer. What is not known is empty. */
export interface ScanIdentity {
  readonly subject: string;
  readonly date: string;
  readonly tracer: string;
}

export function identityOf(
  { subjects }: Pick<Study, 'subjects'>,
  { subjectId, date, tracer }: Pick<ScanRecord, 'subjectId' | 'date' | 'tracer'>,
): ScanIdentity {
  return { subject: subjects.find(({ id }) => id === subjectId)?.name ?? '', date, tracer };
}

export const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && Number.isFinite(Date.parse(text));

export const daysBetween = (start: string, end: string): number => (Date.parse(end) - Date.parse(start)) / 86_400_000;

/** Those with no date come last, and equals keep their order. */
export function byDate(a: { date: string }, b: { date: string }): number {
  return Number(!a.date) - Number(!b.date) || Number(a.date > b.date) - Number(a.date < b.date);
}

export function scansByDate(study: Study): ScanRecord[] {
  return study.scans.toSorted(byDate);
}

/** A scan's mode is whether it is a projection or a volume, its gradients and its protocol, as far as its file says. */
export function conditionsOf(scan: Pick<ScanRecord, 'origin' | 'geometry' | 'tracer'>): Conditions {
  const { shape, spacingMm } = gridOfScan(scan);
  const { gradientTPerM, protocol } = scan.origin.details;
  const gradients =
    gradientTPerM &&
    `${Object.values(gradientTPerM)
      .map((size) => formatValue(size, 3))
      .join(' × ')} T/m`;
  return {
    tracer: scan.tracer,
    mode: [`${shape.length}-D`, gradients, protocol?.slice(0, MAX_NAME_LENGTH)].filter(Boolean).join(', '),
    spacingMm: spacingMm && [...spacingMm],
  };
}
