import type { StudySummary } from './records.ts';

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

/** The studies whose name, subject, date, tracer, scanner or tags hold every word of the query. */
export function searchStudies(studies: readonly StudySummary[], query: string): StudySummary[] {
  const words = fold(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return [...studies];
  return studies.filter(({ name, subject, date, tracer, scanner, tags }) => {
    const text = fold([name, subject, date, tracer, scanner, ...tags].join('\n'));
    return words.every((word) => text.includes(word));
  });
}
