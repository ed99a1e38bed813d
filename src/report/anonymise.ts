import { type MeasurementInput, measureScan } from '../core/analysis/measure.ts';
import type { IronRow } from '../core/measure/iron/trend.ts';
import type { CalibrationRecord, Conditions } from '../core/study/calibration.ts';
import type { Annotation } from '../core/study/annotations.ts';
import { imageKey } from '../core/study/image-ref.ts';
import { SERIES } from '../core/study/series.ts';
import type { ReportImage, ReportInput, ReportScan } from './input.ts';

const REMOVED = '[removed]';

/** What identifies the subject, longest first. A lone letter or a small number identifies nobody, and is everywhere. */
function identifiersOf({ study, scans }: ReportInput): string[] {
  const subjects = [
    ...scans.map(({ record }) => record.origin.details.subject ?? ''),
    ...scans.map(({ identity }) => identity.subject ?? ''),
  ];
  const files = scans
    .flatMap(({ record, input, pictures }) => [
      record.origin.fileName,
      ...[...input.images, ...pictures].flatMap(({ psfFileName, file }) => [psfFileName ?? '', file?.name ?? '']),
    ])
    .flatMap((path) => [path, ...path.split(/[/\\]/)])
    .flatMap((name) => [name, name.replace(/(\.\w{1,5}){1,2}$/, '')]);
  const others = scans.flatMap(({ record: { name, origin }, anatomy, identity }) => [
    name,
    identity.date,
    anatomy?.name,
    origin.details.study,
    origin.details.date,
  ]);
  const nameParts = subjects.flatMap((subject) => subject.match(/[\p{L}\p{M}\p{N}]{3,}/gu) ?? []);
  const all = [...subjects, ...nameParts, study.name, ...files, ...others];
  const usable = all.map((text) => (text ?? '').normalize('NFC').trim()).filter((text) => !/^(.?|\d\d)$/u.test(text));
  return [...new Set(usable)].sort((a, b) => b.length - a.length);
}

/** Matches whole words only, in any case, and whatever stands between the words of a name. */
function patternOf(identifiers: readonly string[]): RegExp | null {
  const letter = '[\\p{Script=Latin}\\p{Script=Greek}\\p{Script=Cyrillic}]';
  const alternatives = identifiers.flatMap((identifier) => {
    const words = identifier.match(/[\p{L}\p{M}\p{N}]+/gu);
    if (!words) return [];
    const edge = (word: string): string => (/\p{N}/u.test(word) ? '\\p{N}' : letter);
    const before = edge(words[0][0]);
    const after = edge(words[words.length - 1].slice(-1));
    return [`(?<!${before})${words.join('[^\\p{L}\\p{N}]{0,3}')}(?!${after})`];
  });
  return alternatives.length > 0 ? new RegExp(alternatives.join('|'), 'giu') : null;
}

type Scrub = (text: string) => string;

function anonymousAnnotation<T extends Annotation>(annotation: T, scrub: Scrub): T {
  const name = scrub(annotation.name);
  if (annotation.kind !== 'profile') return { ...annotation, name };
  const vials = annotation.vials.map((vial) => ({ ...vial, name: scrub(vial.name), tracer: scrub(vial.tracer) }));
  return { ...annotation, name, vials };
}

/** The label of a kept run, an imported result or another scan is made of the user's names, and gives way to a number. */
function anonymousLabel({ ref, series, label }: ReportImage, all: readonly ReportImage[]): string {
  if (!('id' in ref)) return label;
  const number = all.filter((other) => other.ref.kind === ref.kind).findIndex(({ key }) => key === imageKey(ref)) + 1;
  const stems = { result: `${SERIES[series].label}: run`, imported: SERIES.imported.label, 'other-scan': 'Other scan' };
  return `${stems[ref.kind]} ${number}`;
}

function anonymousImage(image: ReportImage, all: readonly ReportImage[], scrub: Scrub): ReportImage {
  const { result } = image;
  const psf = result?.outcome.psf ?? null;
  const description = psf?.description.replace(/^From .*(, \d+( × \d+)+ pixels)/su, 'From a file$1') ?? '';
  return {
    ...image,
    label: anonymousLabel(image, all),
    psfFileName: undefined,
    file: image.file && { ...image.file, name: '' },
    result: result && {
      ...result,
      keptAs: null,
      outcome: { ...result.outcome, psf: psf && { ...psf, description }, notices: result.outcome.notices.map(scrub) },
    },
  };
}

function anonymousConditions<T extends Conditions>(conditions: T, scrub: Scrub): T {
  return { ...conditions, tracer: scrub(conditions.tracer), mode: scrub(conditions.mode) };
}

