import { formatValue } from '../display/numbers.ts';
import type { Conditions } from './calibration.ts';
import type { ScanRecord, Study } from './records.ts';
import { MAX_NAME_LENGTH } from './review.ts';
import { gridOfScan } from './sources.ts';

export type ScanIdentity = Pick<Study, 'subject' | 'date' | 'tracer'>;

/** A scan's own subject, date and tracer, or its study's where it has none of its own. */
export function identityOf(
  study: ScanIdentity,
  { subject, date, tracer }: Pick<ScanRecord, keyof ScanIdentity>,
): ScanIdentity {
  return { subject: subject ?? study.subject, date: date ?? study.date, tracer: tracer ?? study.tracer };
}

export const isDate = (text: string): boolean => /^\d{4}-\d\d-\d\d$/.test(text) && Number.isFinite(Date.parse(text));

export const daysBetween = (start: string, end: string): number => (Date.parse(end) - Date.parse(start)) / 86_400_000;

/** Those with no date come last, and equals keep their order. */
export function byDate(a: { date: string }, b: { date: string }): number {
  return Number(!a.date) - Number(!b.date) || Number(a.date > b.date) - Number(a.date < b.date);
}

export function scansByDate(study: Study): ScanRecord[] {
  return study.scans.toSorted((a, b) => byDate(identityOf(study, a), identityOf(study, b)));
}

/** A scan's mode is whether it is a projection or a volume, its gradients and its protocol, as far as its file says. */
export function conditionsOf(scan: Pick<ScanRecord, 'origin' | 'geometry'>, tracer: string): Conditions {
  const { shape, spacingMm } = gridOfScan(scan);
  const { gradientTPerM, protocol } = scan.origin.details;
  const gradients =
    gradientTPerM &&
    `${Object.values(gradientTPerM)
      .map((size) => formatValue(size, 3))
      .join(' × ')} T/m`;
  return {
    tracer,
    mode: [`${shape.length}-D`, gradients, protocol?.slice(0, MAX_NAME_LENGTH)].filter(Boolean).join(', '),
    spacingMm: spacingMm && [...spacingMm],
  };
}
