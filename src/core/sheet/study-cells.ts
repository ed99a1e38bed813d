import { durationText } from '../duration.ts';
import { momentText } from '../moment.ts';
import { momentOf } from '../scan.ts';
import { isRegion, MAX_NAME_LENGTH, type RegionMark } from '../study/annotations.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import type { SheetCells, SheetColumn, SheetRole } from './columns.ts';

// The sheet in the window is a view of the study's records. Nothing in it is stored a second time.

export function standardMarksOf({ marks }: ScanRecord): RegionMark[] {
  return marks.filter(isRegion).filter(({ role }) => role === 'standard');
}

/** An imported result or truth belongs to another scan, and has no row of its own. */
export function sheetScansOf({ scans }: Study): ScanRecord[] {
  return scans.filter(({ ofScanId }) => ofScanId === null);
}

/** A scan is a standard or a blank by its marks, which are where its known iron is stored. */
export function sheetRoleOf(scan: ScanRecord): SheetRole {
  if (scan.role === 'point-source' || scan.role === 'anatomy') return scan.role;
  const standards = standardMarksOf(scan);
  const hasSample = scan.marks.some((mark) => isRegion(mark) && mark.role === 'sample');
  if (hasSample || standards.length === 0) return 'subject';
  return standards.every(({ knownIronUg }) => knownIronUg === 0) ? 'blank' : 'standard';
}

export function cellsOf(study: Study, scan: ScanRecord): Record<SheetColumn, string> {
  const role = sheetRoleOf(scan);
  const subject = study.subjects.find(({ id }) => id === scan.subjectId);
  const masses = role === 'subject' ? [] : standardMarksOf(scan).map(({ knownIronUg }) => knownIronUg ?? '');
  return {
    role,
    subject: subject?.name ?? '',
    group: study.groups.find(({ id }) => id === subject?.groupId)?.name ?? '',
    time: scan.givenHours === null ? momentText(scan) : durationText(scan.givenHours),
    tracer: scan.tracer,
    iron: masses.join('; '),
    dose: String(subject?.doseUg ?? ''),
    timeZero: subject?.timeZero ? momentText(subject.timeZero) : '',
  };
}

/** What a scan's file says of it. What it does not say is left out. */
export function headerCellsOf(scan: ScanRecord): SheetCells {
  const { details } = scan.origin;
  const ofSubject = {
    subject: details.subject,
    time: details.date && `${details.date} ${momentOf(details).time}`.trim(),
    timeZero: details.injection?.date && `${details.injection.date} ${details.injection.time}`.trim(),
  };
  const cells = { tracer: details.tracer, ...(sheetRoleOf(scan) === 'subject' && ofSubject) };
  return Object.fromEntries(
    Object.entries(cells).flatMap(([column, text]) => (text ? [[column, text.slice(0, MAX_NAME_LENGTH)]] : [])),
  );
}
