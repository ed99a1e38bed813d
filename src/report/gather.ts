import type { ScanAnalysis, StudyAnalysis } from '../core/analysis/analyse-study.ts';
import { type PixelStore, readFrame } from '../core/analysis/store.ts';
import type { Image } from '../core/image/image.ts';
import { placementOf } from '../core/overlay/placement.ts';
import type { ImageRef } from '../core/study/image-ref.ts';
import type { ScanRecord } from '../core/study/records.ts';
import type { ReportOptions } from '../core/study/report-options.ts';
import { annotationsOf, overlayOf, scanOf } from '../core/study/scans.ts';
import { liesOverOtherSubject } from '../core/study/subject-doubts.ts';
import { identityOf } from '../core/study/subjects.ts';
import { activeScanOf, shownRefs, type StudyView, viewOf } from '../core/study/view.ts';
import { gatherImages } from './gather-images.ts';
import type { ReportInput, ReportScan } from './input.ts';

/**
 * An analysis with all else that a report or a figure shows. The view says how the images are drawn. `pictured` names
 * images to draw besides those that were measured, and is otherwise the residuals that the view shows.
 */
export function reportInputOf(
  { study, scans, iron }: StudyAnalysis,
  store: PixelStore,
  studyView: StudyView,
  options: ReportOptions,
  pictured?: readonly ImageRef[],
): ReportInput {
  const anatomyImages = new Map<string, Image>();

  function anatomyOf(scan: ScanRecord): ReportScan['anatomy'] {
    const overlay = overlayOf(scan);
    if (!overlay) return undefined;
    const other = scanOf(study, overlay.id);
    const image = anatomyImages.get(other.id) ?? readFrame(store, other, 0);
    anatomyImages.set(other.id, image);
    const placement = placementOf(scan, other, overlay);
    return {
      name: other.name,
      sourceSha256: other.sourceSha256,
      image,
      overlay,
      placement,
      isOfOtherSubject: liesOverOtherSubject(study, scan),
    };
  }

  function reportScanOf(analysed: ScanAnalysis): ReportScan {
    const { scan, measurements } = analysed;
    const { skipped, ...input } = analysed.input;
    const { id, name, subjectId, givenHours, sourceSha256, origin, geometry } = scan;
    const view = viewOf(studyView, scan);
    const wanted = pictured ?? shownRefs(scan, view).filter(({ kind }) => kind === 'residual');
    const choices = { ...view, sharedWindow: studyView.sharedWindow };
    const { measured, ...others } = gatherImages(store, study, analysed, choices, wanted);
    return {
      ...others,
      isOnShow: scan.id === activeScanOf(study, studyView).id,
      record: { id, name, subjectId, givenHours, sourceSha256, origin, geometry },
      identity: identityOf(study, scan),
      frame: scan.analysis.frame,
      annotations: annotationsOf(study, scan),
      view,
      input: { ...input, images: measured },
      measurements,
      skipped,
      anatomy: anatomyOf(scan),
    };
  }

  const { name, scanner, tags, notes, subjects } = study;
  const named = study.scans.map((scan) => ({ name: scan.name, date: scan.date, origin: scan.origin }));
  return {
    options,
    createdAt: new Date().toISOString(),
    study: { name, scanner, tags, notes, subjects, scans: named },
    scans: scans.map(reportScanOf),
    ironRows: iron.rows.filter((row) => scans.some(({ scan }) => scan.id === row.scan)),
    tracers: iron.tracers,
  };
}
