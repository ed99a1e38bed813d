import { type CSSProperties, type ReactElement, useLayoutEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import type { DisplayWindow } from '../../../core/display/window.ts';
import type { Image } from '../../../core/image/image.ts';
import type { Projection } from '../../state/view/projection.ts';
import { Surface } from './cornerstone.ts';
import { cellMeans, tileAreaOf } from './tile.ts';

function watchPixelRatio(onChange: () => void): () => void {
  // Zooming the page resizes it. Moving to another screen only changes the resolution.
  const resolution = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
  resolution.addEventListener('change', onChange);
  addEventListener('resize', onChange);
  return () => {
    resolution.removeEventListener('change', onChange);
    removeEventListener('resize', onChange);
  };
}

interface PictureProps {
  plane: Image;
  projection: Projection;
  window: DisplayWindow;
  colourMap: string;
  isSmooth: boolean;
  style?: CSSProperties;
}

export function PictureCanvas({ plane, projection, window, colourMap, isSmooth, style }: PictureProps): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const surface = useRef<Surface>(null);
  const pixelRatio = useSyncExternalStore(watchPixelRatio, () => devicePixelRatio);
  const wanted = tileAreaOf(projection, pixelRatio);
  const areaKey = JSON.stringify(wanted);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- the key stands for the area
  const tile = useMemo(() => ({ area: wanted, values: cellMeans(plane, wanted) }), [plane, areaKey]);

  useLayoutEffect(() => {
    const opened = new Surface(element.current as HTMLElement);
    surface.current = opened;
    return () => opened.close();
  }, []);
  useLayoutEffect(() => {
    surface.current?.show({ ...tile, projection, window, colourMap, isSmooth, pixelRatio });
  }, [tile, projection, window, colourMap, isSmooth, pixelRatio]);

  return <div ref={element} style={{ position: 'absolute', inset: 0, ...style }} />;
}
