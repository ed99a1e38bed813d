import { useEffect, useMemo, useRef } from 'react';
import type { Blend } from '../../../core/display/paint.ts';
import { anatomyWindow, type DisplayWindow } from '../../../core/display/window.ts';
import type { Plane } from '../../../core/image/planes.ts';
import type { Raster } from '../../../core/image/resample.ts';
import { besideOf, followsScan, planeBeside } from '../../../core/overlay/beside.ts';
import { planeThrough } from '../../../core/overlay/plane.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { findScan } from '../../../core/study/scans.ts';
import { useAnatomy } from '../../state/layers/use-anatomy.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { shown, useGrid, useView } from '../../state/study/study-store.ts';
import { useWindowChoices, windowOf } from '../../state/view/windows.ts';
import { useViewer } from '../../state/viewer-store.ts';

/** What a pane draws of one layer. Its rasters all cover the same field of view. */
export interface Shot {
  /** Null where another volume does not reach. */
  plane: Raster | null;
  window: DisplayWindow;
  colourMap: string;
  anatomy?: Blend & { plane: Raster };
}

export function planeOfLayer({ image, content }: Layer, at: Plane): Raster | null {
  const { study, scan } = shown();
  return image && planeBeside(image, at, besideOf(scan, findScan(study, content.ownerId) ?? scan));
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
  const colourMap = useView('colourMap');
  const scanGrid = useGrid();
  const blend = useBlend(at);
  const choices = useWindowChoices();
  const last = useRef(new Map<string, Shot | null>());
  const keyOf = ({ content: { key, grid } }: Layer): string => `${key} ${grid.shape} ${at.axis}`;
  const shots = layers.map((layer): Shot | null => {
    const { image, content, failure } = layer;
    if (!image) return (content.address && !failure && last.current.get(keyOf(layer))) || null;
    const isAnatomy = content.ref.kind === 'other-scan' && findScan(shown().study, content.ownerId)?.role === 'anatomy';
    const liesOnScan = sameLattice(image, scanGrid) || followsScan(image, scanGrid);
    return {
      plane: planeOfLayer(layer, at),
      window: windowOf(layer, image, choices),
      colourMap: content.isResidual ? 'diverging' : isAnatomy ? 'grey' : colourMap,
      anatomy: liesOnScan && !content.isResidual && !isAnatomy ? blend : undefined,
    };
  });
  useEffect(() => {
    last.current = new Map(layers.map((layer, index) => [keyOf(layer), shots[index]]));
  });
  return shots;
}
