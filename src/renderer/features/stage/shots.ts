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
import { ownerOf } from '../../../core/study/sources.ts';
import { type Anatomy, useAnatomy } from '../../state/layers/anatomy-context.tsx';
import type { Layer } from '../../state/layers/use-layers.ts';
import { shown, useGrid, useView } from '../../state/study/study-store.ts';
import { windowOf } from '../../state/view/windows.ts';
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
  { image, source }: Layer,
  at: Plane,
  scanGrid: Grid,
  anatomy: Anatomy | null,
): Raster | null {
  if (!image) return null;
  if (!followsScan(image, scanGrid))
    return planeOf(image, image.shape.length > scanGrid.shape.length ? { axis: 0, index: 'mip' } : at);
  const { study, scan } = shown();
  const other = ownerOf(study, source) ?? scan;
  if (other.number === anatomy?.overlay.scan)
    return planeThrough(image, anatomy.placement, anatomy.overlay.correction, at);
  return planeThrough(
    image,
    placementOf(scan, { ...other, geometry: source.result?.geometry ?? other.geometry }),
    IDENTITY,
    at,
  );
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
  const sharedWindow = useView('sharedWindow');
  const last = useRef(new Map<string, Shot | null>());
  const keyOf = ({ source: { key, grid } }: Layer): string => `${key} ${grid.shape} ${at.axis}`;
  const shots = layers.map((layer): Shot | null => {
    const { image, source, failure } = layer;
    if (!image) return (source.address && !failure && last.current.get(keyOf(layer))) || null;
    const isAnatomy = ownerOf(shown().study, source)?.role === 'anatomy' && source.key.startsWith('scan:');
    const liesOnScan = sameLattice(image, scanGrid) || followsScan(image, scanGrid);
    return {
      plane: planeOfLayer(layer, at, scanGrid, anatomy),
      window: windowOf(layer, image, { windows, sharedWindow }),
      colourMap: source.isResidual ? 'diverging' : isAnatomy ? 'grey' : colourMap,
      anatomy: liesOnScan && !source.isResidual && !isAnatomy ? blend : undefined,
    };
  });
  useEffect(() => {
    last.current = new Map(layers.map((layer, index) => [keyOf(layer), shots[index]]));
  });
  return shots;
}
