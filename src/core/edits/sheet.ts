import { InputError } from '../errors.ts';
import type { ParsedChange } from '../sheet/check-changes.ts';
import { sheetRoleOf, standardMarksOf } from '../sheet/study-cells.ts';
import { isRegion, type Mark, sourceAt } from '../study/annotations.ts';
import { newId, newSubject, type ScanRecord, type Study } from '../study/records.ts';
import { calibrationOf, isAnalysed, scanOf } from '../study/scans.ts';
import { findByName, nameKey } from '../subject-names.ts';
import { withCalibration } from './calibrations.ts';
import { setRole } from './companions.ts';
import { hasMarkOf, putAnnotation } from './marks.ts';
import { tidied } from './references.ts';
import { withScan } from './scans.ts';
import { withSubject } from './subjects.ts';
import { withCalibrationsByTracer } from './tracers.ts';

/** The standards that are alone in their scans are marks of one region, which has this name. */
const LONE_STANDARD_NAME = 'Standard';

/** Where a scan's lone standard lies, as one index for each axis. */
export type StandardPlaces = ReadonlyMap<string, readonly number[]>;

export const isStandardRole = (role: string | undefined): boolean => role === 'standard' || role === 'blank';
const isSample = (mark: Mark): boolean => isRegion(mark) && mark.role === 'sample';

function withLoneStandard(
  study: Study,
  { scan: id, role, ironUg, place }: ParsedChange,
  places: StandardPlaces,
): Study {
  const scan = scanOf(study, id);
  const [marked, ...others] = standardMarksOf(scan);
  if (others.length > 0) {
    if (ironUg === undefined) return study;
    throw new InputError(
      `${place}: the scan has ${others.length + 1} standards marked. Give each its iron under Iron.`,
    );
  }
  const earlierUg = marked?.knownIronUg === 0 ? null : (marked?.knownIronUg ?? null);
  const knownIronUg = role === 'blank' ? 0 : ironUg === undefined ? earlierUg : ironUg;
  const marks = scan.marks
    .filter((mark) => !isSample(mark))
    .map((mark) => (mark === marked ? { ...marked, knownIronUg } : mark));
  const cleared = withScan(study, id, { marks, subjectId: null, givenHours: null });
  const at = places.get(id);
  if (marked || !at) return cleared;
  const region = study.regions.find(({ name }) => name === LONE_STANDARD_NAME);
  const regionId = region && !hasMarkOf(scanOf(cleared, id), region.id) ? region.id : newId();
  return putAnnotation(cleared, id, { ...sourceAt(regionId, LONE_STANDARD_NAME, at, 0), id: newId(), knownIronUg });
}

function withRole(study: Study, change: ParsedChange, places: StandardPlaces): Study {
  const scan = scanOf(study, change.scan);
  const earlier = sheetRoleOf(scan);
  const { role = isStandardRole(earlier) && change.ironUg === null ? 'standard' : undefined } = change;
  if (role === undefined) return study;
  const own = role === 'point-source' || role === 'anatomy' ? role : 'subject';
  const changed = scan.role === own ? study : setRole(study, scan.id, own);
  if (isStandardRole(role)) return withLoneStandard(changed, { ...change, role }, places);
  if (!isStandardRole(earlier)) return changed;
  const standards: readonly Mark[] = standardMarksOf(scan);
  return withScan(changed, scan.id, { marks: scan.marks.filter((mark) => !standards.includes(mark)) });
}

/** The sheet wins over the files, so a name is one subject whatever their IDs say. */
function withNamedSubject(study: Study, { scan, subject: name }: ParsedChange): Study {
  if (name === undefined) return study;
  if (name === null) return withScan(study, scan, { subjectId: null });
  const known = findByName(study.subjects, name);
  const subject = known ?? newSubject(name);
  const subjects = known ? study.subjects : [...study.subjects, { ...subject, ...factsOfRenamed(study, scan) }];
  return withSubject(withScan({ ...study, subjects }, scan, { subjectId: subject.id }), subject.id, {
    isDistinct: true,
  });
}

/** A name that is corrected row by row keeps its subject's group, dose and time zero. */
function factsOfRenamed(study: Study, scanId: string): Partial<Study['subjects'][number]> {
  const earlier = study.subjects.find(({ id }) => id === scanOf(study, scanId).subjectId);
  return earlier ? { groupId: earlier.groupId, doseUg: earlier.doseUg, timeZero: earlier.timeZero } : {};
}

