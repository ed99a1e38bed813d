import type { ScanRecord, Study, StudySummary } from './records.ts';
import { gridOfScan } from './scans.ts';
import { type ScanIdentity, subjectNameOf } from './subjects.ts';

/** The part of a study that its row in the library shows. */
export interface ListedStudy extends Pick<
  Study,
  'id' | 'name' | 'scanner' | 'tags' | 'createdAt' | 'trashedAt' | 'subjects'
> {
  readonly scans: readonly Pick<ScanRecord, 'subjectId' | 'date' | 'time' | 'tracer'>[];
}

export function summaryOf(study: ListedStudy, first: Pick<ScanRecord, 'origin' | 'geometry'>): StudySummary {
  const { id, name, scanner, tags, createdAt, trashedAt } = study;
  const identities = study.scans.map(({ subjectId, date, time, tracer }) => ({
    subject: subjectNameOf(study, subjectId),
    date,
    time,
    tracer,
  }));
  const all = (key: keyof ScanIdentity): string[] => [...new Set(identities.map((each) => each[key]))].filter(Boolean);
  const { shape, spacingMm } = gridOfScan(first);
  return {
    id,
    name,
    ...identities[0],
    patientId: first.origin.details.patientId ?? '',
    scanner,
    tags,
    createdAt,
    trashedAt,
    subjects: all('subject'),
    dates: all('date').sort(),
    tracers: all('tracer'),
    simulated: first.origin.details.simulated === true,
    scans: study.scans.length,
    shape,
    spacingMm,
    frames: first.origin.frames,
  };
}

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

type Comparison = (a: StudySummary, b: StudySummary) => number;

/** Studies with an empty field come last in either direction. */
function byText(field: 'name' | 'subject' | 'date', direction: 1 | -1): Comparison {
  return (a, b) => Number(!a[field]) - Number(!b[field]) || direction * collator.compare(a[field], b[field]);
}

export const STUDY_ORDERS = {
  added: { label: 'Last added', compare: (a, b): number => b.id - a.id },
  date: { label: 'Scan date', compare: byText('date', -1) },
  name: { label: 'Name', compare: byText('name', 1) },
  subject: { label: 'Subject', compare: byText('subject', 1) },
} as const satisfies Record<string, { label: string; compare: Comparison }>;
export type StudyOrder = keyof typeof STUDY_ORDERS;

/** Without case or accents, so that "olcu" finds "Ölçü". */
function fold(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ı', 'i');
}

/** The studies whose name, scanner, tags, or scans' subjects, dates and tracers hold every word of the query. */
export function searchStudies(studies: readonly StudySummary[], query: string): StudySummary[] {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return [...studies];
  return studies.filter(({ name, subjects, dates, tracers, scanner, tags }) => {
    const text = fold([name, ...subjects, ...dates, ...tracers, scanner, ...tags].join('\n'));
    return words.every((word) => text.includes(word));
  });
}
