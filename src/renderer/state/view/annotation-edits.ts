import * as marks from '../../../core/edits/marks.ts';
import { type Plane, planeGrid } from '../../../core/image/planes.ts';
import {
  type Annotation,
  isRegion,
  liesOn,
  type Mark,
  type PlaneAnnotation,
  type Point,
  type Region,
  seenAlong,
  type Vessel,
  vesselThrough,
} from '../../../core/study/annotations.ts';
import { newId } from '../../../core/study/records.ts';
import { annotationsOf, gridOfScan } from '../../../core/study/scans.ts';
import { FITTED_CAMERA } from '../../../core/study/view.ts';
import { edit, endGesture } from '../study/editing.ts';
import { setView, shown, useShown, useStudyStore } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { showSideTab, useWorkspace } from '../workspace.ts';
import { perAxis } from './projection.ts';
import { planesOnShow } from './three-planes.ts';

const KIND_NAMES = { profile: 'Line', ruler: 'Ruler', arrow: 'Arrow', text: 'Text' };

/** An outline that is placed from the keyboard. */
const DIAMOND: Point[] = [
  [0, 0.5],
  [0.5, 1],
  [1, 0.5],
  [0.5, 0],
];

export function shownAnnotations(): Annotation[] {
  return annotationsOf(shown().study, shown().scan);
}

export function useAnnotations(): Annotation[] {
  return useShown((scan, study) => annotationsOf(study, scan));
}

function newRegion(kind: Region['kind'], plane: Plane, from: Point, to: Point): Region {
  const name = marks.freeRegionName(shown().study.regions, kind);
  const common = {
    id: newId(),
    regionId: newId(),
    name,
    plane,
    role: 'sample',
    knownIronUg: null,
    ironPgPerCell: null,
  } as const;
  if (kind === 'source') return { kind, ...common, at: from };
  if (kind === 'outline') return { kind, ...common, from, to, extraSlices: 0, corners: DIAMOND };
  if (kind !== 'threshold') return { kind, ...common, from, to, extraSlices: 0 };
  return { kind, ...common, at: from, rule: { kind: 'peak-fraction', fraction: 0.5 } };
}

export function newVessel(points: readonly (readonly number[])[]): Vessel {
  return vesselThrough(newId(), marks.freeName('Vessel', shownAnnotations()), points, shown().view.plane.axis);
}

export function newAnnotation(kind: PlaneAnnotation['kind'], plane: Plane, from: Point, to: Point): PlaneAnnotation {
  if (kind !== 'profile' && kind !== 'ruler' && kind !== 'arrow' && kind !== 'text')
    return newRegion(kind, plane, from, to);
  const common = { id: newId(), name: marks.freeName(KIND_NAMES[kind], shownAnnotations()), plane };
  if (kind === 'profile') return { kind, ...common, from, to, vials: [] };
  return kind === 'text' ? { kind, ...common, at: from } : { kind, ...common, from, to };
}

/** Adds an annotation, or replaces the one with its id. */
export function putAnnotation(annotation: Annotation, gesture: string | null = null): void {
  edit((study, { id }) => marks.putAnnotation(study, id, annotation), gesture);
}

const namingOf = ({ id }: Mark): string => `name ${id}`;

export function renameAnnotation(annotation: Annotation, name: string): void {
  edit((study, { id }) => marks.renameAnnotation(study, id, annotation, name), namingOf(annotation));
}

/** A region that the user has just given the name of another is that region. */
export function finishRenaming(annotation: Annotation): void {
  const isRenamed = useStudyStore.getState().gesture === namingOf(annotation);
  if (isRenamed && isRegion(annotation))
    edit((study) => marks.joinNamesakeRegion(study, annotation.regionId), namingOf(annotation));
  endGesture();
}

export function deleteAnnotation(markId: string): void {
  edit((study, { id }) => marks.deleteMark(study, id, markId));
}

export function selectedAnnotation(): Annotation | undefined {
  return shownAnnotations().find(({ id }) => id === useViewer.getState().selectedId);
}

export function isOnShow(annotation: Annotation): boolean {
  const { scan, view } = shown();
  const planes = planesOnShow(view, gridOfScan(scan).shape);
  return !useViewer.getState().hidesAnnotations && planes.some((plane) => liesOn(annotation, plane));
}

/** The plot and the table follow the profile line that was selected last. */
export function selectAnnotation(annotation: Annotation | null): void {
  useViewer.setState(annotation ? { selectedId: annotation.id, hidesAnnotations: false } : { selectedId: null });
  const { sideTab } = useWorkspace.getState().preferences;
  if (annotation?.kind === 'vessel' && sideTab !== 'annotations') showSideTab('vessel');
  if (annotation?.kind !== 'profile') return;
  if (shown().view.lineId !== annotation.id) setView({ lineId: annotation.id });
  // Under these tabs, other measurements have the place of the plot and the table.
  if (sideTab === 'iron' || sideTab === 'vessel') showSideTab('vials');
}

function endsOf(annotation: Annotation): Point[] {
  if (annotation.kind === 'vessel') {
    const { points, plane } = annotation;
    return [points[0], points[points.length - 1]].map((place) => seenAlong(plane.axis, place));
  }
  return 'at' in annotation ? [annotation.at, annotation.at] : [annotation.from, annotation.to];
}

/** Selects an annotation and brings it into view. */
export function jumpTo(annotation: Annotation): void {
  const { scan, view } = shown();
  const { plane } = annotation;
  const { shape } = planeGrid(gridOfScan(scan), plane.axis);
  const [from, to] = endsOf(annotation);
  const { zoom } = view.camera;
  const centre = perAxis((axis) => ((from[axis] + to[axis]) / 2 + 0.5) / shape[axis]);
  selectAnnotation(annotation);
  setView({ plane, camera: zoom > 1 ? { zoom, centre } : FITTED_CAMERA });
}
