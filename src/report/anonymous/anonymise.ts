import { type MeasurementInput, measureScan } from '../../core/analysis/measure.ts';
import type { IronRow } from '../../core/measure/iron/rows.ts';
import type { CalibrationRecord, Conditions } from '../../core/study/calibration.ts';
import type { Annotation } from '../../core/study/annotations.ts';
import { imageKey, type ImageRef } from '../../core/study/image-ref.ts';
import { SERIES } from '../../core/study/series.ts';
import type { ReportImage, ReportInput, ReportScan } from '../input.ts';
import { isIdentifying, REMOVED, type Scrub, scrubberFor } from './identifiers.ts';

/** A scan keeps a name that says only what it is, such as "Day 7". Any other gives way to a number. */
function anonymousName(name: string, numbered: string, scrub: Scrub): string {
  return isIdentifying(name) || scrub(name) !== name ? numbered : name;
}

function anonymousAnnotation<T extends Annotation>(annotation: T, scrub: Scrub): T {
  const name = scrub(annotation.name);
  if (annotation.kind !== 'profile') return { ...annotation, name };
  const vials = annotation.vials.map((vial) => ({ ...vial, name: scrub(vial.name), tracer: scrub(vial.tracer) }));
  return { ...annotation, name, vials };
}

/** The label of an imported result or of another scan is that scan's name. */
function anonymousLabel(
  { ref, label }: Pick<ReportImage, 'ref' | 'label'>,
  all: readonly ImageRef[],
  scrub: Scrub,
): string {
  if (ref.kind !== 'imported' && ref.kind !== 'other-scan') return 'id' in ref ? scrub(label) : label;
  const number =
    all
      .filter(({ kind }) => kind === ref.kind)
      .map(imageKey)
      .indexOf(imageKey(ref)) + 1;
  return anonymousName(label, `${ref.kind === 'imported' ? SERIES.imported.label : 'Other scan'} ${number}`, scrub);
}

function anonymousImage(image: ReportImage, all: readonly ImageRef[], scrub: Scrub): ReportImage {
  const { result } = image;
  const psf = result?.outcome.psf ?? null;
  const description = psf?.description.replace(/^From .*(, \d+( × \d+)+ pixels)/su, 'From a file$1') ?? '';
  return {
    ...image,
    label: anonymousLabel(image, all, scrub),
    psfFileName: undefined,
    file: image.file && { ...image.file, name: '' },
    result: result && {
      ...result,
      keptAs: result.keptAs && scrub(result.keptAs),
      outcome: { ...result.outcome, psf: psf && { ...psf, description }, notices: result.outcome.notices.map(scrub) },
    },
  };
}

function anonymousConditions<T extends Conditions>(conditions: T, scrub: Scrub): T {
  return { ...conditions, tracer: scrub(conditions.tracer), mode: scrub(conditions.mode) };
}

function anonymousCalibration<T extends CalibrationRecord>(calibration: T, scrub: Scrub): T {
  const standards = calibration.standards.map((standard) => ({ ...standard, name: scrub(standard.name), scan: '' }));
  return { ...anonymousConditions(calibration, scrub), name: '', date: '', standards };
}

/** The days between scans stay, and their dates go. */
function anonymousRows({ ironRows, scans }: ReportInput, scrub: Scrub): IronRow[] {
  const subjects = [...new Set(ironRows.map(({ subjectId }) => subjectId))];
  return ironRows.map((row) => ({
    ...row,
    subject: `Subject ${subjects.indexOf(row.subjectId) + 1}`,
    scanName: anonymousName(row.scanName, `Scan ${scans.findIndex(({ record }) => record.id === row.scan) + 1}`, scrub),
    group: row.group && { ...row.group, name: scrub(row.group.name) },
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
  const label = summed?.series === summedOn.series ? summed.label : scrub(summedOn.label);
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
  const all = [...scan.input.images, ...scan.pictures, ...scan.skipped].map(({ ref }) => ref);
  const images = scan.input.images.map((image) => anonymousImage(image, all, scrub));
  const lines = scan.input.lines.map((line) => anonymousAnnotation(line, scrub));
  const vessels = scan.input.vessels.map((vessel) => ({ ...vessel, mark: anonymousAnnotation(vessel.mark, scrub) }));
  const input = { ...scan.input, images, lines, vessels, iron: anonymousIron(scan.input, images, scrub) };
  return {
    record: {
      ...record,
      name: anonymousName(record.name, `Scan ${nth + 1}`, scrub),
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
    // Only a figure shows these, and none is anonymous.
    beside: [],
    missing: [],
    isOnShow: scan.isOnShow,
    skipped: scan.skipped.map((image) => ({
      ...image,
      label: anonymousLabel(image, all, scrub),
      reason: scrub(image.reason),
    })),
    anatomy: anatomy && { ...anatomy, name: anonymousName(anatomy.name, 'the anatomy', scrub) },
  };
}

/**
 * The input without the subject, the study's name, date and tags, and the names of its scans and files. They are also
 * struck out of whatever the user wrote. Nothing later in the report sees them, so nothing later can leak them.
 */
export function anonymise(given: ReportInput): { input: ReportInput; warnings: string[] } {
  const { options, study, scans } = given;
  const scrub = scrubberFor(study);
  const scanner = scrub(study.scanner);
  const notes = scrub(study.notes);
  const input = {
    createdAt: given.createdAt,
    options: { ...options, title: scrub(options.title), findings: scrub(options.findings) },
    study: { name: '', tags: [], subjects: [], scans: [], scanner, notes },
    scans: scans.map((scan, nth) => anonymousScan(scan, nth, scrub)),
    ironRows: anonymousRows(given, scrub),
    tracers: given.tracers.map((tracer) => ({ ...tracer, line: anonymousCalibration(tracer.line, scrub) })),
  };
  const shown = [
    input.options.title,
    options.sections.findings && input.options.findings,
    options.sections.notes && notes,
  ];
  const labels = input.scans.flatMap(({ annotations, identity }) => [annotations, identity]);
  const warning = `Names and dates of the subject, the study or its files were replaced by ${REMOVED} in your text. Check it for anything else that identifies the subject.`;
  return { input, warnings: JSON.stringify([shown, labels, scanner]).includes(REMOVED) ? [warning] : [] };
}
