import { sort } from 'd3-array';
import { formatValue } from '../display/numbers.ts';
import { durationText } from '../duration.ts';
import { inTimeOrder, type Moment, momentText } from '../moment.ts';
import type { Conditions } from './calibration.ts';
import type { GroupRecord, ScanRecord, Study } from './records.ts';
import { MAX_NAME_LENGTH } from './annotations.ts';
import { gridOfScan } from './scans.ts';
import { patientIdsOf } from './subject-doubts.ts';

/** Whose scan it is, of when, and with which tracer. What is not known is empty. */
export interface ScanIdentity extends Moment {
  readonly subject: string;
  readonly tracer: string;
}

export function subjectNameOf({ subjects }: Pick<Study, 'subjects'>, subjectId: string | null): string {
  return subjects.find(({ id }) => id === subjectId)?.name ?? '';
}

/** A subject's name, with the ID from its files where another subject has the same name. */
export function subjectLabelOf(study: Study, subjectId: string | null): string {
  const subject = study.subjects.find(({ id }) => id === subjectId);
  if (!subject) return '';
  const hasNamesake = study.subjects.some((other) => other !== subject && other.name === subject.name);
  const [patientId] = hasNamesake ? patientIdsOf(study, subject) : [];
  return patientId ? `${subject.name} (ID ${patientId})` : subject.name;
}

export function identityOf(study: Study, { subjectId, date, time, tracer }: ScanRecord): ScanIdentity {
  return { subject: subjectLabelOf(study, subjectId), date, time, tracer };
}

/** A scan in a list of its study's scans: its subject where there are several, when it was made, and its name. */
export function scanLabelOf(study: Study, scan: ScanRecord): string {
  const when = scan.givenHours === null ? whenText(scan, study.scans) : durationText(scan.givenHours);
  const subject = study.subjects.length > 1 && scan.givenHours !== null && subjectLabelOf(study, scan.subjectId);
  return [subject, when, scan.name].filter(Boolean).join(' · ');
}

/** When a scan was made, in as few words as tell it from these others: its date, with its time if they share a day. */
export function whenText(scan: Moment, all: readonly Moment[]): string {
  const sharesDay = all.some((other) => other.date === scan.date && other.time !== scan.time);
  return sharesDay ? momentText(scan) : scan.date;
}

/** The scans whose time the user gave come first, in the order of that time. */
export function scansInTimeOrder(study: Study): ScanRecord[] {
  const byClock = inTimeOrder(study.scans);
  const given = byClock.filter(({ givenHours }) => givenHours !== null);
  return [...sort(given, ({ givenHours }) => givenHours), ...byClock.filter(({ givenHours }) => givenHours === null)];
}

/** The group that the others are tested against: the one that the user chose, or one that is named so, or the first. */
export function controlGroupOf({ groups, controlGroupId }: Study): GroupRecord | undefined {
  return (
    groups.find(({ id }) => id === controlGroupId) ??
    groups.find(({ name }) => /^(control|ctrl|vehicle|sham|untreated|placebo)/i.test(name)) ??
    groups.at(0)
  );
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
