import type { KeyboardEvent } from 'react';
import { setView, shown } from '../../state/study/study-store.ts';
import { selectAnnotation, selectedAnnotation } from '../../state/view/annotation-edits.ts';
import { panned, perAxis, type Spot } from '../../state/view/projection.ts';
import { draggedWindow, setWindow, windowOf } from '../../state/view/windows.ts';
import { isDrawingTool, useViewer } from '../../state/viewer-store.ts';
import { nudgeAnnotation, placeAnnotation } from '../annotations/annotation-drag.ts';
import { beginAligning } from '../overlay/overlay-edits.ts';
import type { Stage } from './gestures.ts';

const DIRECTIONS: Partial<Record<string, Spot>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};
const NUDGE_PX = 2;
const PAN_PX = 16;
const SHIFT_FACTOR = 5;

function arrow({ shiftKey, altKey }: KeyboardEvent, direction: Spot, stage: Stage): void {
  const { projection, layer } = stage;
  const by = (length: number): Spot => perAxis((axis) => direction[axis] * length * (shiftKey ? SHIFT_FACTOR : 1));
  const { view } = shown();
  const { tool } = useViewer.getState();
  const selected = selectedAnnotation();
  if (tool === 'window') {
    if (layer.image) setWindow(layer, draggedWindow(windowOf(layer, layer.image), ...by(PAN_PX)));
  } else if (tool === 'align') {
    beginAligning([0, 0], projection).move(by(1), false);
  } else if (selected && stage.canAnnotate && tool !== 'pan') {
    nudgeAnnotation(selected, altKey ? 'to' : undefined, by(NUDGE_PX), projection);
  } else {
    setView({ camera: panned(view.camera, projection, by(-PAN_PX)) });
  }
}

/** Everything that the mouse can do in a pane, from the keyboard. */
export function keyIn(event: KeyboardEvent, stage: Stage): void {
  if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey) return;
  const direction = DIRECTIONS[event.key];
  const { tool } = useViewer.getState();
  if (direction) arrow(event, direction, stage);
  else if (event.key === 'Escape') selectAnnotation(null);
  else if (event.key === 'Enter' && isDrawingTool(tool) && stage.canAnnotate) placeAnnotation(tool, stage.projection);
  else return;
  event.preventDefault();
}
