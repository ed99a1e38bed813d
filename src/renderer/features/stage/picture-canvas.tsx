import { type CSSProperties, type ReactElement, useLayoutEffect, useMemo, useRef, useSyncExternalStore } from 'react';
import { paint } from '../../../core/display/paint.ts';
import { type Raster, resample } from '../../../core/image/resample.ts';
import { useStable } from '../../controls/use-stable.ts';
import { type Projection, refined } from '../../state/view/projection.ts';
import { Surface } from './cornerstone.ts';
import type { Shot } from './shots.ts';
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

interface PictureProps extends Shot {
  plane: Raster;
  projection: Projection;
  isSmooth: boolean;
  style?: CSSProperties;
}

export function PictureCanvas(props: PictureProps): ReactElement {
  const { plane, anatomy, window, colourMap, isSmooth, style } = props;
  const under = anatomy?.plane;
  const { shape } = under ?? plane;
  const projection = useMemo(() => refined(props.projection, shape), [props.projection, shape]);
  const fine = useMemo(
    () => (shape === plane.shape ? plane : { shape, data: resample(plane, shape, isSmooth) }),
    [plane, shape, isSmooth],
  );
  const element = useRef<HTMLDivElement>(null);
  const surface = useRef<Surface>(null);
  const pixelRatio = useSyncExternalStore(watchPixelRatio, () => devicePixelRatio);
  const area = useStable(tileAreaOf(projection, pixelRatio));
  const tile = useMemo(
    () => ({ area, values: cellMeans(fine, area), greys: under && cellMeans(under, area) }),
    [fine, under, area],
  );
  const colours = useMemo(
    () => paint(tile.values, window, colourMap, anatomy && tile.greys && { ...anatomy, values: tile.greys }),
    [tile, window, colourMap, anatomy],
  );

  useLayoutEffect(() => {
    const opened = new Surface(element.current as HTMLElement);
    surface.current = opened;
    return () => opened.close();
  }, []);
  useLayoutEffect(() => {
    surface.current?.show({ area: tile.area, colours, projection, isSmooth, pixelRatio });
  }, [tile, colours, projection, isSmooth, pixelRatio]);

  return <div ref={element} style={{ position: 'absolute', inset: 0, ...style }} />;
}
