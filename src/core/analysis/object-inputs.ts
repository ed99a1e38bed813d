import { placeInImage } from '../image/planes.ts';
import type { ObjectPsf } from '../measure/objects/object-psf.ts';
import type { VesselGrade } from '../measure/vessel/vessel-grade.ts';
import type { SourceSizes } from '../measure/vials/size.ts';
import { isProfileLine, isVessel, type Vessel } from '../study/annotations.ts';
import type { Conditions, SourcePsf } from '../study/calibration.ts';
import type { Geometry } from '../study/geometry.ts';
import type { MeasuredPsfChoice, PsfChoice, ScanRecord, Study } from '../study/records.ts';
import { calibrationOf, gridOfScan, isAnalysed, regionsOf } from '../study/scans.ts';
import { conditionsOf } from '../study/subjects.ts';

/** A scan of standards, as far as it decides the PSF that they show. */
interface StandardsScan {
  readonly id: string;
  readonly geometry: Geometry;
  readonly otherPsf: MeasuredPsfChoice | null;
  readonly places: readonly unknown[];
}

/** What shows the blur of a scan. */
type MeasuredBlur =
  | { readonly kind: 'point-source'; readonly choice: MeasuredPsfChoice }
  | { readonly kind: 'standards'; readonly calibrationId: string; readonly scans: readonly StandardsScan[] }
  | { readonly kind: 'copy'; readonly psf: SourcePsf };

/** One frame of a scan, and all that decides the PSF with which objects are fitted to it. */
export interface ObjectFrame {
  readonly scan: string;
  readonly frame: number;
  readonly geometry: Geometry;
  readonly blur: MeasuredBlur | null;
}

export interface DiameterJob extends ObjectFrame {
  readonly sourceDiameterMm: number | null;
  /** The vials that the user has added, in the scan's pixels. */
  readonly points: readonly (readonly number[])[];
}

export interface VesselJob extends ObjectFrame {
  readonly points: Vessel['points'];
  /** Where the fit of the PSF starts if no blur was measured. A sharp scan needs no start. */
  readonly start: PsfChoice | null;
  readonly isSharp: boolean;
}

/** Findings are listed by this key, so that none is ever shown for other inputs than its own. */
export const jobKey = (job: DiameterJob | VesselJob): string => JSON.stringify(job);

/** A tracer and a scan mode each have a blur of their own. One that is not named is taken to be the same. */
function blursAlike(a: Conditions, b: Conditions): boolean {
  const isSame = (key: 'tracer' | 'mode'): boolean =>
    !a[key] || !b[key] || a[key].toLowerCase() === b[key].toLowerCase();
  return isSame('tracer') && isSame('mode');
}

/** The scan's point source, or else the standards of its calibration. A scan cannot measure its own sources by themselves. */
function measuredBlurOf(study: Study, scan: ScanRecord): MeasuredBlur | null {
  const { otherPsf } = scan.settings;
  if (otherPsf?.kind === 'measured')
    return otherPsf.scan === scan.id ? null : { kind: 'point-source', choice: otherPsf };
  const calibration = calibrationOf(study, scan);
  if (calibration?.kind === 'copy') {
    const { record } = calibration;
    return record.psf?.ballRadii && blursAlike(record, conditionsOf(scan)) ? { kind: 'copy', psf: record.psf } : null;
  }
  const standardsIn = (each: ScanRecord): unknown[] =>
    regionsOf(study, each).flatMap((region) =>
      region.kind === 'source' && region.role === 'standard' ? [[region.at, region.plane]] : [],
    );
  const scans = study.scans.filter(
    (each) => isAnalysed(each) && each.analysis.calibrationId === calibration?.id && standardsIn(each).length > 0,
  );
  const areUsable = scans.every((each) => each.id !== scan.id && blursAlike(conditionsOf(each), conditionsOf(scan)));
  if (!calibration || scans.length === 0 || !areUsable) return null;
  const described = scans.map((each): StandardsScan => {
    const own = each.settings.otherPsf;
    return {
      id: each.id,
      geometry: each.geometry,
      otherPsf: own?.kind === 'measured' ? own : null,
      places: standardsIn(each),
    };
  });
  return { kind: 'standards', calibrationId: calibration.id, scans: described };
}

export function objectFrameOf(study: Study, scan: ScanRecord): ObjectFrame {
  return { scan: scan.id, frame: scan.analysis.frame, geometry: scan.geometry, blur: measuredBlurOf(study, scan) };
}

/** Whether the user has said that a scan shows a vessel. Its peaks are then no vials. */
export function isMarkedAsVessel({ marks, analysis }: ScanRecord): boolean {
  return analysis.stenosis !== null || marks.some(isVessel);
}

/** It is null for a scan with no vials to size. */
export function diameterJobOf(study: Study, scan: ScanRecord): DiameterJob | null {
  const lines = scan.marks.filter(isProfileLine);
  const grid = gridOfScan(scan);
  if (!isAnalysed(scan) || lines.length === 0 || isMarkedAsVessel(scan) || grid.shape.includes(1)) return null;
  const points = lines.flatMap(({ plane, vials }) =>
    vials
      .filter(({ state }) => state === 'added')
      .flatMap(({ at }) => [placeInImage(grid, plane, at)].filter((place) => place !== null)),
  );
  return { ...objectFrameOf(study, scan), sourceDiameterMm: scan.analysis.sourceDiameterMm, points };
}

/** It is null until the vessel has both of its ends. */
export function vesselJobOf(study: Study, scan: ScanRecord, { points }: Vessel): VesselJob | null {
  if (!isAnalysed(scan) || points.length < 2) return null;
  const frame = objectFrameOf(study, scan);
  const isSharp = scan.origin.noBlur === 'sharp' || scan.origin.noBlur === 'system-matrix';
  const { scanner, otherPsf } = scan.settings;
  const isDescribed = otherPsf === null && scanner.gradientTPerM && scanner.diameterNm && scan.geometry.spacingMm;
  const start: PsfChoice = isDescribed ? scanner : { kind: 'blind', gradientTPerM: scanner.gradientTPerM };
  return { ...frame, points, start: frame.blur || isSharp ? null : start, isSharp };
}

export interface ObjectJobs {
  readonly diameters: readonly DiameterJob[];
  readonly vessels: readonly VesselJob[];
}

/** All that the diameters and the stenoses of these scans depend on. */
export function objectJobsOf(study: Study, scans: readonly ScanRecord[]): ObjectJobs {
  return {
    diameters: scans.flatMap((scan) => diameterJobOf(study, scan) ?? []),
    vessels: scans.flatMap((scan) =>
      scan.marks.filter(isVessel).flatMap((mark) => vesselJobOf(study, scan, mark) ?? []),
    ),
  };
}

export interface FittedVessel extends VesselGrade {
  readonly psfOrigin: ObjectPsf['origin'];
}

/** The sizes and the stenoses that have been fitted, by the keys of their jobs. */
export interface ObjectFindings {
  readonly diameters: Readonly<Record<string, SourceSizes>>;
  readonly vessels: Readonly<Record<string, FittedVessel>>;
}

export const NO_OBJECTS: ObjectFindings = { diameters: {}, vessels: {} };
