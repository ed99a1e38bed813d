import { clamp } from '../../../core/numerics/statistics.ts';
import {
  type Annotation,
  type PlaneAnnotation,
  isRegion,
  MAX_CORNERS,
  outlineThrough,
  type Point,
} from '../../../core/study/annotations.ts';
import { calibrationOf } from '../../../core/study/scans.ts';
import { attempt, tell } from '../../controls/messages.ts';
import { shown } from '../../state/study/study-store.ts';
import { newAnnotation, newVessel, putAnnotation, selectAnnotation } from '../../state/view/annotation-edits.ts';
import { LEGEND_HEIGHT, perAxis, type Projection, type Spot, toPoint } from '../../state/view/projection.ts';
import { focusNow, showSideTab } from '../../state/workspace.ts';
import { type Drag, toHundredths } from './drag.ts';
import { nudgedVessel, placeAt } from './vessel-drag.ts';

/** A box also has the two corners that take their row from one end and their column from the other. */
export type Handle = 'from' | 'to' | 'from-to' | 'to-from';

export const NAME_INPUT_ID = 'annotation-name';
export const KNOWN_IRON_INPUT_ID = 'known-iron';

/** A box may reach the plane's edge. Everything else stays between the outermost pixel centres. */
export function limitsOf(kind: Annotation['kind'], length: number): [number, number] {
  const margin = ['rectangle', 'ellipse', 'sphere', 'outline'].includes(kind) ? 0.5 : 0;
  return [0 - margin, length - 1 + margin];
}

function inside(kind: Annotation['kind'], point: Point, { shape }: Projection): Point {
  return perAxis((axis) => toHundredths(clamp(point[axis], ...limitsOf(kind, shape[axis]))));
}

/** With Shift, a line keeps to multiples of 45° and a box is square, both in space and not in pixels. */
function constrained(anchor: Point, point: Point, isBox: boolean, { step }: Projection): Point {
  const offset = perAxis((axis) => (point[axis] - anchor[axis]) * step[axis]);
  const longer = Math.max(...offset.map(Math.abs));
  const isKept = (axis: number): boolean => isBox || Math.abs(offset[axis]) > longer * Math.tan(Math.PI / 8);
  return perAxis((axis) => anchor[axis] + (isKept(axis) ? (Math.sign(offset[axis]) * longer) / step[axis] : 0));
}

function withHandleAt(
  annotation: PlaneAnnotation,
  handle: Handle,
  wanted: Point,
  isConstrained: boolean,
  projection: Projection,
): PlaneAnnotation {
  if ('at' in annotation) return { ...annotation, at: inside(annotation.kind, wanted, projection) };
  const [rowEnd, columnEnd = rowEnd] = handle.split('-') as ('from' | 'to')[];
  const ends = [rowEnd, columnEnd];
  const anchor = perAxis((axis) => annotation[ends[axis] === 'from' ? 'to' : 'from'][axis]);
  const free =
    isConstrained || annotation.kind === 'sphere'
      ? constrained(anchor, wanted, isRegion(annotation), projection)
      : wanted;
  const point = inside(annotation.kind, free, projection);
  const endAt = (end: 'from' | 'to'): Point => perAxis((axis) => (ends[axis] === end ? point[axis] : anchor[axis]));
  return { ...annotation, from: endAt('from'), to: endAt('to') };
}

/** Moves it whole, as far as it can go without changing its shape. */
function shifted(annotation: PlaneAnnotation, by: Point, { shape }: Projection): PlaneAnnotation {
  const points = 'at' in annotation ? [annotation.at] : [annotation.from, annotation.to];
  const allowed = perAxis((axis) => {
    const [low, high] = limitsOf(annotation.kind, shape[axis]);
    const places = points.map((point) => point[axis]);
    return clamp(by[axis], Math.min(0, low - Math.min(...places)), Math.max(0, high - Math.max(...places)));
  });
  const [from, to] = points.map((point) => perAxis((axis) => toHundredths(point[axis] + toHundredths(allowed[axis]))));
  return 'at' in annotation ? { ...annotation, at: from } : { ...annotation, from, to };
}

