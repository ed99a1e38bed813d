import { pixelBoxOf } from '../display/crop.ts';
import type { Grid } from '../image/image.ts';
import { FIRST_PLANE, type Plane, planeGrid } from '../image/planes.ts';
import { followsScan } from '../overlay/beside.ts';
import type { FigurePanel } from './grid.ts';
import type { FigureOptions, FigureView } from '../study/figure-options.ts';
import { resolveImages, type StudyImage } from '../study/images.ts';
import { needsTrustCheck } from '../study/recipe.ts';
import type { ScanRecord, Study } from '../study/records.ts';
import { gridOfScan } from '../study/scans.ts';
import { showsTracer } from '../study/view-windows.ts';
import { type StudyView, viewOf } from '../study/view.ts';

/**
 * The window's views as they apply to one scan of a figure. A subject moves between days, so a scan that was last seen in a
 * slice of the same direction keeps that slice.
 */
export function viewsOfScan({ views }: Pick<FigureOptions, 'views'>, { shape }: Grid, own: Plane): FigureView[] {
  if (!views) return [{ plane: own, crop: null }];
  if (shape.length === 2) return [{ plane: FIRST_PLANE, crop: views.length === 1 ? views[0].crop : null }];
  return views.map(({ plane: { axis, index }, crop }) => {
    if (index === 'mip') return { plane: { axis, index }, crop };
    const keepsSlice = views.length === 1 && own.axis === axis && own.index !== 'mip';
    return { plane: keepsSlice ? own : { axis, index: Math.max(0, Math.min(index, shape[axis] - 1)) }, crop };
  });
}

export function panelKindOf(study: Study, image: StudyImage): FigurePanel['kind'] {
  if (image.isResidual) return 'residual';
  return image.ref.kind === 'scan' || showsTracer(study, image) ? 'tracer' : 'anatomy';
}

/** A figure waits for any trust check that is missing, and so gets that residual too. */
function willHavePixels({ address, result }: StudyImage): boolean {
  return address !== null || (result !== null && needsTrustCheck(result));
}

/** The panels that the options give a figure of stored scans. No pixels are read. */
export function figurePanelsOf(
  study: Study,
  view: StudyView,
  scans: readonly ScanRecord[],
  options: FigureOptions,
): FigurePanel[] {
  return scans.flatMap((scan) => {
    const scanGrid = gridOfScan(scan);
    const views = viewsOfScan(options, scanGrid, viewOf(view, scan).plane);
    const images = resolveImages(study, scan, scan.analysis.frame, options.panes).filter(willHavePixels);
    return images.flatMap((image) =>
      views.map(({ plane, crop }) => {
        const whole = planeGrid(followsScan(image.grid, scanGrid) ? scanGrid : image.grid, plane.axis);
        return { plane: { ...whole, shape: pixelBoxOf(crop, whole.shape).shape }, kind: panelKindOf(study, image) };
      }),
    );
  });
}
