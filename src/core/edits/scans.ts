import { USUAL_RESOLVED_DIP } from '../study/analysis-settings.ts';
import { InputError } from '../errors.ts';
import { METHOD_IDS } from '../methods/table.ts';
import { momentOf } from '../scan.ts';
import type { AnalysisSettings } from '../study/analysis-settings.ts';
import { MAX_NAME_LENGTH } from '../study/annotations.ts';
import { methodRef, THE_SCAN, THE_TRUTH } from '../study/image-ref.ts';
import type { NewScan } from '../study/new-scan.ts';
import { firstSettings } from '../study/recipe.ts';
import { newId, newSubject, type ScanRecord, type Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import { agreementOf, namesInFile, namesOfSubject } from '../study/subject-doubts.ts';
import { psfScanIds, tidied } from './references.ts';

// Each command in this folder takes a study, and gives the study as it is afterwards.

type Changes = Partial<Omit<ScanRecord, 'id' | 'origin' | 'sourceSha256'>>;

export function withScan(study: Study, id: string, changes: Changes): Study {
  const changed = { ...scanOf(study, id), ...changes };
  return { ...study, scans: study.scans.map((scan) => (scan.id === id ? changed : scan)) };
}

export function withAnalysis(study: Study, id: string, changes: Partial<AnalysisSettings>): Study {
  return withScan(study, id, { analysis: { ...scanOf(study, id).analysis, ...changes } });
}

/** A scan's record, with the study that has gained it. */
export interface AddedScan {
  readonly study: Study;
  readonly scan: ScanRecord;
}

/** The tracer of an earlier scan whose file named the same one, so that a correction of that name carries over. */
function tracerFor({ scans }: Study, { origin: { details } }: Pick<NewScan, 'origin'>): string {
  const alike = scans.find((other) => other.origin.details.tracer === details.tracer);
  return alike?.tracer ?? details.tracer?.slice(0, MAX_NAME_LENGTH) ?? scans.at(0)?.tracer ?? '';
}

/**
 * The subject of an earlier scan whose file names the same one, so that a correction carries over, or else the subject of
 * that name. It is undefined for a subject that the study does not have yet.
 */
function subjectIdFor(study: Study, added: Pick<NewScan, 'origin'>): string | null | undefined {
  const names = namesInFile(added);
  // Among several subjects, anatomy whose file names none may be of any.
  if (!names.key && added.origin.details.isAnatomy && study.subjects.length > 1) return null;
  const alike = study.scans.find((other) => agreementOf(namesInFile(other), names) === 'both');
  if (alike) return alike.subjectId;
  if (!names.key) return study.scans.at(0)?.subjectId ?? null;
  return study.subjects.find((subject) => agreementOf(namesOfSubject(study, subject), names) === 'both')?.id;
}

/** Adds a scan with every default. A scan that is not blurred starts without the methods, so that none runs unasked. */
export function addScan(
  study: Study,
  added: Pick<NewScan, 'name' | 'sourceSha256' | 'origin' | 'geometry'>,
): AddedScan {
  const { name, sourceSha256, origin, geometry } = added;
  const { details } = origin;
  const knownId = subjectIdFor(study, added);
  const newSubjects = knownId === undefined ? [newSubject(details.subject ?? '')] : [];
  const subjectId = newSubjects.at(0)?.id ?? knownId ?? null;

  const neighbour = study.scans.findLast((other) => other.subjectId === subjectId) ?? study.scans.at(0);
  const calibrationId = neighbour?.analysis.calibrationId ?? newId();
  const newCalibrations = neighbour ? [] : [{ kind: 'standards', id: calibrationId, kept: null } as const];

  const scan: ScanRecord = {
    id: newId(),
    name,
    sourceSha256,
    origin,
    geometry,
    subjectId,
    ...momentOf(details),
    givenHours: null,
    tracer: tracerFor(study, added),
    role: details.isAnatomy ? 'anatomy' : 'subject',
    ofScanId: null,
    settings: firstSettings(gridOfScan(added), details),
    marks: [],
    analysis: {
      images: [...(origin.noBlur ? [] : METHOD_IDS.map(methodRef)), ...(origin.hasTruth ? [THE_TRUTH] : [])],
      frame: origin.brightestFrame ?? 0,
      baseline: 'zero',
      fit: 'none',
      resolvedDip: USUAL_RESOLVED_DIP,
      sourceDiameterMm: null,
      stenosis: null,
      quantifyOn: THE_SCAN,
      calibrationId,
    },
    anatomyId: null,
    overlays: [],
  };
  const subjects = [...study.subjects, ...newSubjects];
  const calibrations = [...study.calibrations, ...newCalibrations];
  return { study: { ...study, subjects, calibrations, scans: [...study.scans, scan] }, scan };
}

/** Deletes a scan with its results and marks, unless the rest of its study depends on it. */
export function deleteScan(study: Study, id: string): Study {
  const { name } = scanOf(study, id);
  if (study.scans.length === 1)
    throw new InputError(`${name} is this study's only scan. Move the study to the trash instead.`);
  if (psfScanIds(study).has(id)) {
    throw new InputError(
      `${name} is another scan's measured PSF. Choose another PSF there, and run again or delete the results that used this one.`,
    );
  }
  return tidied({ ...study, scans: study.scans.filter((scan) => scan.id !== id) });
}

/** A run with a name is kept when its method runs again. */
export function keepResult(study: Study, id: string, keptAs: string): Study {
  return { ...study, results: study.results.map((result) => (result.id === id ? { ...result, keptAs } : result)) };
}

export function deleteResult(study: Study, id: string): Study {
  return tidied({ ...study, results: study.results.filter((result) => result.id !== id) });
}