function reveal(annotation: Annotation): void {
  selectAnnotation(annotation);
  if (isRegion(annotation)) showSideTab('iron');
  // With no calibration yet, the next thing to say of a source may be its known iron. After a sample sheet, it is its name.
  const calibration = calibrationOf(shown().study, shown().scan);
  if (annotation.kind === 'source' && calibration?.kind === 'standards')
    focusNow(calibration.isDilutionSeries ? NAME_INPUT_ID : KNOWN_IRON_INPUT_ID);
  if (annotation.kind !== 'text' && annotation.kind !== 'arrow') return;
  showSideTab('annotations');
  if (annotation.kind === 'text') focusNow(NAME_INPUT_ID);
}

export function beginDrawing(kind: PlaneAnnotation['kind'], from: Point, projection: Projection): Drag {
  const start = inside(kind, from, projection);
  const { plane } = shown().view;
  if (kind === 'sphere' && plane.index === 'mip')
    return {
      move: () => tell('warning', 'A projection has no depth for a sphere. Switch MIP off, and draw it in a slice.'),
    };
  const annotation = newAnnotation(kind, plane, start, start);
  let isPlaced = false;
  const put = (drawn: PlaneAnnotation): void =>
    attempt(() => {
      putAnnotation(drawn, annotation.id);
      if (!isPlaced) reveal(drawn);
      isPlaced = true;
    });
  const path = [start];
  const trace = (point: Point): PlaneAnnotation => {
    if (path.length < MAX_CORNERS) path.push(inside(kind, point, projection));
    return { ...annotation, ...outlineThrough(path) };
  };
  return {
    move(to, isConstrained) {
      const point = toPoint(projection, to);
      put(kind === 'outline' ? trace(point) : withHandleAt(annotation, 'to', point, isConstrained, projection));
    },
    click: () => ('at' in annotation ? put(annotation) : selectAnnotation(null)),
  };
}

export function beginMoving(
  annotation: PlaneAnnotation,
  handle: Handle | undefined,
  from: Point,
  projection: Projection,
): Drag {
  selectAnnotation(annotation);
  return {
    move(spot, isConstrained) {
      const to = toPoint(projection, spot);
      const moved = handle
        ? withHandleAt(annotation, handle, to, isConstrained, projection)
        : shifted(
            annotation,
            perAxis((axis) => to[axis] - from[axis]),
            projection,
          );
      putAnnotation(moved, `drag ${annotation.id}`);
    },
  };
}

/** Moves an annotation, or one end of it, by a distance on the screen. */
export function nudgeAnnotation(
  annotation: Annotation,
  handle: 'to' | undefined,
  by: Spot,
  projection: Projection,
): void {
  const offset = perAxis((axis) => by[axis] / projection.step[axis]);
  const gesture = `nudge ${annotation.id} ${handle}`;
  if (annotation.kind === 'vessel') return putAnnotation(nudgedVessel(annotation, offset, handle === 'to'), gesture);
  const moved =
    handle && 'to' in annotation
      ? withHandleAt(
          annotation,
          handle,
          perAxis((axis) => annotation.to[axis] + offset[axis]),
          false,
          projection,
        )
      : shifted(annotation, offset, projection);
  putAnnotation(moved, gesture);
}

/** Puts an annotation in the middle of the pane, for the arrow keys to take from there. */
export function placeAnnotation(kind: Annotation['kind'], projection: Projection): void {
  const { width, height } = projection.size;
  const middle = (height - LEGEND_HEIGHT) / 2;
  const reach = Math.min(width, height) / 6;
  const reaches: Record<Annotation['kind'], Spot> = {
    vessel: [0, width / 4],
    profile: [0, width / 2],
    ruler: [0, reach],
    arrow: [reach, reach],
    rectangle: [reach, reach],
    ellipse: [reach, reach],
    sphere: [reach, reach],
    outline: [reach, reach],
    source: [0, 0],
    text: [0, 0],
    threshold: [0, 0],
  };
  const [down, across] = reaches[kind];
  const [from, to] = [-1, 1].map((side) =>
    inside(kind, toPoint(projection, [middle + side * down, width / 2 + side * across]), projection),
  );
  const annotation =
    kind === 'vessel'
      ? newVessel([from, to].map((point) => placeAt(point, null)))
      : newAnnotation(kind, shown().view.plane, from, to);
  attempt(() => {
    putAnnotation(annotation);
    reveal(annotation);
  });
}
