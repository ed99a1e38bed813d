import type { StudyCalibration } from '../study/calibration.ts';
import { newId, type ScanRecord, type Study } from '../study/records.ts';
import { calibrationOf, isAnalysed, scanOf } from '../study/scans.ts';
import { nameKey } from '../subject-names.ts';
import { tidied } from './references.ts';
import { withAnalysis } from './scans.ts';

/** The calibration for a scan's tracer, given the scans whose calibrations are settled. It is new if that tracer has none. */
function calibrationFor(study: Study, scan: ScanRecord, settled: readonly ScanRecord[]): StudyCalibration | undefined {
  const own = calibrationOf(study, scan);
  if (own?.kind !== 'standards' || !nameKey(scan.tracer)) return own;
  const named = settled.filter(({ tracer }) => nameKey(tracer));
  const alike = named.filter(({ tracer }) => nameKey(tracer) === nameKey(scan.tracer));
  const usesOwn = ({ analysis }: ScanRecord): boolean => analysis.calibrationId === own.id;
  if (alike.some(usesOwn)) return own;
  if (alike.length > 0) return calibrationOf(study, alike[0]);
  return named.some(usesOwn) ? { ...own, id: newId(), kept: null } : own;
}

/** Has each of these scans use the standards of its own tracer. A scan that uses a copy keeps it, since the user chose that. */
export function withCalibrationsByTracer(given: Study, scanIds: readonly string[]): Study {
  const unsettled = new Set(scanIds);
  let study = given;
  for (const id of scanIds) {
    const settled = study.scans.filter((other) => isAnalysed(other) && !unsettled.has(other.id));
    const calibration = calibrationFor(study, scanOf(study, id), settled);
    unsettled.delete(id);
    if (!calibration) continue;
    const calibrations = study.calibrations.includes(calibration)
      ? study.calibrations
      : [...study.calibrations, calibration];
    study = withAnalysis({ ...study, calibrations }, id, { calibrationId: calibration.id });
  }
  return tidied(study);
}

export function hasDilutionSeries({ calibrations }: Study): boolean {
  return calibrations.some((each) => each.kind === 'standards' && each.isDilutionSeries);
}

/** After a tracer was typed outside the sheet. Only in a study with a dilution series does that change the calibration. */
export function withTracersFollowed(study: Study, scanIds: readonly string[]): Study {
  return hasDilutionSeries(study) ? withCalibrationsByTracer(study, scanIds) : study;
}
