import type { ScanAnalysis, StudyAnalysis } from '../core/analysis/analyse-study.ts';
import { type AnalysedImage, whyLeftOut } from '../core/analysis/scan-input.ts';
import { type PixelStore, readFrame, readImage } from '../core/analysis/store.ts';
import type { Image } from '../core/image/image.ts';
import { placementOf } from '../core/overlay/placement.ts';
import { includesRef, type ImageRef } from '../core/study/image-ref.ts';
import { resolveImage, resolveImages } from '../core/study/images.ts';
import type { ScanRecord, Study } from '../core/study/records.ts';
import type { ReportOptions } from '../core/study/report-options.ts';
import { annotationsOf, findScan, overlayOf, scanOf } from '../core/study/scans.ts';
import { identityOf } from '../core/study/subjects.ts';
import { shownRefs, type StudyView, viewOf } from '../core/study/view.ts';
import type { ReportImage, ReportInput, ReportScan } from './input.ts';

/** The images that are to be pictured and that the analysis has not read. */
function unmeasuredImages(
  store: PixelStore,
  study: Study,
  { scan, input }: ScanAnalysis,
  wanted: readonly ImageRef[],
): AnalysedImage[] {
  const measured = input.images.map(({ ref }) => ref);
  const refs = wanted.filter((ref) => !includesRef(measured, ref));
  return resolveImages(study, scan, scan.analysis.frame, refs).flatMap((picture) => {
    const { ref, key, label, series, grid, address, result, isResidual, isOfOtherGeometry } = picture;
    if (!address || whyLeftOut(picture, scan)) return [];
    // Only one plane of a residual is drawn, so it stays on its working grid.
    const image =
      isResidual && result
        ? store.readMade(scan, result, 'residual')
        : { ...grid, data: readImage(store, study, address).data };
    return { ref, key, label, series, image, result, isOfOtherGeometry, scores: null, judgementProblem: null };
  });
}

/** The files that an image came from, besides the scan's own. */
function filesOf(
  study: Study,
  scan: ScanRecord,
  { ref, result }: AnalysedImage,
): Pick<ReportImage, 'psfFileName' | 'file'> {
  const psf = result?.recipe.psf;
  const owner = findScan(study, resolveImage(study, scan, 0, ref)?.ownerId);
  return {
    psfFileName: psf?.kind === 'measured' ? scanOf(study, psf.scan).origin.fileName : undefined,
    file: owner?.ofScanId === scan.id ? { name: owner.origin.fileName, sha256: owner.sourceSha256 } : undefined,
  };
}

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
    return { name: other.name, sourceSha256: other.sourceSha256, image, overlay, placement };
  }

  function reportScanOf(analysed: ScanAnalysis): ReportScan {
    const { scan, measurements } = analysed;
    const { skipped, ...input } = analysed.input;
    const { id, name, subjectId, sourceSha256, origin, geometry } = scan;
    const view = viewOf(studyView, scan);
    const shown = (image: AnalysedImage): ReportImage => {
      const shared = image.ref.kind === 'residual' ? null : studyView.sharedWindow;
      return { ...image, ...filesOf(study, scan, image), window: shared ?? view.windows[image.key] ?? null };
    };
    const wanted = pictured ?? shownRefs(scan, view).filter(({ kind }) => kind === 'residual');
    return {
      record: { id, name, subjectId, sourceSha256, origin, geometry },
      identity: identityOf(study, scan),
      frame: scan.analysis.frame,
      annotations: annotationsOf(study, scan),
      view,
      input: { ...input, images: input.images.map(shown) },
      measurements,
      pictures: unmeasuredImages(store, study, analysed, wanted).map(shown),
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