function withGroup(study: Study, subjectId: string, name: string | null): Study {
  if (name === null) return withSubject(study, subjectId, { groupId: null });
  const known = findByName(study.groups, name);
  const group = known ?? { id: newId(), name };
  return withSubject({ ...study, groups: known ? study.groups : [...study.groups, group] }, subjectId, {
    groupId: group.id,
  });
}

function withSubjectFacts(given: Study, { scan: id, group, doseUg, timeZero, place }: ParsedChange): Study {
  const scan = scanOf(given, id);
  if (scan.subjectId === null || sheetRoleOf(scan) !== 'subject') {
    if (sheetRoleOf(scan) !== 'subject' || !(group || doseUg || timeZero)) return given;
    throw new InputError(
      `${place}: a group, a dose and a time zero belong to a subject. Name the scan’s subject first.`,
    );
  }
  let study = group === undefined ? given : withGroup(given, scan.subjectId, group);
  if (doseUg !== undefined) study = withSubject(study, scan.subjectId, { doseUg });
  return timeZero === undefined ? study : withSubject(study, scan.subjectId, { timeZero });
}

function withTimeAndTracer(study: Study, { scan, time, tracer }: ParsedChange): Study {
  const isInCourse = sheetRoleOf(scanOf(study, scan)) === 'subject';
  const when = typeof time === 'number' ? { givenHours: isInCourse ? time : null } : { ...time, givenHours: null };
  return withScan(study, scan, {
    ...(time !== undefined && when),
    ...(tracer !== undefined && { tracer: tracer ?? '' }),
  });
}

function withDilutionSeries(study: Study, scanId: string): Study {
  const calibration = calibrationOf(study, scanOf(study, scanId));
  return calibration?.kind === 'standards' ? withCalibration(study, { ...calibration, isDilutionSeries: true }) : study;
}

/** A point source of the sheet is the PSF of its tracer's scans, and stops being that when it takes another role. */
function withPointSource(study: Study, source: ScanRecord): Study {
  const scans = study.scans.map((scan) => {
    const { otherPsf } = scan.settings;
    if (source.role !== 'point-source') {
      const isUser = otherPsf?.kind === 'measured' && otherPsf.scan === source.id;
      return isUser ? { ...scan, settings: { ...scan.settings, otherPsf: null } } : scan;
    }
    const isOfTracer = !source.tracer || nameKey(scan.tracer) === nameKey(source.tracer);
    if (scan.role !== 'subject' || !isOfTracer || otherPsf?.kind === 'measured') return scan;
    const measured = { kind: 'measured', scan: source.id, geometry: source.geometry } as const;
    return { ...scan, settings: { ...scan.settings, otherPsf: measured } };
  });
  return { ...study, scans };
}

/** Writes a sheet's rows into a study's records. `places` has the standards and blanks that have no mark yet. */
export function applySheet(given: Study, changes: readonly ParsedChange[], places: StandardPlaces): Study {
  let study = changes.reduce((changed, change) => withRole(changed, change, places), given);
  const isStandard = ({ scan, role }: ParsedChange): boolean =>
    isStandardRole(role ?? sheetRoleOf(scanOf(study, scan)));
  const ofSubjects = changes.filter((change) => !isStandard(change));
  study = ofSubjects.reduce(withNamedSubject, study);
  study = ofSubjects.reduce(withSubjectFacts, study);
  study = changes.reduce(withTimeAndTracer, study);

  const withTracer = changes.filter(({ scan, tracer }) => tracer !== undefined && isAnalysed(scanOf(study, scan)));
  // Standards come first, so that they keep the calibration that scans without a tracer use.
  const standardsFirst = [...withTracer.filter(isStandard), ...withTracer.filter((change) => !isStandard(change))];
  study = withCalibrationsByTracer(
    study,
    standardsFirst.map(({ scan }) => scan),
  );
  for (const { scan, role } of changes) {
    if (isStandardRole(role)) study = withDilutionSeries(study, scan);
    const concernsPointSource = role !== undefined && [role, scanOf(given, scan).role].includes('point-source');
    if (concernsPointSource) study = withPointSource(study, scanOf(study, scan));
  }
  return tidied(study);
}
