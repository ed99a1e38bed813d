import { type ReactElement, type ReactNode, useEffect, useMemo, useRef } from 'react';
import type { DisplayWindow } from '../../../core/display/window.ts';
import type { Image } from '../../../core/image/image.ts';
import { type Plane, planeGrid } from '../../../core/image/planes.ts';
import { planeOf } from '../../../core/measure/measured-image.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import type { View } from '../../../core/study/view.ts';
import { useSize } from '../../controls/use-size.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { projectionOf, toPoint } from '../../state/view/projection.ts';
import { windowOf } from '../../state/view/windows.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { AnnotationOverlay } from '../annotations/annotation-overlay.tsx';
import { CursorMark } from './cursor.tsx';
import { pressIn, spotOf, type Stage, wheelIn } from './gestures.ts';
import { keyIn } from './pane-keys.ts';
import { PaneLegend } from './pane-legend.tsx';
import { PictureCanvas } from './picture-canvas.tsx';
import styles from './viewer.module.css';

interface Shot {
  plane: Image;
  window: DisplayWindow;
  colourMap: string;
}

function shotOf(layer: Layer, at: Plane, windows: View['windows'], colourMap: string): Shot | null {
  const { image, source } = layer;
  if (!image) return null;
  // Another scan of the study may have fewer slices.
  const index = at.index === 'mip' ? at.index : Math.min(at.index, (image.shape[at.axis] ?? 1) - 1);
  const plane = planeOf(image, { axis: at.axis, index });
  return { plane, window: windowOf(layer, image, windows), colourMap: source.isResidual ? 'diverging' : colourMap };
}

/** While the next frame is on its way the last one stays, or stepping through a series would flicker. */
function useShots(shown: readonly Layer[]): (Shot | null)[] {
  const [at, windows, colourMap] = [useView('plane'), useView('windows'), useView('colourMap')];
  const last = useRef(new Map<string, Shot | null>());
  const shots = shown.map((layer) => {
    const isLoading = layer.source.address && !layer.failure;
    return shotOf(layer, at, windows, colourMap) ?? ((isLoading && last.current.get(layer.source.key)) || null);
  });
  useEffect(() => {
    last.current = new Map(shown.map(({ source }, index) => [source.key, shots[index]]));
  });
  return shots;
}

interface StageProps {
  /** One layer, or a wipe's two. */
  shown: readonly Layer[];
  layers: readonly Layer[];
  children?: ReactNode;
}

/** The part of a pane that shows pixels and takes the mouse. */
export function StageView({ shown, layers, children }: StageProps): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const camera = useView('camera');
  const isSmooth = useView('smooth');
  const axis = useShown(({ view }) => view.plane.axis);
  const split = useShown(({ view }) => (shown.length > 1 ? view.wipe.position : 1));
  const tool = useViewer((viewer) => viewer.tool);
  const hidesAnnotations = useViewer((viewer) => viewer.hidesAnnotations);
  const scanGrid = useGrid();
  const shots = useShots(shown);
  const [firstGrid, lastGrid] = [shown[0].source.grid, shown[shown.length - 1].source.grid];
  const [front, back] = useMemo(
    () =>
      [firstGrid, lastGrid].map((whole) => {
        const grid = planeGrid(whole, axis);
        return { grid, projection: projectionOf(grid, camera, size) };
      }),
    [firstGrid, lastGrid, axis, camera, size],
  );
  const { grid, projection } = front;
  const canAnnotate = sameLattice(firstGrid, scanGrid);
  const layerAt = (across: number): Layer => (across <= split * size.width ? shown[0] : shown[shown.length - 1]);
  const stageAt = (across: number): Stage => ({ projection, layers, canAnnotate, layer: layerAt(across) });

  useEffect(() => {
    // React's own wheel listener is passive, and could not keep Ctrl and the wheel from zooming the page.
    const element = ref.current as HTMLElement;
    const listener = (event: WheelEvent): void => wheelIn(event, element, projection);
    element.addEventListener('wheel', listener, { passive: false });
    return () => element.removeEventListener('wheel', listener);
  }, [projection]);

  const bars = shots.filter((shot) => shot !== null);
  const hasPicture = size.width > 0 && size.height > 0 && bars.length > 0;
  return (
    <div className={styles.frame}>
      <div
        ref={ref}
        className={styles.stage}
        data-tool={tool}
        role="application"
        aria-label={`${shown.map(({ source }) => source.label).join(' and ')} image`}
        tabIndex={0}
        onPointerDown={(event) => hasPicture && pressIn(event, stageAt(spotOf(event, event.currentTarget)[1]))}
        onPointerMove={(event) =>
          useViewer.setState({ cursor: { point: toPoint(projection, spotOf(event, event.currentTarget)), grid } })
        }
        onPointerLeave={() => useViewer.setState({ cursor: null })}
        onKeyDown={(event) => keyIn(event, stageAt(0))}
        onContextMenu={(event) => event.preventDefault()}
      >
        {hasPicture &&
          shots.map((shot, index) => {
            const { projection: own, grid: ownGrid } = index === 0 ? front : back;
            const clipPath = index === 0 ? `inset(0 ${100 * (1 - split)}% 0 0)` : `inset(0 0 0 ${100 * split}%)`;
            const style = shown.length > 1 ? { clipPath } : undefined;
            const fits = shot && sameLattice(shot.plane, ownGrid);
            return fits && <PictureCanvas key={index} {...shot} projection={own} isSmooth={isSmooth} style={style} />;
          })}
        {hasPicture && (
          <svg {...size} className={styles.overlay} fontFamily="system-ui, sans-serif" fontSize={11} aria-hidden>
            {canAnnotate && !hidesAnnotations && <AnnotationOverlay projection={projection} layerAt={layerAt} />}
            <PaneLegend projection={projection} grid={grid} bars={bars} />
          </svg>
        )}
        {hasPicture && <CursorMark projection={projection} grid={grid} />}
      </div>
      {children}
    </div>
  );
}
