import type { ScanAnalysis } from '../core/analysis/analyse-study.ts';
import { type AnalysedImage, type SkippedImage, whyLeftOut } from '../core/analysis/scan-input.ts';
import { type PixelStore, readImage } from '../core/analysis/store.ts';
import type { DisplayWindow } from '../core/display/window.ts';
import type { Image } from '../core/image/image.ts';
import { besideOf } from '../core/overlay/beside.ts';
import { panelKindOf } from '../core/figure/panels.ts';
import { type ImageRef, includesRef } from '../core/study/image-ref.ts';
import { resolveImage, type StudyImage } from '../core/study/images.ts';
import type { ScanRecord, Study } from '../core/study/records.ts';
import { findScan, scanOf } from '../core/study/scans.ts';
import { SERIES } from '../core/study/series.ts';
import { usualWindow, type WindowChoices, windowInView } from '../core/study/view-windows.ts';
import type { ImageBeside, ReportImage, ReportScan } from './input.ts';

/** The files that an image came from, besides the scan's own. */
function filesOf(
  study: Study,
  scan: ScanRecord,
  { ownerId, result }: StudyImage,
): Pick<ReportImage, 'psfFileName' | 'file'> {
  const psf = result?.recipe.psf;
  const owner = findScan(study, ownerId);
  return {
    psfFileName: psf?.kind === 'measured' ? scanOf(study, psf.scan).origin.fileName : undefined,
    file: owner?.ofScanId === scan.id ? { name: owner.origin.fileName, sha256: owner.sourceSha256 } : undefined,
  };
}

/** Only one plane of a residual is drawn, so it stays on its working grid. */
function pixelsOf(
  store: PixelStore,
  study: Study,
  scan: ScanRecord,
  { address, grid, isResidual, result }: StudyImage,
): Image | null {
  if (!address) return null;
  return isResidual && result
    ? store.readMade(scan, result, 'residual')
    : { ...grid, data: readImage(store, study, address).data };
}

type Gathered = Pick<ReportScan, 'pictures' | 'beside' | 'missing'> & { readonly measured: ReportImage[] };

/** A scan's measured images and the other ones that are `wanted`, each in the window that it has on the screen. */
export function gatherImages(
  store: PixelStore,
  study: Study,
  { scan, input }: ScanAnalysis,
  choices: WindowChoices,
  wanted: readonly ImageRef[],
): Gathered {
  const contentOf = (ref: ImageRef): StudyImage | null => resolveImage(study, scan, scan.analysis.frame, ref);
  const windowOf = (content: StudyImage, image: Image): DisplayWindow =>
    windowInView(study, scan, content, usualWindow(study, scan, content, image, input.images[0].image), choices);
  const shown = (image: AnalysedImage, content: StudyImage): ReportImage => ({
    ...image,
    ...filesOf(study, scan, content),
    window: windowOf(content, image.image),
  });
  const measured = input.images.map((image) => shown(image, contentOf(image.ref) as StudyImage));

  const pictures: ReportImage[] = [];
  const beside: ImageBeside[] = [];
  const missing: SkippedImage[] = [];
  const measuredRefs = measured.map(({ ref }) => ref);
  for (const ref of wanted.filter((each) => !includesRef(measuredRefs, each))) {
    const content = contentOf(ref);
    const image = content && pixelsOf(store, study, scan, content);
    const reason = content ? whyLeftOut(content, scan) : 'the scan has none.';
    if (!content || !image) {
      missing.push({
        ref,
        label: content?.label ?? SERIES[ref.kind === 'truth' ? 'truth' : 'imported'].label,
        reason: reason ?? '',
      });
      continue;
    }
    const { key, label, series, colour, result, isOfOtherGeometry, ownerId } = content;
    const kind = panelKindOf(study, content);
    if (reason || kind === 'anatomy') {
      beside.push({
        key,
        label,
        colour,
        image,
        kind,
        window: windowOf(content, image),
        ...besideOf(scan, scanOf(study, ownerId)),
      });
      continue;
    }
    pictures.push(
      shown(
        { ref, key, label, series, colour, image, result, isOfOtherGeometry, scores: null, judgementProblem: null },
        content,
      ),
    );
  }
  return { measured, pictures, beside, missing };
}