function anonymousCalibration(calibration: CalibrationRecord, scrub: Scrub): CalibrationRecord {
  const standards = calibration.standards.map((standard) => ({ ...standard, name: scrub(standard.name), scan: '' }));
  return { ...anonymousConditions(calibration, scrub), name: '', date: '', standards };
}

/** The days between scans stay, and their dates go. */
function anonymousRows({ ironRows, scans }: ReportInput, scrub: Scrub): IronRow[] {
  const subjects = [...new Set(ironRows.map(({ subjectId }) => subjectId))];
  return ironRows.map((row) => ({
    ...row,
    subject: `Subject ${subjects.indexOf(row.subjectId) + 1}`,
    scanName: `Scan ${scans.findIndex(({ record }) => record.id === row.scan) + 1}`,
    date: '',
    time: '',
    region: scrub(row.region),
    warnings: row.warnings.map((warning) => ({ ...warning, message: scrub(warning.message) })),
  }));
}

function anonymousIron(
  { iron }: MeasurementInput,
  images: readonly ReportImage[],
  scrub: Scrub,
): MeasurementInput['iron'] {
  if (!iron) return null;
  const { regions, summedOn, conditions, calibration } = iron.context;
  const summed = images.find(({ image }) => image.data === iron.frame.image.data);
  const label = summed?.series === summedOn.series ? summed.label : SERIES[summedOn.series].label;
  const context = {
    regions: regions.map((region) => anonymousAnnotation(region, scrub)),
    summedOn: { ...summedOn, label },
    conditions: anonymousConditions(conditions, scrub),
    calibration: { ...calibration, record: calibration.record && anonymousCalibration(calibration.record, scrub) },
  };
  return { ...iron, context };
}

/** The scan is measured again under its anonymous names, since its tables and warnings quote them. */
function anonymousScan(scan: ReportScan, nth: number, scrub: Scrub): ReportScan {
  const { record, identity, anatomy } = scan;
  const { origin } = record;
  const { simulated, gradientTPerM, diameterNm } = origin.details;
  const all = [...scan.input.images, ...scan.pictures];
  const images = scan.input.images.map((image) => anonymousImage(image, all, scrub));
  const lines = scan.input.lines.map((line) => anonymousAnnotation(line, scrub));
  const input = { ...scan.input, images, lines, iron: anonymousIron(scan.input, images, scrub) };
  return {
    record: {
      ...record,
      name: `Scan ${nth + 1}`,
      origin: {
        ...origin,
        fileName: '',
        variable: origin.variable && scrub(origin.variable),
        details: { simulated, gradientTPerM, diameterNm },
        // A reader's notices quote the names of files and series.
        notices: origin.notices.map((notice) => scrub(notice.replace(/"[^"]*"|“[^”]*”/g, REMOVED))),
      },
    },
    identity: { subject: '', date: '', time: '', tracer: scrub(identity.tracer) },
    frame: scan.frame,
    annotations: scan.annotations.map((each) => anonymousAnnotation(each, scrub)),
    view: scan.view,
    input,
    measurements: measureScan(input),
    pictures: scan.pictures.map((image) => anonymousImage(image, all, scrub)),
    skipped: scan.skipped.map((image) => ({
      ...image,
      label: 'id' in image.ref ? 'Another image' : image.label,
      reason: scrub(image.reason),
    })),
    anatomy: anatomy && { ...anatomy, name: 'the anatomy' },
  };
}

/**
 * The input without the subject, the study's name, date and tags, and the names of its scans and files. They are also
 * struck out of whatever the user wrote. Nothing later in the report sees them, so nothing later can leak them.
 */
export function anonymise(given: ReportInput): { input: ReportInput; warnings: string[] } {
  const pattern = patternOf(identifiersOf(given));
  const scrub: Scrub = (text) => (pattern ? text.normalize('NFC').replace(pattern, REMOVED) : text);
  const { options, study, scans } = given;
  const scanner = scrub(study.scanner);
  const notes = scrub(study.notes);
  const input = {
    createdAt: given.createdAt,
    options: { ...options, title: scrub(options.title), findings: scrub(options.findings) },
    study: { name: '', tags: [], scanner, notes },
    scans: scans.map((scan, nth) => anonymousScan(scan, nth, scrub)),
    ironRows: anonymousRows(given, scrub),
  };
  const shown = [
    input.options.title,
    options.sections.findings && input.options.findings,
    options.sections.notes && notes,
  ];
  const labels = input.scans.flatMap(({ annotations, identity }) => [annotations, identity]);
  const warning = `Names of the subject, the study or its files were replaced by ${REMOVED} in your text. Check it for anything else that identifies the subject.`;
  return { input, warnings: JSON.stringify([shown, labels, scanner]).includes(REMOVED) ? [warning] : [] };
}
