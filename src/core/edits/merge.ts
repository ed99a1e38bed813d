import { InputError } from '../errors.ts';
import { isSameData } from '../plain-data.ts';
import { isRegion } from '../study/annotations.ts';
import type { StudyCalibration } from '../study/calibration.ts';
import { MAX_NOTES_LENGTH, type RegionRecord, type Study } from '../study/records.ts';
import { findByName } from '../subject-names.ts';
import { standardsFor, switchCalibration } from './calibrations.ts';
import { freeRegionName, joinNamesakeRegion, withRegion } from './marks.ts';
import { joinNamesakeSubject } from './subjects.ts';

function mergedNotes(into: Study, from: Study): string {
  const findings = typeof from.report.findings === 'string' ? from.report.findings : '';
  const scanner = from.scanner && into.scanner && from.scanner !== into.scanner ? `Scanner: ${from.scanner}` : '';
  const written = [scanner, from.notes, findings].filter((text) => text.trim());
  const notes = [into.notes, ...(written.length > 0 ? [`From “${from.name}”:`, ...written] : [])]
    .filter(Boolean)
    .join('\n\n');
  if (notes.length > MAX_NOTES_LENGTH)
    throw new InputError('the notes of these studies are too long together. Shorten some, then merge them.');
  return notes;
}

/** The records of `from` that `into` lacks. A study and a restored copy of it share some. */
function addedTo<T extends { id: string }>(into: readonly T[], from: readonly T[]): T[] {
  return from.filter(({ id }) => !into.some((other) => other.id === id));
}

/** A default name says nothing of what a region is, so two regions are never joined by one. The second is renamed. */
function withDistinctDefaultName(study: Study, { id, name, isNamedByUser }: RegionRecord): Study {
  const mark = study.scans.flatMap(({ marks }) => marks.filter(isRegion)).find(({ regionId }) => regionId === id);
  const isShared = study.regions.some((other) => other.id !== id && other.name === name);
  return mark && isShared && !isNamedByUser
    ? withRegion(study, id, { name: freeRegionName(study.regions, mark.kind) })
    : study;
}

/** Groups of one name become one. */
function groupIdAfterMerge(into: Study, from: Study, groupId: string | null): string | null {
  const group = from.groups.find(({ id }) => id === groupId);
  return (group && findByName(into.groups, group.name)?.id) ?? groupId;
}

/** Every scan keeps the calibration that it had. Only scans that had none take the other study's. */
function withCalibrationsShared(merged: Study): Study {
  const isEmpty = (calibration: StudyCalibration): boolean =>
    calibration.kind === 'standards' && !calibration.kept && standardsFor(merged, calibration.id).length === 0;
  const used = merged.calibrations.filter(({ id }) =>
    merged.scans.some(({ analysis }) => analysis.calibrationId === id),
  );
  const fallback = used.find((calibration) => !isEmpty(calibration)) ?? used[0];
  return used.reduce((study, calibration) => {
    const twin = used.find(
      (other) => other.kind === 'copy' && calibration.kind === 'copy' && isSameData(other.record, calibration.record),
    );
    return switchCalibration(study, calibration.id, isEmpty(calibration) ? fallback : (twin ?? calibration));
  }, merged);
}

/** Moves all of one study into another. No id changes, and no scan that had iron reads another mass. */
export function mergeStudies(into: Study, from: Study): { into: Study; from: Study } {
  const ironPgPerCell = into.ironPgPerCell ?? from.ironPgPerCell;
  const ownPgPerCell = from.ironPgPerCell === ironPgPerCell ? null : from.ironPgPerCell;
  // The user has not been asked how these compare with the subjects of the other study.
  const subjects = addedTo(into.subjects, from.subjects).map((subject) => ({
    ...subject,
    isDistinct: false,
    groupId: groupIdAfterMerge(into, from, subject.groupId),
  }));
  const groups = addedTo(into.groups, from.groups).filter(({ id }) => subjects.some(({ groupId }) => groupId === id));
  const regions = addedTo(into.regions, from.regions).map((region) => ({
    ...region,
    ironPgPerCell: region.ironPgPerCell ?? ownPgPerCell,
  }));
  let merged: Study = {
    ...into,
    notes: mergedNotes(into, from),
    tags: [...new Set([...into.tags, ...from.tags])],
    scanner: into.scanner || from.scanner,
    ironPgPerCell,
    subjects: [...into.subjects, ...subjects],
    groups: [...into.groups, ...groups],
    controlGroupId: into.controlGroupId ?? groups.find(({ id }) => id === from.controlGroupId)?.id ?? null,
    regions: [...into.regions, ...regions],
    calibrations: [...into.calibrations, ...from.calibrations],
    scans: [...into.scans, ...from.scans],
    results: [...into.results, ...from.results],
  };
  for (const { id } of subjects) merged = joinNamesakeSubject(merged, id);
  for (const region of regions) merged = joinNamesakeRegion(withDistinctDefaultName(merged, region), region.id);
  const emptied = {
    scans: [],
    results: [],
    subjects: [],
    groups: [],
    controlGroupId: null,
    regions: [],
    calibrations: [],
  };
  return {
    into: withCalibrationsShared(merged),
    from: { ...from, ...emptied, mergedInto: into.id },
  };
}
