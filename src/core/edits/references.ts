import { InputError } from '../errors.ts';
import { sharingParts } from '../plain-data.ts';
import { isRegion } from '../study/annotations.ts';
import { type ImageRef, THE_SCAN } from '../study/image-ref.ts';
import { resolveImage } from '../study/images.ts';
import type { PsfChoice, ScanRecord, Settings, Study } from '../study/records.ts';
import { gridOfScan } from '../study/scans.ts';

const idsOf = (records: readonly { id: string }[]): Set<string> => new Set(records.map(({ id }) => id));

function withoutDanglingReferences(study: Study, scan: ScanRecord, scanIds: ReadonlySet<string>): ScanRecord {
  const { analysis, marks, anatomyId, ofScanId } = scan;
  const { stenosis, quantifyOn } = analysis;
  const exists = (ref: ImageRef): boolean => 'method' in ref || resolveImage(study, scan, 0, ref) !== null;
  const hasLines = stenosis && Object.values(stenosis).every((id) => marks.some((mark) => mark.id === id));
  const hasLostItsScan = ofScanId !== null && !scanIds.has(ofScanId);
  return sharingParts(scan, {
    ...scan,
    role: hasLostItsScan ? 'subject' : scan.role,
    ofScanId: hasLostItsScan ? null : ofScanId,
    anatomyId: anatomyId !== null && scanIds.has(anatomyId) ? anatomyId : null,
    overlays: scan.overlays.filter(({ id }) => scanIds.has(id)),
    analysis: {
      ...analysis,
      images: analysis.images.filter(exists),
      quantifyOn: quantifyOn.kind === 'scan' || exists(quantifyOn) ? quantifyOn : THE_SCAN,
      stenosis: hasLines ? stenosis : null,
    },
  });
}

/** The one cascade after a deletion: it drops references to what is gone, and records that nothing refers to any more. */
export function tidied(study: Study): Study {
  const scanIds = idsOf(study.scans);
  const results = study.results.filter(({ scan }) => scanIds.has(scan));
  const scans = study.scans.map((scan) => withoutDanglingReferences({ ...study, results }, scan, scanIds));
  const subjectIds = new Set(scans.map(({ subjectId }) => subjectId));
  const regionIds = new Set(scans.flatMap(({ marks }) => marks.filter(isRegion).map(({ regionId }) => regionId)));
  const calibrationIds = new Set(scans.map(({ analysis }) => analysis.calibrationId));
  const subjects = study.subjects.filter(({ id }) => subjectIds.has(id));
  const groups = study.groups.filter(({ id }) => subjects.some(({ groupId }) => groupId === id));
  return sharingParts(study, {
    ...study,
    scans,
    results,
    subjects,
    groups,
    controlGroupId: groups.find(({ id }) => id === study.controlGroupId)?.id ?? null,
    regions: study.regions.filter(({ id }) => regionIds.has(id)),
    calibrations: study.calibrations.filter(
      (calibration) => calibrationIds.has(calibration.id) || (calibration.kind === 'standards' && calibration.kept),
    ),
  });
}

/** The scans that other scans, or their results, use as a measured PSF. */
export function psfScanIds({ scans, results }: Study): Set<string> {
  const measured = (psf: PsfChoice | Settings['otherPsf'], user: string): string[] =>
    psf?.kind === 'measured' && psf.scan !== user ? [psf.scan] : [];
  return new Set([
    ...scans.flatMap(({ id, settings }) => measured(settings.otherPsf, id)),
    ...results.flatMap(({ scan, recipe }) => measured(recipe.psf, scan)),
  ]);
}

/** Refuses a study whose records contradict each other, as the edits of two windows can make them do. */
export function checkConsistent(study: Study): void {
  const scanIds = idsOf(study.scans);
  const subjectIds = idsOf(study.subjects);
  const regionIds = idsOf(study.regions);
  const calibrationIds = idsOf(study.calibrations);
  const need = (ids: ReadonlySet<string>, id: string | null, what: string): void => {
    if (id !== null && !ids.has(id))
      throw new InputError(`${what} is still in use, or has been deleted in another window. Nothing was changed.`);
  };
  if ((study.scans.length === 0) !== (study.mergedInto !== null))
    throw new InputError('a study needs a scan. Move the study to the trash instead.');
  for (const id of psfScanIds(study)) need(scanIds, id, 'the scan of a measured PSF');
  for (const id of [study.controlGroupId, ...study.subjects.map(({ groupId }) => groupId)])
    need(idsOf(study.groups), id, 'a group');
  for (const scan of study.scans) {
    // This throws if the geometry does not fit the scan.
    gridOfScan(scan);
    if (scan.analysis.frame >= scan.origin.frames)
      throw new InputError(`“${scan.name}” has no frame ${scan.analysis.frame}. Nothing was changed.`);
    need(subjectIds, scan.subjectId, 'a subject');
    need(calibrationIds, scan.analysis.calibrationId, 'a calibration');
    for (const id of [scan.anatomyId, scan.ofScanId]) need(scanIds, id, 'a scan');
    for (const { regionId } of scan.marks.filter(isRegion)) need(regionIds, regionId, 'a region');
  }
}
