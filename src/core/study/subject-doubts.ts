import { group } from 'd3-array';
import { nameKey } from '../subject-names.ts';
import type { ScanRecord, Study, SubjectRecord } from './records.ts';

// A file names its subject twice, by a name and by an ID, and labs get either wrong. Two scans are of one subject where both
// agree. Where only one does, they are kept apart, and the user is asked.

/** What is known of whose scans these are. A file of a format with no ID has none. */
export interface SubjectNames {
  /** The name as `nameKey` gives it. */
  readonly key: string;
  readonly patientIds: readonly string[];
}

export type Agreement = 'both' | 'name-only' | 'id-only' | 'neither';

export function agreementOf(a: SubjectNames, b: SubjectNames): Agreement {
  const sharesId = a.patientIds.some((id) => b.patientIds.includes(id));
  if (a.key !== b.key) return sharesId ? 'id-only' : 'neither';
  return sharesId || a.patientIds.length === 0 || b.patientIds.length === 0 ? 'both' : 'name-only';
}

export function namesInFile({ origin: { details } }: Pick<ScanRecord, 'origin'>): SubjectNames {
  return { key: nameKey(details.subject ?? ''), patientIds: details.patientId ? [details.patientId] : [] };
}

/** The IDs in those of a subject's files that bear its name. The files of one that the user has renamed no longer count. */
export function patientIdsOf({ scans }: Pick<Study, 'scans'>, { id, name }: SubjectRecord): string[] {
  const own = scans.filter(({ subjectId }) => subjectId === id).map(namesInFile);
  return [...new Set(own.flatMap((file) => (file.key === nameKey(name) ? file.patientIds : [])))];
}

export function namesOfSubject(study: Pick<Study, 'scans'>, subject: SubjectRecord): SubjectNames {
  return { key: nameKey(subject.name), patientIds: patientIdsOf(study, subject) };
}

/** Subjects that may be one, and that the user has not yet been asked about. */
export interface SubjectDoubt {
  readonly agreement: 'name-only' | 'id-only';
  /** The others are compared with the first. */
  readonly subjectIds: readonly string[];
}

/** The doubts among the subjects of these scans. */
export function subjectDoubts({ subjects }: Pick<Study, 'subjects'>, scans: Study['scans']): SubjectDoubt[] {
  const named = subjects.map((subject) => ({ ...subject, ...namesOfSubject({ scans }, subject) }));
  const pairs = named.flatMap((subject, nth) => {
    if (subject.isDistinct) return [];
    const agreements = named.slice(0, nth).map((earlier) => agreementOf(earlier, subject));
    const first = agreements.findIndex((agreement) => agreement === 'name-only' || agreement === 'id-only');
    if (first < 0) return [];
    return { agreement: agreements[first] as SubjectDoubt['agreement'], firstId: named[first].id, id: subject.id };
  });
  return [...group(pairs, ({ agreement, firstId }) => `${agreement} ${firstId}`).values()].map((own) => ({
    agreement: own[0].agreement,
    subjectIds: [own[0].firstId, ...own.map(({ id }) => id)],
  }));
}

/** Anatomy often comes from another scanner, with other IDs, and is followed in no trend. */
export function doubtsIn(study: Study): SubjectDoubt[] {
  return subjectDoubts(
    study,
    study.scans.filter(({ role }) => role === 'subject'),
  );
}

/** It names nobody, so that it can stand in an anonymous report. */
export function doubtWarning({ agreement, subjectIds }: SubjectDoubt): string {
  const shared = agreement === 'name-only' ? 'one name but different IDs' : 'one ID but different names';
  return `The files of ${subjectIds.length} subjects have ${shared}, so each subject is followed by itself. If they are one, say so in the window, or give quantify --subject.`;
}

/** It names nobody, so that it can stand in an anonymous report. */
export const OTHER_SUBJECTS_ANATOMY =
  'The anatomy is of another subject than the scan, so the tracer may be shown on the wrong organs. Choose this subject’s own, or correct the subject under Study.';

/** Anatomy often comes from another scanner, so it is taken for the scan's subject's if either its name or its ID agrees. */
export function liesOverOtherSubject(study: Study, scan: ScanRecord): boolean {
  const anatomy = study.scans.find(({ id }) => id === scan.anatomyId);
  const own = study.subjects.find(({ id }) => id === scan.subjectId);
  const other = study.subjects.find(({ id }) => id === anatomy?.subjectId);
  if (!own || !other || own === other) return false;
  return agreementOf(namesOfSubject(study, own), namesOfSubject(study, other)) === 'neither';
}
