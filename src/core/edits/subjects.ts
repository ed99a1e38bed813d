import { newSubject, type Study, type SubjectRecord } from '../study/records.ts';
import { scanOf } from '../study/scans.ts';
import { agreementOf, namesOfSubject } from '../study/subject-doubts.ts';
import { tidied } from './references.ts';
import { withScan } from './scans.ts';

/** Makes a scan that of another of the study's subjects, or of none. */
export function assignSubject(study: Study, scanId: string, subjectId: string | null): Study {
  return tidied(withScan(study, scanId, { subjectId }));
}

/** Gives a scan a subject of its own. */
export function addSubject(study: Study, scanId: string, name: string): Study {
  const subject = newSubject(name);
  return assignSubject({ ...study, subjects: [...study.subjects, subject] }, scanId, subject.id);
}

export function withSubject(study: Study, id: string, changes: Partial<Omit<SubjectRecord, 'id'>>): Study {
  return { ...study, subjects: study.subjects.map((each) => (each.id === id ? { ...each, ...changes } : each)) };
}

/** Moves one subject's scans to another, which also takes whatever only the first had of a group, a dose and a time zero. */
function reassigned(study: Study, from: string | null, to: string): Study {
  const earlier = study.subjects.find(({ id }) => id === from);
  const later = study.subjects.find(({ id }) => id === to);
  const completed = withSubject(study, to, {
    groupId: later?.groupId ?? earlier?.groupId ?? null,
    doseUg: later?.doseUg ?? earlier?.doseUg ?? null,
    timeZero: later?.timeZero ?? earlier?.timeZero ?? null,
  });
  const scans = study.scans.map((scan) => (scan.subjectId === from ? { ...scan, subjectId: to } : scan));
  return tidied({ ...completed, scans });
}

/** Renames a scan's subject. The scans that have no subject are followed as one, so they all take the name. */
export function nameSubject(study: Study, scanId: string, name: string): Study {
  const { subjectId } = scanOf(study, scanId);
  if (subjectId !== null) return withSubject(study, subjectId, { name });
  const subject = newSubject(name);
  return reassigned({ ...study, subjects: [...study.subjects, subject] }, null, subject.id);
}

/** Makes one subject of this one and another that has its name, unless the IDs in their files differ. */
export function joinNamesakeSubject(study: Study, subjectId: string | null): Study {
  const subject = study.subjects.find(({ id }) => id === subjectId);
  if (!subject?.name.trim()) return study;
  const names = namesOfSubject(study, subject);
  const namesake = study.subjects.find(
    (other) => other !== subject && agreementOf(namesOfSubject(study, other), names) === 'both',
  );
  return namesake ? reassigned(study, subjectId, namesake.id) : study;
}

/** The user's answer that these are one subject, which keeps the name of the first. */
export function joinSubjects(study: Study, [firstId, ...otherIds]: readonly string[]): Study {
  return otherIds.reduce((joined, id) => reassigned(joined, id, firstId), study);
}

/** The user's answer that each of these differs from the first. */
export function keepSubjectsApart(study: Study, [, ...otherIds]: readonly string[]): Study {
  const subjects = study.subjects.map((each) => (otherIds.includes(each.id) ? { ...each, isDistinct: true } : each));
  return { ...study, subjects };
}
