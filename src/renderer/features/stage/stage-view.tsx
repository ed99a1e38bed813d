import { type ReactElement, type ReactNode, useEffect, useMemo, useRef } from 'react';
import { planeGrid, PROJECTION } from '../../../core/image/planes.ts';
import { followsScan } from '../../../core/overlay/beside.ts';
import { sameLattice } from '../../../core/study/geometry.ts';
import { useSize } from '../../controls/use-size.ts';
import { useAnatomy } from '../../state/layers/use-anatomy.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { useGrid, useShown, useView } from '../../state/study/study-store.ts';
import { notePartOnShow } from '../../state/view/parts-on-show.ts';
import { projectionOf, toPoint } from '../../state/view/projection.ts';
import { cameraAlong, focusPlane, planeAlong } from '../../state/view/three-planes.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { AnnotationOverlay } from '../annotations/annotation-overlay.tsx';
import { MarkerMarks } from '../overlay/marker-marks.tsx';
import { CursorMark } from './cursor.tsx';
import { pressIn, spotOf, type Stage, wheelIn } from './gestures.ts';
import { keyIn } from './pane-keys.ts';
import { PaneLegend } from './pane-legend.tsx';
import { PictureCanvas } from './picture-canvas.tsx';
import { Crosshair, SideMarks } from './place-marks.tsx';
import { useShots } from './shots.ts';
import styles from './viewer.module.css';

interface StageProps {
  /** One layer, or a wipe's two. */
  shown: readonly Layer[];
  /** For one of a volume's three planes: the axis that it cuts, and its name. */
  cut?: { axis: number; name: string };
  /** The image is fitted to this share of the width, so that a wider pane shows it no larger than the others. */
  widthShare?: number;
  children?: ReactNode;
}

/** The part of a pane that shows pixels and takes the mouse. */
export function StageView({ shown, cut, widthShare = 1, children }: StageProps): ReactElement {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSize(ref);
  const scanGrid = useGrid();
  const ownCamera = useView('camera');
  const ownAxis = useShown((_, __, view) => view.plane.axis);
  const axis = cut?.axis ?? ownAxis;
  const index = useShown((_, __, view) => (cut ? planeAlong(view, scanGrid.shape, axis) : view.plane).index);
  const plane = useMemo(() => ({ axis, index }), [axis, index]);
  const camera = useMemo(() => cameraAlong(ownCamera, ownAxis, axis), [ownCamera, ownAxis, axis]);
  const anatomy = useAnatomy();
  const isSmooth = useView('smooth');
  const split = useShown((_, __, view) => (shown.length > 1 ? view.wipe.position : 1));
  const tool = useViewer((viewer) => viewer.tool);
  const hidesAnnotations = useViewer((viewer) => viewer.hidesAnnotations);
  const shots = useShots(shown, plane);
  const firstGrid = shown[0].content.grid;
  const lastGrid = shown[shown.length - 1].content.grid;
  const [front, back] = useMemo(
    () =>
      [firstGrid, lastGrid].map((own) => {
        const whole = followsScan(own, scanGrid) ? scanGrid : own;
        const grid = planeGrid(whole, axis);
        return { whole, grid, projection: projectionOf(grid, camera, size, widthShare) };
      }),
    [firstGrid, lastGrid, scanGrid, axis, camera, size, widthShare],
  );
  const { whole, grid, projection } = front;
  // A volume beside a 2-D scan is shown as its projection.
  const planeOfWhole = whole.shape.length > scanGrid.shape.length ? PROJECTION : plane;
  const canAnnotate = sameLattice(firstGrid, scanGrid);
  const layerAt = (across: number): Layer => (across <= split * size.width ? shown[0] : shown[shown.length - 1]);
  const stageAt = (across: number): Stage => ({
    projection,
    canAnnotate,
    hasCrosshair: !!cut,
    layer: layerAt(across),
  });

  useEffect(() => {
    // React's own wheel listener is passive, and could not keep Ctrl and the wheel from zooming the page.
    const element = ref.current as HTMLElement;
    const listener = (event: WheelEvent): void => {
      focusPlane(axis);
      wheelIn(event, element, projection);
    };
    element.addEventListener('wheel', listener, { passive: false });
    return () => element.removeEventListener('wheel', listener);
  }, [projection, axis]);

  useEffect(
    () =>
      widthShare === 1 && whole.shape.length === scanGrid.shape.length ? notePartOnShow(axis, projection) : undefined,
    [axis, projection, widthShare, whole, scanGrid],
  );

  const bars = shots.filter((shot) => shot !== null);
  const hasPicture = size.width > 0 && size.height > 0 && bars.length > 0;
  return (
    <div className={styles.frame}>
      <div
        ref={ref}
        className={styles.stage}
        data-tool={tool}
        role="application"
        aria-label={`${shown.map(({ content }) => content.label).join(' and ')}${cut ? `, ${cut.name}` : ''} image`}
        tabIndex={0}
        onFocus={() => focusPlane(axis)}
        onPointerDownCapture={() => focusPlane(axis)}
        onPointerDown={(event) => hasPicture && pressIn(event, stageAt(spotOf(event, event.currentTarget)[1]))}
        onPointerMove={(event) =>
          useViewer.setState({
            cursor: {
              point: toPoint(projection, spotOf(event, event.currentTarget)),
              grid,
              whole,
              plane: planeOfWhole,
            },
          })
        }
        onPointerLeave={() => useViewer.setState({ cursor: null })}
        onKeyDown={(event) => keyIn(event, stageAt(0))}
        onContextMenu={(event) => event.preventDefault()}
      >
        {hasPicture &&
          shots.map((shot, index) => {
            const own = (index === 0 ? front : back).projection;
            const clipPath = index === 0 ? `inset(0 ${100 * (1 - split)}% 0 0)` : `inset(0 0 0 ${100 * split}%)`;
            const style = shown.length > 1 ? { clipPath } : undefined;
            return (
              shot?.plane && (
                <PictureCanvas
                  key={index}
                  {...shot}
                  plane={shot.plane}
                  projection={own}
                  isSmooth={isSmooth}
                  style={style}
                />
              )
            );
          })}
        {hasPicture && (
          <svg {...size} className={styles.overlay} fontFamily="system-ui, sans-serif" fontSize={11} aria-hidden>
            {cut && !hidesAnnotations && <Crosshair axis={axis} projection={projection} />}
            <SideMarks grid={grid} projection={projection} />
            {anatomy && canAnnotate && tool === 'marker' && (
              <MarkerMarks anatomy={anatomy} plane={plane} projection={projection} />
            )}
            {canAnnotate && !hidesAnnotations && (
              <AnnotationOverlay plane={plane} projection={projection} layerAt={layerAt} />
            )}
            <PaneLegend projection={projection} grid={grid} bars={bars} />
          </svg>
        )}
        {hasPicture && <CursorMark projection={projection} grid={grid} axis={axis} />}
        {hasPicture && bars.every((shot) => !shot.plane) && (
          <p className={styles.prompt}>This scan does not reach this plane.</p>
        )}
      </div>
      {children}
    </div>
  );
}
