import { InputError } from '../errors.ts';
import type { Grid } from '../image/image.ts';
import { type Annotation, isRegion, type Region } from './annotations.ts';
import type { StudyCalibration } from './calibration.ts';
import { shownGrid } from './geometry.ts';
import type { Overlay } from './overlay.ts';
import type { ScanRecord, Study } from './records.ts';

export function findScan({ scans }: Pick<Study, 'scans'>, id: string | null | undefined): ScanRecord | undefined {
  return scans.find((scan) => scan.id === id);
}

export function scanOf(study: Pick<Study, 'scans'>, id: string): ScanRecord {
  const scan = findScan(study, id);
  if (!scan) throw new InputError('that scan is no longer in the study. It may have been deleted in another window.');
  return scan;
}

export function gridOfScan(scan: Pick<ScanRecord, 'origin' | 'geometry'>): Grid {
  return shownGrid(scan.origin.grid, scan.geometry);
}

/** Whether a scan is deconvolved and measured in its own right, which anatomy and imported results are not. */
export function isAnalysed({ role }: Pick<ScanRecord, 'role'>): boolean {
  return role === 'subject' || role === 'point-source';
}

/** How a scan lies over its anatomy, if it has one. */
export function overlayOf({ overlays, anatomyId }: Pick<ScanRecord, 'overlays' | 'anatomyId'>): Overlay | undefined {
  return overlays.find(({ id }) => id === anatomyId);
}

export function calibrationOf({ calibrations }: Study, { analysis }: ScanRecord): StudyCalibration | undefined {
  return calibrations.find(({ id }) => id === analysis.calibrationId);
}

export function annotationsOf(study: Study, { marks }: ScanRecord): Annotation[] {
  return marks.map((mark) => {
    if (!isRegion(mark)) return mark;
    const region = study.regions.find(({ id }) => id === mark.regionId);
    return { ...mark, name: region?.name ?? '', ironPgPerCell: region?.ironPgPerCell ?? study.ironPgPerCell };
  });
}

export function regionsOf(study: Study, scan: ScanRecord): Region[] {
  return annotationsOf(study, scan).filter(isRegion);
}
