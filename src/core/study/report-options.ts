import { z } from 'zod';
import { suggestFileName } from '../display/file-names.ts';
import { MAX_NOTES_LENGTH } from './records.ts';
import { MAX_NAME_LENGTH } from './annotations.ts';

/** The sections that can be left out, in the report's order. Trust warnings are always printed. */
export const REPORT_SECTIONS = {
  findings: 'Findings',
  images: 'Images',
  profiles: 'Profile plots',
  widths: 'Widths, diameters, stenosis and rulers',
  regions: 'Regions and iron',
  quality: 'Residuals and scores',
  notes: 'Notes',
  methods: 'Methods',
  provenance: 'Provenance',
} as const;
export type ReportSection = keyof typeof REPORT_SECTIONS;

const sectionIds = Object.keys(REPORT_SECTIONS) as ReportSection[];
const line = z.string().max(MAX_NAME_LENGTH);

export const reportOptionsSchema = z.object({
  /** When empty, the study's name. */
  title: line,
  author: line,
  institution: line,
  findings: z.string().max(MAX_NOTES_LENGTH),
  paper: z.enum(['A4', 'Letter']),
  /** Leaves out the subject, the study's name, date and tags, and the names of its scans and files. */
  anonymous: z.boolean(),
  sections: z.record(z.enum(sectionIds), z.boolean()),
});
export type ReportOptions = z.infer<typeof reportOptionsSchema>;

export const DEFAULT_REPORT_OPTIONS: ReportOptions = {
  title: '',
  author: '',
  institution: '',
  findings: '',
  paper: 'A4',
  anonymous: false,
  sections: Object.fromEntries(sectionIds.map((id) => [id, true])) as ReportOptions['sections'],
};

/** A study's stored options laid over the defaults. A value that does not fit gives way to its default. */
export function reportOptionsOf(stored: Readonly<Record<string, unknown>>): ReportOptions {
  const chosen = z.record(z.string(), z.unknown()).catch({}).parse(stored.sections);
  const given: Record<string, unknown> = {
    ...stored,
    sections: Object.fromEntries(sectionIds.map((id) => [id, chosen[id] !== false])),
  };
  const valid = Object.entries(reportOptionsSchema.shape)
    .filter(([key, schema]) => schema.safeParse(given[key]).success)
    .map(([key]) => [key, given[key]]);
  return { ...DEFAULT_REPORT_OPTIONS, ...Object.fromEntries(valid) };
}

export function reportFileName(studyName: string, options: ReportOptions): string {
  return suggestFileName(options.anonymous ? ['MPI report'] : [studyName, 'report'], 'pdf');
}
