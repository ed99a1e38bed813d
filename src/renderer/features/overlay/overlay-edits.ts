import {
  type Affine,
  compose,
  invert,
  transformDirection,
  transformPoint,
  translation,
} from '../../../core/image/affine.ts';
import { layOver, withOverlay } from '../../../core/edits/overlays.ts';
import { assignSubject } from '../../../core/edits/subjects.ts';
import { inThreeAxes, middleIndex } from '../../../core/image/place.ts';
import { placeInImage } from '../../../core/image/planes.ts';
import { crossProduct, subtract, type Vector } from '../../../core/image/vector.ts';
import { fitMarkers, turnAbout } from '../../../core/overlay/alignment.ts';
import type { Placement } from '../../../core/overlay/placement.ts';
import { type Marker, MAX_MARKERS, type Overlay } from '../../../core/study/overlay.ts';
import { scanOf } from '../../../core/study/scans.ts';
import type { Point } from '../../../core/study/annotations.ts';
import { type Alignment, alignmentOf } from '../../state/layers/use-anatomy.ts';
import { edit, endGesture } from '../../state/study/editing.ts';
import { setView, shown } from '../../state/study/study-store.ts';
import { perAxis, type Projection, type Spot, toPoint } from '../../state/view/projection.ts';
import { useViewer } from '../../state/viewer-store.ts';
import type { Drag } from '../annotations/drag.ts';

function current(): Alignment {
  const alignment = alignmentOf(shown().scan, shown().study);
  if (!alignment) throw new Error('This scan lies over nothing. Choose its anatomy under Overlay.');
  return alignment;
}

export function editOverlay(changes: Partial<Omit<Overlay, 'id'>>, gesture: string | null = null): void {
  edit((study, { id }) => withOverlay(study, id, changes), gesture);
}

/** Lays the scan on show over another, or over none. */
export function chooseAnatomy(anatomyId: string | null, gesture: string | null = null): void {
  edit((study, { id }) => layOver(study, id, anatomyId), gesture);
  if (anatomyId !== null && ['grey', 'inverted'].includes(shown().view.colourMap)) setView({ colourMap: 'hot' });
}

/** Anatomy that is imported for the scan on show is of its subject, unless its file names another. */
export function takeAnatomy(anatomyId: string): void {
  edit(
    (study, { subjectId }) =>
      scanOf(study, anatomyId).subjectId === null ? assignSubject(study, anatomyId, subjectId) : study,
    'anatomy',
  );
  chooseAnatomy(anatomyId, 'anatomy');
  endGesture();
}

/** A point of the plane on show as [slice, row, column]. A projection's lies halfway through the volume. */
function indexOf(point: Point, { tracerGrid }: Placement): number[] {
  const { plane } = shown().view;
  return inThreeAxes(
    placeInImage(tracerGrid, plane, point) ?? point.toSpliced(plane.axis, 0, middleIndex(tracerGrid.shape)[plane.axis]),
    0,
  );
}

const millimetresOf = (point: Point, placement: Placement): number[] =>
  transformPoint(placement.tracer, indexOf(point, placement));

/** Turns the anatomy clockwise on the screen, about the middle of the plane on show, and scales it. */
function turned(placement: Placement, radians: number, factor = 1): Affine {
  const { axis } = shown().view.plane;
  const middle = middleIndex(placement.tracerGrid.shape).toSpliced(axis, 1);
  const [origin, down, across] = [
    [0, 0],
    [1, 0],
    [0, 1],
  ].map(([row, column]) => indexOf([row, column], placement));
  const direction = (to: Vector): number[] => transformDirection(placement.tracer, subtract(to, origin));
  const centre = millimetresOf(
    perAxis((i) => middle[i]),
    placement,
  );
  return turnAbout(centre, crossProduct(direction(across), direction(down)), radians, factor);
}

export function turnAnatomy(degrees: number, factor = 1): void {
  const { overlay, placement } = current();
  editOverlay({ correction: compose(turned(placement, (degrees * Math.PI) / 180, factor), overlay.correction) });
}

/** A drag moves the anatomy. With Shift it turns it. */
export function beginAligning(start: Spot, projection: Projection): Drag {
  const { overlay, placement } = current();
  const middle = perAxis(
    (axis) => projection.origin[axis] + ((projection.shape[axis] - 1) / 2) * projection.step[axis],
  );
  const angleOf = (spot: Spot): number => Math.atan2(spot[0] - middle[0], spot[1] - middle[1]);
  const placeOf = (spot: Spot): number[] => millimetresOf(toPoint(projection, spot), placement);
  return {
    move(to, isTurning) {
      const change = isTurning
        ? turned(placement, angleOf(to) - angleOf(start))
        : translation(subtract(placeOf(to), placeOf(start)));
      editOverlay({ correction: compose(change, overlay.correction) }, 'align');
    },
  };
}

export function setMarkers(markers: Marker[]): void {
  const { overlay, placement } = current();
  editOverlay({ markers, correction: fitMarkers(markers, placement, overlay.correction) });
}

/** The first click marks a fiducial in the tracer, and the second the same one in the anatomy. */
export function placeMarker(point: Point): void {
  const { overlay, placement } = current();
  if (shown().view.plane.index === 'mip' && !placement.normal)
    throw new Error('A projection has no depth. Switch MIP off, and click the marker in its own slice.');
  if (overlay.markers.length >= MAX_MARKERS)
    throw new Error(`An overlay takes up to ${MAX_MARKERS} pairs of markers. Delete some.`);
  const place = millimetresOf(point, placement);
  const { pendingMarker } = useViewer.getState();
  useViewer.setState({ pendingMarker: pendingMarker ? null : place });
  if (pendingMarker)
    setMarkers([
      ...overlay.markers,
      { tracer: pendingMarker, anatomy: transformPoint(invert(overlay.correction), place) },
    ]);
}
