import { useEffect, useMemo, useRef } from 'react';
import type { Blend } from '../../../core/display/paint.ts';
import { anatomyWindow, type DisplayWindow } from '../../../core/display/window.ts';
import { IDENTITY } from '../../../core/image/affine.ts';
import type { Grid } from '../../../core/image/image.ts';
import type { Plane } from '../../../core/image/planes.ts';
import type { Raster } from '../../../core/image/resample.ts';
import { planeOf } from '../../../core/measure/measured-image.ts';
import { placementOf } from '../../../core/overlay/placement.ts';
import { planeThrough } from '../../../core/overlay/plane.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { findScan } from '../../../core/study/scans.ts';
import { type Anatomy, useAnatomy } from '../../state/layers/use-anatomy.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { shown, useGrid, useView } from '../../state/study/study-store.ts';
import { useSharedWindow, windowOf } from '../../state/view/windows.ts';
import { useViewer } from '../../state/viewer-store.ts';

/** What a pane draws of one layer. Its rasters all cover the same field of view. */
export interface Shot {
  /** Null where another volume does not reach. */
  plane: Raster | null;
  window: DisplayWindow;
  colourMap: string;
  anatomy?: Blend & { plane: Raster };
}

/** Another volume is cut where this scan's plane lies, so that the two follow each other in millimetres. */
export function followsScan(grid: Grid, scanGrid: Grid): boolean {
  return grid.shape.length === 3 && scanGrid.shape.length === 3 && !sameLattice(grid, scanGrid);
}

export function planeOfLayer(
  { image, content }: Layer,
  at: Plane,
  scanGrid: Grid,
  anatomy: Anatomy | null,
): Raster | null {
  if (!image) return null;
  if (!followsScan(image, scanGrid))
    return planeOf(image, image.shape.length > scanGrid.shape.length ? { axis: 0, index: 'mip' } : at);
  const { study, scan } = shown();
  const other = findScan(study, content.ownerId) ?? scan;
  if (other.id === anatomy?.overlay.id) return planeThrough(image, anatomy.placement, anatomy.overlay.correction, at);
  return planeThrough(image, placementOf(scan, other), IDENTITY, at);
}

function useBlend(at: Plane): Shot['anatomy'] {
  const anatomy = useAnatomy();
  const awaitsAnatomy = useViewer(({ tool, pendingMarker }) => tool === 'marker' && pendingMarker !== null);
  return useMemo(() => {
    if (!anatomy?.image) return undefined;
    const { image, placement, overlay } = anatomy;
    const plane = planeThrough(image, placement, overlay.correction, at);
    const { opacity, threshold } = overlay;
    return plane
      ? { plane, window: anatomyWindow(image, overlay.window), threshold, opacity: awaitsAnatomy ? 0 : opacity }
      : undefined;
  }, [anatomy, at, awaitsAnatomy]);
}

/** While the next frame is on its way the last one stays, or stepping through a series would flicker. */
export function useShots(layers: readonly Layer[], at: Plane): (Shot | null)[] {
  const windows = useView('windows');
  const colourMap = useView('colourMap');
  const scanGrid = useGrid();
  const anatomy = useAnatomy();
  const blend = useBlend(at);
  const sharedWindow = useSharedWindow();
  const last = useRef(new Map<string, Shot | null>());
  const keyOf = ({ content: { key, grid } }: Layer): string => `${key} ${grid.shape} ${at.axis}`;
  const shots = layers.map((layer): Shot | null => {
    const { image, content, failure } = layer;
    if (!image) return (content.address && !failure && last.current.get(keyOf(layer))) || null;
    const isAnatomy = content.ref.kind === 'other-scan' && findScan(shown().study, content.ownerId)?.role === 'anatomy';
    const liesOnScan = sameLattice(image, scanGrid) || followsScan(image, scanGrid);
    return {
      plane: planeOfLayer(layer, at, scanGrid, anatomy),
      window: windowOf(layer, image, windows, sharedWindow),
      colourMap: content.isResidual ? 'diverging' : isAnatomy ? 'grey' : colourMap,
      anatomy: liesOnScan && !content.isResidual && !isAnatomy ? blend : undefined,
    };
  });
  useEffect(() => {
    last.current = new Map(layers.map((layer, index) => [keyOf(layer), shots[index]]));
  });
  return shots;
}
