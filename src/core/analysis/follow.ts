import { greatest, group, range } from 'd3-array';
import { type FollowedMarks, followedMarksOf } from '../edits/marks.ts';
import { type MarkedScan, marksOnOtherScan } from '../overlay/follow-marks.ts';
import { countSteps, type OnProgress, splitProgress } from '../progress.ts';
import { psfFwhmPx } from '../psf/function.ts';
import { sheetRoleOf } from '../sheet/study-cells.ts';
import { isRegion, type RegionMark } from '../study/annotations.ts';
import { onPixelsOf, type SourcePsf } from '../study/calibration.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { gridOfScan, scanOf } from '../study/scans.ts';
import { scansInTimeOrder } from '../study/subjects.ts';
import type { AnalysisHost } from './choose-psf.ts';
import { type IronHost, ironHostOf, psfOfCalibration } from './iron-fits.ts';
import { ironInputsOf } from './iron-inputs.ts';

/** The fit of the PSF takes about as long as finding the sources of this many scans. */
const PSF_FIT_WEIGHT = 8;

export interface FollowRequest {
  /** The scans whose marks are followed. A subject with none of them follows the first. */
  readonly fromScanIds: readonly string[];
  /** The marks of those scans are only roughly in place, and settle on their sources too. */
  readonly isRough?: boolean;
  readonly onProgress?: OnProgress;
}

/** The scans of subjects, in order of time. */
export function courseScansOf(study: Study): ScanRecord[] {
  return scansInTimeOrder(study).filter((scan) => scan.role === 'subject' && sheetRoleOf(scan) === 'subject');
}

async function withSources(host: IronHost, scan: ScanRecord, psf: SourcePsf | null): Promise<MarkedScan> {
  const grid = gridOfScan(scan);
  const marks = scan.marks.filter(isRegion);
  if (psf?.model.scalePx.length !== grid.shape.length) return { scan, marks, sources: [], fwhmPx: [] };
  const model = onPixelsOf(grid, psf);
  const sources = await host.cached(scan.id, ['found sources', scan.geometry, model], () => {
    const frames = range(scan.origin.frames).map((frame) => host.read({ kind: 'frame', scan: scan.id, frame }));
    return host.runStep('find-sources', { frames, psf: model });
  });
  return { scan, marks, sources, fwhmPx: psfFwhmPx(model) };
}

/** Each scan's sources are found with the PSF of its own calibration, or else with that of any other. */
async function findAllSources(given: AnalysisHost, study: Study, onProgress?: OnProgress): Promise<MarkedScan[]> {
  const host = ironHostOf(given, study);
  const scans = courseScansOf(study);
  const [onScans, ...onPsfs] = splitProgress(onProgress, [
    scans.length,
    ...study.calibrations.map(() => PSF_FIT_WEIGHT),
  ]);
  const inputs = ironInputsOf(study);
  const psfs = new Map<string, SourcePsf>();
  for (const [nth, calibration] of study.calibrations.entries()) {
    const psf = await psfOfCalibration(host, inputs, calibration, onPsfs[nth]);
    if (psf) psfs.set(calibration.id, psf);
  }
  const onScan = countSteps(onScans, scans.length);
  const found: MarkedScan[] = [];
  for (const scan of scans) {
    found.push(
      await withSources(host, scan, psfs.get(scan.analysis.calibrationId) ?? [...psfs.values()].at(0) ?? null),
    );
    onScan();
  }
  return found;
}

/**
 * Marks the regions of one scan in all the scans of every subject. Each subject is entered at one scan, and followed from
 * there to its neighbours in time, so that sources which come and go are carried along. Marks of the user's own stay.
 */
export async function followMarks(host: AnalysisHost, study: Study, request: FollowRequest): Promise<FollowedMarks> {
  const { fromScanIds, isRough = false } = request;
  const regionIds = new Set(
    fromScanIds.flatMap((id) => followedMarksOf(scanOf(study, id)).map(({ regionId }) => regionId)),
  );
  const ofRegions = (marks: readonly RegionMark[]): RegionMark[] =>
    marks.filter(({ regionId }) => regionIds.has(regionId));
  const ownMarksOf = ({ marks }: MarkedScan): RegionMark[] =>
    ofRegions(marks).filter(({ isFollowing }) => !isFollowing);
  const followed = new Map<string, RegionMark[]>();
  const step = (earlier: MarkedScan, next: MarkedScan): MarkedScan => {
    const marks = marksOnOtherScan({ ...earlier, marks: ofRegions(earlier.marks) }, next);
    followed.set(next.scan.id, marks);
    // A scan that could not take every mark, such as one of another field of view, hands on the marks of the one before it.
    const all = [...ownMarksOf(next), ...marks];
    return all.length >= ofRegions(earlier.marks).length ? { ...next, marks: all } : earlier;
  };
  const settled = (start: MarkedScan): MarkedScan =>
    isRough ? step({ ...start, sources: [] }, { ...start, marks: [] }) : start;

  const scans = await findAllSources(host, study, request.onProgress);
  const isStart = ({ scan }: MarkedScan): boolean => fromScanIds.includes(scan.id);
  const origin = scans.find(isStart);
  if (!origin) return followed;
  const courses = group(scans, ({ scan }) => scan.subjectId);
  const originIndex = courses.get(origin.scan.subjectId)?.indexOf(origin) ?? 0;
  for (const course of courses.values()) {
    const mostMarked = greatest(
      course.filter((each) => ownMarksOf(each).length > 0),
      (each) => ownMarksOf(each).length,
    );
    const entry = course.find(isStart) ?? mostMarked ?? course[Math.min(originIndex, course.length - 1)];
    const entered = isStart(entry) ? settled(entry) : step(origin, entry);
    const index = course.indexOf(entry);
    course.slice(index + 1).reduce(step, entered);
    course.slice(0, index).reduceRight(step, entered);
  }
  return followed;
}
