import { isRegion, type RegionMark } from '../study/annotations.ts';
import type { CalibrationRecord, StudyCalibration } from '../study/calibration.ts';
import { newId, type Study } from '../study/records.ts';
import { isAnalysed } from '../study/scans.ts';
import { tidied } from './references.ts';

/** The standards that are marked in the scans that use a calibration. */
export function standardsFor({ scans }: Study, calibrationId: string): RegionMark[] {
  return scans
    .filter((scan) => isAnalysed(scan) && scan.analysis.calibrationId === calibrationId)
    .flatMap(({ marks }) => marks.filter(isRegion))
    .filter(({ role }) => role === 'standard');
}

/** Moves all the scans that use one calibration to another, which is added if the study lacks it. */
export function switchCalibration(study: Study, fromId: string, to: StudyCalibration): Study {
  const isKnown = study.calibrations.some(({ id }) => id === to.id);
  const scans = study.scans.map((scan) =>
    scan.analysis.calibrationId === fromId ? { ...scan, analysis: { ...scan.analysis, calibrationId: to.id } } : scan,
  );
  return tidied({ ...study, scans, calibrations: isKnown ? study.calibrations : [...study.calibrations, to] });
}

export function withCalibration(study: Study, changed: StudyCalibration): Study {
  return { ...study, calibrations: study.calibrations.map((each) => (each.id === changed.id ? changed : each)) };
}

export function copyOf(record: CalibrationRecord): StudyCalibration {
  return { kind: 'copy', id: newId(), record: { ...record, id: record.id || newId() } };
}

/** The calibration that follows the study's standards in place of a copy. It takes over a copy that was made from them. */
export function ownInPlaceOf(study: Study, copy: Extract<StudyCalibration, { kind: 'copy' }>): StudyCalibration {
  const { id, name } = copy.record;
  const unused = study.calibrations.find(
    (each) => each.kind === 'standards' && study.scans.every(({ analysis }) => analysis.calibrationId !== each.id),
  );
  return unused ?? { kind: 'standards', id: newId(), kept: copy.isOfOwnStandards ? { id, name } : null };
}
