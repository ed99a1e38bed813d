import { type Command, InvalidArgumentError, Option } from 'commander';
import { COLOUR_MAPS } from '../../core/display/colour-maps.ts';
import { MAX_NOTES_LENGTH } from '../../core/study/records.ts';
import {
  DEFAULT_REPORT_OPTIONS,
  REPORT_SECTIONS,
  type ReportOptions,
  reportOptionsSchema,
} from '../../core/study/report-options.ts';
import { MAX_NAME_LENGTH } from '../../core/study/annotations.ts';

export interface ReportFlags extends Partial<ReportOptions> {
  readonly notes?: string;
  readonly colourMap: string;
}

const SECTION_IDS = Object.keys(REPORT_SECTIONS);

function textOfAtMost(limit: number): (text: string) => string {
  return (text) => {
    if (text.length <= limit) return text;
    throw new InvalidArgumentError(`Give at most ${limit} characters.`);
  };
}

function parseSections(text: string): ReportOptions['sections'] {
  const chosen = text.split(',').map((id) => id.trim());
  if (chosen.every((id) => SECTION_IDS.includes(id))) {
    return Object.fromEntries(SECTION_IDS.map((id) => [id, chosen.includes(id)])) as ReportOptions['sections'];
  }
  throw new InvalidArgumentError(`Give some of ${SECTION_IDS.join(',')}.`);
}

function parsePaper(text: string): ReportOptions['paper'] {
  const paper = reportOptionsSchema.shape.paper.options.find((name) => name.toLowerCase() === text.toLowerCase());
  if (paper) return paper;
  throw new InvalidArgumentError('Give A4 or Letter.');
}

export function addReportOptions(command: Command): Command {
  const line = textOfAtMost(MAX_NAME_LENGTH);
  const prose = textOfAtMost(MAX_NOTES_LENGTH);
  return command
    .option('--title <text>', 'the report’s title (default: the file’s name)', line)
    .option('--author <text>', 'who wrote the report', line)
    .option('--institution <text>', 'where they work', line)
    .option('--findings <text>', 'printed before the results', prose)
    .option('--notes <text>', 'printed after the results', prose)
    .option('--paper <size>', 'A4 or Letter (default: A4)', parsePaper)
    .option('--sections <list>', `only some of ${SECTION_IDS.join(',')}`, parseSections)
    .option('--anonymous', 'leave out the subject, the study’s name and date, and the file’s name')
    .addOption(new Option('--colour-map <name>', 'for the images').choices(Object.keys(COLOUR_MAPS)).default('grey'));
}

export function reportOptionsFor(flags: ReportFlags): ReportOptions {
  return reportOptionsSchema.parse({ ...DEFAULT_REPORT_OPTIONS, ...flags });
}
