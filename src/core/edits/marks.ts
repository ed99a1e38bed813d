import { InputError } from '../errors.ts';
import { regionOnOtherScan } from '../overlay/copy-region.ts';
import { placementOf } from '../overlay/placement.ts';
import {
  type Annotation,
  isRegion,
  type Mark,
  MAX_ANNOTATIONS,
  type RegionMark,
  shapeOf,
} from '../study/annotations.ts';
import { newId, type RegionRecord, type ScanRecord, type Study } from '../study/records.ts';
import { scanOf } from '../study/scans.ts';
import { tidied } from './references.ts';
import { withScan } from './scans.ts';

/** The first of "Source 1", "Source 2" and so on that none of these records has. */
export function freeName(stem: string, records: readonly { name: string }[]): string {
  const taken = new Set(records.map(({ name }) => name));
  let number = 1;
  while (taken.has(`${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}

/** Adds an annotation, or replaces the one with its id. A region that the study does not know yet is added with it. */
export function putAnnotation(study: Study, scanId: string, annotation: Annotation): Study {
  const { marks } = scanOf(study, scanId);
  const position = marks.findIndex(({ id }) => id === annotation.id);
  if (position < 0 && marks.length >= MAX_ANNOTATIONS)
    throw new InputError(`A scan takes up to ${MAX_ANNOTATIONS} annotations. Delete some first.`);
  const mark: Mark = isRegion(annotation) ? { ...shapeOf(annotation), regionId: annotation.regionId } : annotation;
  const marked = withScan(study, scanId, { marks: position < 0 ? [...marks, mark] : marks.with(position, mark) });
  if (!isRegion(annotation) || study.regions.some(({ id }) => id === annotation.regionId)) return marked;
  const region = { id: annotation.regionId, name: annotation.name, isNamedByUser: false, ironPgPerCell: null };
  return { ...marked, regions: [...study.regions, region] };
}

export function deleteMark(study: Study, scanId: string, markId: string): Study {
  return tidied(withScan(study, scanId, { marks: scanOf(study, scanId).marks.filter(({ id }) => id !== markId) }));
}

export function withRegion(study: Study, id: string, changes: Partial<Omit<RegionRecord, 'id'>>): Study {
  return { ...study, regions: study.regions.map((region) => (region.id === id ? { ...region, ...changes } : region)) };
}

/** A region has one name in all the scans that it is marked in. */
export function renameAnnotation(study: Study, scanId: string, annotation: Annotation, name: string): Study {
  if (isRegion(annotation)) return withRegion(study, annotation.regionId, { name, isNamedByUser: true });
  return putAnnotation(study, scanId, { ...annotation, name });
}

export const hasMarkOf = ({ marks }: ScanRecord, regionId: string): boolean =>
  marks.some((mark) => isRegion(mark) && mark.regionId === regionId);

function withRegionId(scan: ScanRecord, matches: (mark: RegionMark) => boolean, regionId: string): ScanRecord {
  return { ...scan, marks: scan.marks.map((mark) => (isRegion(mark) && matches(mark) ? { ...mark, regionId } : mark)) };
}

/** Says which region one mark is of. If the scan has a mark of that region already, the two exchange their regions. */
export function assignRegion(study: Study, scanId: string, mark: RegionMark, regionId: string): Study {
  const exchanged = withRegionId(scanOf(study, scanId), (other) => other.regionId === regionId, mark.regionId);
  const { marks } = withRegionId(exchanged, ({ id }) => id === mark.id, regionId);
  return tidied(withScan(study, scanId, { marks }));
}

/** A default name for a region, which no other region of the study has. */
export function freeRegionName(regions: readonly { name: string }[], kind: RegionMark['kind']): string {
  return freeName(kind === 'source' ? 'Source' : 'Region', regions);
}

/** Makes one mark a region of its own. */
export function separateRegion(study: Study, scanId: string, mark: RegionMark): Study {
  const region = {
    id: newId(),
    name: freeRegionName(study.regions, mark.kind),
    isNamedByUser: false,
    ironPgPerCell: null,
  };
  return assignRegion({ ...study, regions: [...study.regions, region] }, scanId, mark, region.id);
}

/** Makes one region of this one and another that has its name, unless that would change a cell count or a scan has both. */
export function joinNamesakeRegion(study: Study, regionId: string): Study {
  const region = study.regions.find(({ id }) => id === regionId);
  if (!region?.isNamedByUser || !region.name.trim()) return study;
  const marked = study.scans.filter((scan) => hasMarkOf(scan, regionId));
  const namesake = study.regions.find(
    (other) =>
      other.id !== regionId &&
      other.name.trim().toLowerCase() === region.name.trim().toLowerCase() &&
      (region.ironPgPerCell === null || region.ironPgPerCell === (other.ironPgPerCell ?? study.ironPgPerCell)) &&
      !marked.some((scan) => hasMarkOf(scan, other.id)),
  );
  if (!namesake) return study;
  const scans = study.scans.map((scan) => withRegionId(scan, (mark) => mark.regionId === regionId, namesake.id));
  return tidied({ ...study, scans });
}

/** The samples and backgrounds of one scan that another has no mark of. */
function lacking(scan: ScanRecord, other: ScanRecord): RegionMark[] {
  return scan.marks
    .filter(isRegion)
    .filter(({ role, regionId }) => (role === 'sample' || role === 'background') && !hasMarkOf(other, regionId));
}

/** The subject's other scans that lack one of this scan's regions. */
export function scansToCopyTo(study: Study, scan: ScanRecord): ScanRecord[] {
  return study.scans.filter(
    (other) => other.role === 'subject' && other.subjectId === scan.subjectId && lacking(scan, other).length > 0,
  );
}

/** Marks a scan's samples and backgrounds in the same place of its subject's other scans. A mark that is there stays. */
export function copyRegions(study: Study, scanId: string): Study {
  const scan = scanOf(study, scanId);
  return scansToCopyTo(study, scan).reduce((copied, other) => {
    const placement = placementOf(scan, other);
    const copies = lacking(scan, other).flatMap((mark) => {
      const shape = regionOnOtherScan(mark, placement);
      return shape ? { ...shape, id: newId(), regionId: mark.regionId } : [];
    });
    return withScan(copied, other.id, { marks: [...other.marks, ...copies].slice(0, MAX_ANNOTATIONS) });
  }, study);
}
