import { unitOf } from '../../core/image/image.ts';
import { widthWarnings } from '../../core/measure/vials/vial-text.ts';
import { psfCaution } from '../../core/methods/table.ts';
import { factsBlock, section, warningsBlock, type Block } from '../blocks.ts';
import type { ReportInput, ReportScan } from '../input.ts';
import { imageFigures } from './figures.ts';
import { listOf, usersByPsf, type MeasuredScan } from './measured-scan.ts';
import { distanceBlocks, lineBlocks, qualityBlocks, regionBlocks } from './measurements.ts';
import { methodsBlocks } from './methods.ts';
import { provenanceBlocks } from './provenance.ts';

export const isSimulated = ({ record }: ReportScan): boolean => record.origin.details.simulated === true;

export const titleOf = ({ options, study }: ReportInput): string =>
  options.title.trim() || study.name.trim() || 'MPI report';

/** What a reader must know before believing a number. No choice of sections leaves it out. */
function cautionsOf(scan: MeasuredScan): string[] {
  const { results, lines, grid } = scan;
  const unchecked = results.filter(({ result }) => !result.trust).map(({ label }) => label);
  const assumed = usersByPsf(results).filter(([psf]) => psf.assumed);
  return [
    ...(isSimulated(scan) ? ['The scan is simulated, not measured.'] : []),
    ...widthWarnings(lines, 0).map(({ message }) => message),
    ...results.flatMap(
      ({ label, result }) => result.trust?.warnings.map(({ message }) => `${label}: ${message}`) ?? [],
    ),
    ...results.flatMap(({ label, result: { recipe, outcome } }) => {
      const reason = !outcome.psf && psfCaution(recipe.method, outcome)?.reason;
      return reason ? `${label}: ${reason}` : [];
    }),
    ...(unchecked.length > 0 ? [`No trust check was made of ${listOf(unchecked)}.`] : []),
    ...assumed.map(([{ description }, users]) => `${users} used an assumed PSF: ${description}.`),
    ...(unitOf(grid) !== 'px' ? [] : ['The scan has no spacing, so lengths are in pixels.']),
  ];
}

/** The title, what the study is, and the cautions. */
export function frontBlocks(input: ReportInput, scans: readonly MeasuredScan[]): Block[] {
  const { options, study, createdAt } = input;
  const title = titleOf(input);
  const byline = [options.author.trim(), options.institution.trim(), `Report of ${createdAt.slice(0, 10)}`];
  const cautions = scans.flatMap((scan) =>
    cautionsOf(scan).map((caution) => (scans.length > 1 ? `${scan.record.name} – ${caution}` : caution)),
  );
  return [
    { kind: 'title', text: title, byline: byline.filter(Boolean).join(' · ') },
    ...factsBlock([
      ['Study', study.name.trim() !== title && study.name],
      ['Subject', options.anonymous ? 'withheld' : study.subject],
      ['Scan date', study.date],
      ['Tracer', study.tracer],
      ['Scanner', study.scanner],
      ['Tags', study.tags.join(', ')],
    ]),
    ...warningsBlock('Read with care', cautions),
  ];
}

function skippedNotes({ skipped }: ReportScan): Block[] {
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const labels = skipped.filter((each) => each.reason === reason).map(({ label }) => label);
    return { kind: 'note', text: `No result from ${listOf(labels)}: ${reason}` };
  });
}

/** The user's own text. A run of blank lines counts as one, so that it cannot make empty pages. */
function prose(heading: string, written: string): Block[] {
  const lines = written.split(/\r\n|[\n\r\u2028\u2029]/).map((line) => line.trimEnd());
  const text = lines
    .filter((line, nth) => line || lines[nth - 1])
    .join('\n')
    .trimEnd();
  return section(1, heading, text ? [{ kind: 'paragraph', text }] : []);
}

/** The chosen sections, in order. With several scans, each has a part of its own in those that concern a scan. */
export function bodyBlocks({ options, study }: ReportInput, scans: readonly MeasuredScan[]): Block[] {
  const { sections } = options;
  const perScan = (heading: string, blocksOf: (scan: MeasuredScan) => Block[]): Block[] =>
    scans.flatMap((scan) => section(1, scans.length > 1 ? `${heading}: ${scan.record.name}` : heading, blocksOf(scan)));
  return [
    ...(sections.findings ? prose('Findings', options.findings) : []),
    ...perScan('Results', (scan) => [
      ...(sections.images ? [...imageFigures(scan), ...skippedNotes(scan)] : []),
      ...lineBlocks(scan, sections),
      ...(sections.widths ? distanceBlocks(scan) : []),
      ...(sections.regions ? regionBlocks(scan) : []),
      ...(sections.quality ? qualityBlocks(scan) : []),
    ]),
    ...(sections.notes ? prose('Notes', study.notes) : []),
    ...(sections.methods ? perScan('Methods', methodsBlocks) : []),
    ...(sections.provenance ? perScan('Provenance', provenanceBlocks) : []),
  ];
}
