import { InputError } from '../errors.ts';
import {
  type Annotation,
  isProfileLine,
  isRegion,
  type Mark,
  MAX_ANNOTATIONS,
  type ProfileLine,
  type RegionMark,
  shapeOf,
} from '../study/annotations.ts';
import { newId, type RegionRecord, type ScanRecord, type Study } from '../study/records.ts';
import { sameLattice } from '../study/geometry.ts';
import { gridOfScan, isAnalysed, scanOf } from '../study/scans.ts';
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

/** Deletes a region with its marks in every scan. */
export function deleteRegion(study: Study, regionId: string): Study {
  const isOther = (mark: Mark): boolean => !isRegion(mark) || mark.regionId !== regionId;
  const scans = study.scans.map((scan) =>
    hasMarkOf(scan, regionId) ? { ...scan, marks: scan.marks.filter(isOther) } : scan,
  );
  return tidied({ ...study, scans });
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

/** The marks that are followed from scan to scan. A standard and a support belong to their own scan. */
export function followedMarksOf({ marks }: ScanRecord): RegionMark[] {
  return marks.filter(isRegion).filter(({ role }) => role === 'sample' || role === 'background');
}

/** Marks that following has placed, by the ids of their scans. */
export type FollowedMarks = ReadonlyMap<string, readonly RegionMark[]>;

/** Puts followed marks into their scans. Each replaces its region's earlier followed mark, and never one of the user's. */
export function putFollowedMarks(study: Study, followed: FollowedMarks): Study {
  const regionIds = new Set(study.regions.map(({ id }) => id));
  const scans = study.scans.map((scan) => {
    let { marks } = scan;
    for (const mark of followed.get(scan.id) ?? []) {
      const earlier = marks.filter(isRegion).find(({ regionId }) => regionId === mark.regionId);
      if (earlier?.isFollowing) marks = marks.with(marks.indexOf(earlier), { ...mark, id: earlier.id });
      if (!earlier && regionIds.has(mark.regionId) && marks.length < MAX_ANNOTATIONS) marks = [...marks, mark];
    }
    return marks === scan.marks ? scan : { ...scan, marks };
  });
  return { ...study, scans };
}

/** The other scans of tracer with this scan's pixels that have no profile line. */
export function scansLackingLine(study: Study, scanId: string): ScanRecord[] {
  const grid = gridOfScan(scanOf(study, scanId));
  return study.scans.filter(
    (scan) => isAnalysed(scan) && sameLattice(gridOfScan(scan), grid) && !scan.marks.some(isProfileLine),
  );
}

/** Lays a line at the same place in those scans. What the user said of its vials stays with its own scan. */
export function copyLine(study: Study, scanId: string, line: ProfileLine): Study {
  return scansLackingLine(study, scanId).reduce(
    (marked, { id }) => putAnnotation(marked, id, { ...line, id: newId(), vials: [] }),
    study,
  );
}
