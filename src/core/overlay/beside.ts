import { type Affine, IDENTITY } from '../image/affine.ts';
import { type Grid, type Image, pixelSize } from '../image/image.ts';
import { type Plane, planeGrid, PROJECTION } from '../image/planes.ts';
import { planeOf } from '../measure/measured-image.ts';
import { sameLattice } from '../study/geometry.ts';
import type { ScanRecord } from '../study/records.ts';
import { overlayOf } from '../study/scans.ts';
import { type Placement, placementOf } from './placement.ts';
import { planeThrough } from './plane.ts';

/** How another scan lies to the one beside which it is shown. */
export interface Beside {
  readonly placement: Placement;
  readonly correction: Affine;
}

/** The scan's own anatomy lies as the user has aligned it. */
export function besideOf(scan: ScanRecord, other: ScanRecord): Beside {
  const overlay = overlayOf(scan);
  if (overlay?.id !== other.id) return { placement: placementOf(scan, other), correction: IDENTITY };
  return { placement: placementOf(scan, other, overlay), correction: overlay.correction };
}

/** Another volume is cut where this scan's plane lies, so that the two follow each other in millimetres. */
export function followsScan(grid: Grid, scanGrid: Grid): boolean {
  return grid.shape.length === 3 && scanGrid.shape.length === 3 && !sameLattice(grid, scanGrid);
}

/** What a pane shows of an image while its scan is seen in a plane. It is null where another volume does not reach. */
export function planeBeside(image: Image, at: Plane, { placement, correction }: Beside): Image | null {
  const { tracerGrid } = placement;
  if (!followsScan(image, tracerGrid))
    return planeOf(image, image.shape.length > tracerGrid.shape.length ? PROJECTION : at);
  const raster = planeThrough(image, placement, correction, at);
  if (!raster) return null;
  const grid = planeGrid(tracerGrid, at.axis);
  const steps = pixelSize(grid).map((step, axis) => (step * grid.shape[axis]) / raster.shape[axis]);
  return { ...grid, ...raster, spacingMm: grid.spacingMm && steps };
}
