import { regionOnOtherScan } from '../../../core/overlay/copy-region.ts';
import { placementOf } from '../../../core/overlay/placement.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { isRegion, MAX_ANNOTATIONS, type Region } from '../../../core/study/review.ts';
import { identityOf } from '../../../core/study/subjects.ts';
import { tell } from '../../controls/messages.ts';
import { editScan, shown } from '../../state/study/study-store.ts';

const followedRegions = ({ review }: ScanRecord): Region[] =>
  review.annotations.filter(isRegion).filter(({ role }) => role === 'sample' || role === 'background');

const lacking = (scan: ScanRecord, other: ScanRecord): Region[] =>
  followedRegions(scan).filter(
    ({ id, name }) =>
      !other.review.annotations.some((each) => each.id === id || (isRegion(each) && each.name === name)),
  );

/** The subject's other scans that lack one of this scan's regions. */
export function scansToCopyTo(study: Study, scan: ScanRecord): ScanRecord[] {
  const { subject } = identityOf(study, scan);
  return study.scans.filter(
    (other) =>
      other !== scan &&
      other.role === 'subject' &&
      identityOf(study, other).subject === subject &&
      lacking(scan, other).length > 0,
  );
}

/** Puts the samples and backgrounds in the same place of the subject's other scans. One that is there already stays as it was nudged. */
export function copyRegions(): void {
  const { study, scan } = shown();
  const missed: string[] = [];
  let isCentred = false;
  const targets = scansToCopyTo(study, scan);
  for (const other of targets) {
    const placement = placementOf(scan, other);
    const copies = lacking(scan, other).map((region) => regionOnOtherScan(region, placement));
    const annotations = [...other.review.annotations, ...copies.filter((copy) => copy !== null)];
    if (copies.includes(null) || annotations.length > MAX_ANNOTATIONS) missed.push(`“${other.name}”`);
    isCentred ||= !placement.isFromFiles;
    const measurement = {
      ...other.review.measurement,
      ironPgPerCell: other.review.measurement.ironPgPerCell ?? scan.review.measurement.ironPgPerCell,
    };
    editScan(
      { review: { ...other.review, measurement, annotations: annotations.slice(0, MAX_ANNOTATIONS) } },
      other.number,
    );
  }
  if (missed.length > 0)
    return tell('warning', `Some regions do not fit into ${missed.join(', ')}. Mark them there, under the same names.`);
  const how = isCentred ? 'The files give no positions, so the scans were centred on each other. ' : '';
  tell(
    'note',
    `Copied to ${targets.length === 1 ? 'one scan' : `${targets.length} scans`}. ${how}Look at each, and nudge a region where the subject lay differently.`,
  );
}
