import { planeGrid } from '../image/planes.ts';
import type { FigurePanel } from './figure-grid.ts';
import { sameLattice } from './geometry.ts';
import type { ImageRef } from './image-ref.ts';
import { resolveImages, type StudyImage } from './images.ts';
import { needsTrustCheck } from './recipe.ts';
import type { ScanRecord, Study } from './records.ts';
import { gridOfScan } from './scans.ts';
import { type StudyView, viewOf } from './view.ts';

/** A figure waits for any trust check that is missing, and so gets that residual too. */
function willHavePixels({ address, result }: StudyImage): boolean {
  return address !== null || (result !== null && needsTrustCheck(result));
}

/** The panels that these panes give a figure of stored scans. No pixels are read. */
export function figurePanelsOf(
  study: Study,
  view: StudyView,
  scans: readonly ScanRecord[],
  panes: readonly ImageRef[],
): FigurePanel[] {
  return scans.flatMap((scan) =>
    resolveImages(study, scan, scan.analysis.frame, panes)
      .filter((image) => willHavePixels(image) && sameLattice(image.grid, gridOfScan(scan)))
      .map(({ grid, isResidual }) => ({ plane: planeGrid(grid, viewOf(view, scan).plane.axis), isResidual })),
  );
}
