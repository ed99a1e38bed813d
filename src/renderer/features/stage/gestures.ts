import type { PointerEvent as ReactPointerEvent } from 'react';
import { attempt } from '../../controls/messages.ts';
import type { Layer } from '../../state/layers/use-layers.ts';
import { endGesture } from '../../state/study/editing.ts';
import { setView, shown } from '../../state/study/study-store.ts';
import { selectAnnotation, shownAnnotations } from '../../state/view/annotation-edits.ts';
import { stepSlice } from '../../state/view/navigation.ts';
import { panned, perAxis, type Projection, type Spot, toPoint, zoomedAt } from '../../state/view/projection.ts';
import { moveCrosshair } from '../../state/view/three-planes.ts';
import { draggedWindow, setWindow, windowOf } from '../../state/view/windows.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { beginDrawing, beginMoving, type Handle } from '../annotations/annotation-drag.ts';
import type { Drag } from '../annotations/drag.ts';
import { beginMovingVessel, beginVessel } from '../annotations/vessel-drag.ts';
import { beginAligning, placeMarker } from '../overlay/overlay-edits.ts';

/** A press that moves less than this is a click. */
const CLICK_PX = 3;
const WHEEL_PX_PER_DOUBLING = 400;
const WHEEL_PX_PER_SLICE = 40;

/** What a pane knows that a gesture in it needs. */
export interface Stage {
  projection: Projection;
  layer: Layer;
  /** Every layer whose window can be linked to this one's. */
  /** False when the pane shows a scan with other pixels, where annotations have no place. */
  canAnnotate: boolean;
  /** It is one of a volume's three planes. */
  hasCrosshair: boolean;
}

export function spotOf(event: { clientX: number; clientY: number }, element: Element): Spot {
  const { top, left } = element.getBoundingClientRect();
  return [event.clientY - top, event.clientX - left];
}

function beginPan({ projection }: Stage, start: Spot): Drag {
  const { camera } = shown().view;
  return {
    move: (to) =>
      setView({
        camera: panned(
          camera,
          projection,
          perAxis((axis) => to[axis] - start[axis]),
        ),
      }),
    click: () => selectAnnotation(null),
  };
}

function beginWindowing({ layer }: Stage, start: Spot): Drag | null {
  if (!layer.image) return null;
  const window = windowOf(layer, layer.image);
  return { move: (to) => setWindow(layer, draggedWindow(window, to[0] - start[0], to[1] - start[1])) };
}

function dragFor(event: ReactPointerEvent, stage: Stage, start: Spot): Drag | null {
  const { tool } = useViewer.getState();
  if (event.button === 2 || (event.button === 0 && tool === 'window')) return beginWindowing(stage, start);
  if (event.button === 1 || tool === 'pan' || !stage.canAnnotate) return beginPan(stage, start);
  if (event.button !== 0 || tool === 'window') return null;
  const { projection, hasCrosshair } = stage;
  const from = toPoint(projection, start);
  if (tool === 'align') return beginAligning(start, projection);
  if (tool === 'marker') return { ...beginPan(stage, start), click: () => attempt(() => placeMarker(from)) };
  const { annotation: id, handle } = (event.target as Element).closest<SVGElement>('[data-annotation]')?.dataset ?? {};
  const pressed = shownAnnotations().find((annotation) => annotation.id === id);
  const { image } = stage.layer;
  if (pressed?.kind === 'vessel' && (tool === 'select' || tool === 'vessel'))
    return beginMovingVessel(pressed, handle, from, image, projection);
  // A drawing tool draws wherever it is pressed, except on a handle of what it has just drawn.
  if (pressed && pressed.kind !== 'vessel' && (tool === 'select' || (handle && pressed.kind === tool)))
    return beginMoving(pressed, handle as Handle | undefined, from, projection);
  const drag =
    tool === 'select'
      ? beginPan(stage, start)
      : tool === 'vessel'
        ? beginVessel(from, image, projection)
        : beginDrawing(tool, from, projection);
  if (!hasCrosshair) return drag;
  return {
    move: tool === 'select' ? (to) => moveCrosshair(toPoint(projection, to)) : drag.move,
    click() {
      moveCrosshair(from);
      drag.click?.();
    },
  };
}

/** Follows a press in a pane until it is released, even outside the window. */
export function pressIn(event: ReactPointerEvent<HTMLElement>, stage: Stage): void {
  const element = event.currentTarget;
  const start = spotOf(event, element);
  const drag = dragFor(event, stage, start);
  if (!drag) return;
  const listening = new AbortController();
  const { signal } = listening;
  let hasMoved = false;
  const move = (moved: PointerEvent): void => {
    const spot = spotOf(moved, element);
    hasMoved ||= Math.hypot(spot[0] - start[0], spot[1] - start[1]) >= CLICK_PX;
    if (hasMoved) drag.move(spot, moved.shiftKey);
  };
  const release = ({ type }: PointerEvent): void => {
    listening.abort();
    useViewer.setState({ isDragging: false });
    if (!hasMoved && type === 'pointerup') drag.click?.();
    endGesture();
  };
  useViewer.setState({ isDragging: true });
  element.setPointerCapture(event.pointerId);
  element.addEventListener('pointermove', move, { signal });
  // The pane may be gone by the time that the button is let go.
  addEventListener('pointerup', release, { signal });
  addEventListener('pointercancel', release, { signal });
}

let wheelRemainder = 0;

/** The wheel goes through a volume's slices. Over a single plane, or with Ctrl, it zooms. */
export function wheelIn(event: WheelEvent, element: HTMLElement, projection: Projection): void {
  event.preventDefault();
  const { scan, view } = shown();
  const distance = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PX_PER_SLICE);
  if (scan.origin.grid.shape.length === 3 && view.plane.index !== 'mip' && !event.ctrlKey && !event.metaKey) {
    wheelRemainder += distance;
    if (Math.abs(wheelRemainder) < WHEEL_PX_PER_SLICE) return;
    stepSlice(Math.sign(wheelRemainder));
    wheelRemainder = 0;
  } else {
    const factor = 2 ** (-distance / WHEEL_PX_PER_DOUBLING);
    setView({ camera: zoomedAt(view.camera, projection, spotOf(event, element), factor) });
  }
}
