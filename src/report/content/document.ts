import { trustOf } from '../../core/measure/measured-image.ts';
import { psfCaution } from '../../core/methods/table.ts';
import { isRegion } from '../../core/study/annotations.ts';
import { OTHER_GEOMETRY } from '../../core/study/images.ts';
import type { ScanIdentity } from '../../core/study/subjects.ts';
import { inNaturalOrder } from '../../core/natural-order.ts';
import { factsBlock, section, warningsBlock, type Block } from '../blocks.ts';
import type { ReportInput, ReportScan } from '../input.ts';
import {
  experimentCautions,
  experimentDetails,
  experimentMethods,
  experimentSummary,
  reportedExperiment,
} from './experiment.ts';
import { imageFigures } from './figures.ts';
import { listOf, usersByPsf, type MeasuredScan } from './measured-scan.ts';
import { distanceBlocks, lineBlocks, qualityBlocks, regionBlocks } from './measurements.ts';
import { methodsBlocks } from './methods.ts';
import { resolutionBlocks, stenosisBlocks } from './objects.ts';
import { provenanceBlocks } from './provenance.ts';
import { cautionsOf, summaryBlocks } from './summary.ts';

export const titleOf = ({ options, study }: ReportInput): string =>
  options.title.trim() || study.name.trim() || 'MPI report';

/** The warnings of the results, with their places and sizes. No choice of sections leaves them out. */
function fullWarnings({ results, imported }: MeasuredScan): string[] {
  const assumed = usersByPsf(results).filter(([psf]) => psf.assumed);
  return [
    ...[...results, ...imported].flatMap(
      (image) => trustOf(image)?.warnings.map(({ message }) => `${image.label}: ${message}`) ?? [],
    ),
    ...results.flatMap(({ label, isOfOtherGeometry }) =>
      isOfOtherGeometry ? `${label}: ${OTHER_GEOMETRY.reason}` : [],
    ),
    ...results.flatMap(({ label, result: { recipe, outcome } }) => {
      const reason = !outcome.psf && psfCaution(recipe.method, outcome)?.reason;
      return reason ? `${label}: ${reason}` : [];
    }),
    ...assumed.map(([{ description }, users]) => `${users} used an assumed PSF: ${description}.`),
  ];
}

/** The title, what the study is, its key figure and numbers, the cautions and the findings. */
export function frontBlocks(input: ReportInput, scans: readonly MeasuredScan[]): Block[] {
  const { options, study, createdAt } = input;
  const title = titleOf(input);
  const byline = [options.author.trim(), options.institution.trim(), `Report of ${createdAt.slice(0, 10)}`];
  const all = (key: keyof ScanIdentity): string[] =>
    [...new Set(scans.map(({ identity }) => identity[key]))].filter(Boolean);
  // Where the sheet gives the times, the dates in the files may say nothing true.
  const dates = input.ironRows.some(({ timeBasis }) => timeBasis === 'given') ? [] : all('date').sort();
  const experiment = reportedExperiment(input);
  const { first, later } = experiment
    ? experimentSummary(experiment, input, scans)
    : summaryBlocks(scans, input.ironRows, options.sections);
  // An experiment gives the warnings of its iron for all the scans together.
  const cautions = experiment
    ? [...cautionsOf(scans.map((scan) => ({ ...scan, quantification: null }))), ...experimentCautions(input)]
    : cautionsOf(scans);
  return [
    { kind: 'title', text: title, byline: byline.filter(Boolean).join(' · ') },
    ...factsBlock([
      ['Study', study.name.trim() !== title && study.name],
      ['Subject', options.anonymous ? 'withheld' : all('subject').sort(inNaturalOrder).join(', ')],
      dates.length > 1 ? ['Scan dates', `${dates[0]} to ${dates.at(-1)}`] : ['Scan date', dates[0]],
      ['Tracer', all('tracer').join(', ')],
      ['Scanner', study.scanner],
      ['Tags', study.tags.join(', ')],
    ]),
    ...first,
    ...warningsBlock('Read with care', cautions),
    ...(options.sections.findings ? prose('Findings', options.findings) : []),
    ...later,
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

function hasMoreThanIron({ compared, annotations }: MeasuredScan): boolean {
  return compared.length > 1 || annotations.some(({ kind }) => kind !== 'source');
}

/** Standards that are no dilution series have no table of tracers, so their own scans show their line. */
function isOnlyRecordOfStandards({ annotations }: MeasuredScan, { tracers }: ReportInput): boolean {
  return tracers.length === 0 && annotations.some((mark) => isRegion(mark) && mark.role === 'standard');
}

/** The chosen sections, in order. With several scans, each has a part of its own in those that concern a scan. */
export function bodyBlocks(input: ReportInput, all: readonly MeasuredScan[]): Block[] {
  const { sections } = input.options;
  const experiment = reportedExperiment(input);
  // An experiment's tables hold the iron, so only a scan with more to show gets a part of its own.
  const scans = experiment ? all.filter((scan) => hasMoreThanIron(scan) || isOnlyRecordOfStandards(scan, input)) : all;
  const perScan = (heading: string, blocksOf: (scan: MeasuredScan) => Block[]): Block[] =>
    scans.flatMap((scan) => section(1, all.length > 1 ? `${heading}: ${scan.record.name}` : heading, blocksOf(scan)));
  const methods = (experiment ? experimentMethods(experiment, input) : []).map((text): Block => ({
    kind: 'paragraph',
    text,
  }));
  const files = all
    .filter((scan) => !scans.includes(scan))
    .map(({ record }) => [record.name, record.sourceSha256] as const);
  // Scans that share a calibration show its line once.
  const lineOf = ({ quantification }: MeasuredScan): string =>
    JSON.stringify(quantification?.calibration?.standards.map(({ signal }) => signal));
  const isFirstWithLine = (scan: MeasuredScan): boolean =>
    scans.find((other) => lineOf(other) === lineOf(scan)) === scan;
  return [
    ...(experiment ? experimentDetails(experiment, input, sections) : []),
    ...(sections.widths ? resolutionBlocks(all) : []),
    ...perScan('Results', (scan) => [
      ...warningsBlock('Warnings in full', fullWarnings(scan)),
      ...(sections.images ? [...imageFigures(scan, all.length === 1), ...skippedNotes(scan)] : []),
      ...(sections.widths ? stenosisBlocks(scan, all.length > 1) : []),
      ...lineBlocks(scan, sections),
      ...(sections.widths ? distanceBlocks(scan) : []),
      ...(sections.regions ? regionBlocks(scan, isFirstWithLine(scan)) : []),
      ...(sections.quality ? qualityBlocks(scan) : []),
    ]),
    ...(sections.notes ? prose('Notes', input.study.notes) : []),
    ...(sections.methods ? section(1, 'Methods', [...methodsBlocks(all), ...methods]) : []),
    ...(sections.provenance
      ? [...perScan('Provenance', provenanceBlocks), ...section(1, 'The files’ SHA-256 checksums', factsBlock(files))]
      : []),
  ];
}
