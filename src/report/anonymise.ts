import type { IronRow } from '../core/measure/iron/trend.ts';
import type { CalibrationRecord, Conditions } from '../core/study/calibration.ts';
import type { Annotation } from '../core/study/review.ts';
import { SERIES } from '../core/study/series.ts';
import type { ReportImage, ReportInput, ReportScan } from './input.ts';

const REMOVED = '[removed]';

/** What identifies the subject, longest first. A lone letter or a small number identifies nobody, and is everywhere. */
function identifiersOf({ study, scans }: ReportInput): string[] {
  const subjects = [
    study.subject,
    ...scans.map(({ record }) => record.origin.details.subject ?? ''),
    ...scans.map(({ identity }) => identity?.subject ?? ''),
  ];
  const files = scans
    .flatMap(({ record, images }) => [record.origin.fileName, ...images.map(({ psfFileName }) => psfFileName ?? '')])
    .flatMap((path) => [path, ...path.split(/[/\\]/)])
    .flatMap((name) => [name, name.replace(/(\.\w{1,5}){1,2}$/, '')]);
  const others = scans.flatMap(({ record: { name, origin }, anatomy, identity }) => [
    name,
    identity?.date,
    anatomy?.name,
    origin.details.study,
    origin.details.date,
  ]);
  const nameParts = subjects.flatMap((subject) => subject.match(/[\p{L}\p{M}\p{N}]{3,}/gu) ?? []);
  const all = [...subjects, ...nameParts, study.name, study.date, ...files, ...others];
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

function anonymousAnnotation(annotation: Annotation, scrub: Scrub): Annotation {
  const name = scrub(annotation.name);
  if (annotation.kind !== 'profile') return { ...annotation, name };
  const vials = annotation.vials.map((vial) => ({ ...vial, name: scrub(vial.name), tracer: scrub(vial.tracer) }));
  return { ...annotation, name, vials };
}

/** The label of a kept run, or of another scan, is made of the user's names. */
function anonymousImage(image: ReportImage, scrub: Scrub): ReportImage {
  const [kind, number] = image.key.split(':');
  const label = { scan: `Other scan ${number}`, result: `${SERIES[image.series].label}: run ${number}` }[kind];
  const { result } = image;
  const psf = result?.outcome.psf ?? null;
  const description = psf?.description.replace(/^From .*(, \d+( × \d+)+ pixels)/su, 'From a file$1') ?? '';
  return {
    ...image,
    label: label ?? image.label,
    psfFileName: undefined,
    result: result && {
      ...result,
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
function anonymousRows({ ironRows = [], scans }: ReportInput, scrub: Scrub): IronRow[] {
  const subjects = [...new Set(ironRows.map(({ subject }) => subject))];
  return ironRows.map((row) => ({
    ...row,
    subject: `Subject ${subjects.indexOf(row.subject) + 1}`,
    scanName: `Scan ${scans.findIndex(({ record }) => record.number === row.scan) + 1}`,
    date: '',
    region: scrub(row.region),
    warnings: row.warnings.map((warning) => ({ ...warning, message: scrub(warning.message) })),
  }));
}

function anonymousScan({ record, images, skipped, anatomy, iron }: ReportScan, nth: number, scrub: Scrub): ReportScan {
  const { origin, review } = record;
  const { simulated, gradientTPerM, diameterNm } = origin.details;
  const isOwnLabel = (label: string): boolean => Object.values(SERIES).some((style) => style.label === label);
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
      review: { ...review, annotations: review.annotations.map((each) => anonymousAnnotation(each, scrub)) },
    },
    anatomy: anatomy && { ...anatomy, name: 'the anatomy' },
    iron: iron && {
      ...iron,
      conditions: anonymousConditions(iron.conditions, scrub),
      calibration: iron.calibration && anonymousCalibration(iron.calibration, scrub),
    },
    images: images.map((image) => anonymousImage(image, scrub)),
    skipped: skipped.map(({ label, reason }) => ({ label: isOwnLabel(label) ? label : 'Another image', reason })),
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
  const [tracer, scanner, notes] = [study.tracer, study.scanner, study.notes].map(scrub);
  const input = {
    createdAt: given.createdAt,
    options: { ...options, title: scrub(options.title), findings: scrub(options.findings) },
    study: { name: '', subject: '', date: '', tags: [], tracer, scanner, notes },
    scans: scans.map((scan, nth) => anonymousScan(scan, nth, scrub)),
    ironRows: anonymousRows(given, scrub),
  };
  const shown = [
    input.options.title,
    options.sections.findings && input.options.findings,
    options.sections.notes && notes,
  ];
  const labels = input.scans.flatMap(({ record }) => record.review.annotations);
  const warning = `Names of the subject, the study or its files were replaced by ${REMOVED} in your text. Check it for anything else that identifies the subject.`;
  return { input, warnings: JSON.stringify([shown, labels, tracer, scanner]).includes(REMOVED) ? [warning] : [] };
}
