import { type Plane, planeGrid } from '../../../core/image/planes.ts';
import { type Annotation, MAX_ANNOTATIONS, type Measurement, type Point } from '../../../core/study/review.ts';
import { gridOfScan } from '../../../core/study/sources.ts';
import { FITTED_CAMERA } from '../../../core/study/view.ts';
import { editReview } from '../study/history.ts';
import { editScan, setView, shown } from '../study/study-store.ts';
import { useViewer } from '../viewer-store.ts';
import { showSideTab, useWorkspace } from '../workspace.ts';
import { perAxis } from './projection.ts';

const KIND_NAMES: Record<Annotation['kind'], string> = {
  profile: 'Line',
  ruler: 'Ruler',
  arrow: 'Arrow',
  text: 'Text',
  rectangle: 'Region',
  ellipse: 'Region',
  sphere: 'Region',
  outline: 'Region',
  threshold: 'Region',
  source: 'Source',
};

/** An outline that is placed from the keyboard. */
const DIAMOND: Point[] = [
  [0, 0.5],
  [0.5, 1],
  [1, 0.5],
  [0.5, 0],
];

function freeName(kind: Annotation['kind'], annotations: readonly Annotation[]): string {
  const taken = new Set(annotations.map(({ name }) => name));
  let number = 1;
  while (taken.has(`${KIND_NAMES[kind]} ${number}`)) number += 1;
  return `${KIND_NAMES[kind]} ${number}`;
}

export function newAnnotation(kind: Annotation['kind'], plane: Plane, from: Point, to: Point): Annotation {
  const common = { id: crypto.randomUUID(), name: freeName(kind, shown().scan.review.annotations), plane };
  const purpose = { role: 'sample', knownIronUg: null } as const;
  if (kind === 'profile') return { kind, ...common, from, to, vials: [] };
  if (kind === 'ruler' || kind === 'arrow') return { kind, ...common, from, to };
  if (kind === 'text') return { kind, ...common, at: from };
  if (kind === 'source') return { kind, ...common, ...purpose, at: from };
  if (kind === 'outline') return { kind, ...common, ...purpose, from, to, extraSlices: 0, corners: DIAMOND };
  if (kind !== 'threshold') return { kind, ...common, ...purpose, from, to, extraSlices: 0 };
  return { kind, ...common, ...purpose, at: from, rule: { kind: 'peak-fraction', fraction: 0.5 } };
}

/** Adds an annotation, or replaces the one with its id. */
export function putAnnotation(annotation: Annotation, gesture: string | null = null): void {
  const { annotations } = shown().scan.review;
  const isNew = !annotations.some(({ id }) => id === annotation.id);
  if (isNew && annotations.length >= MAX_ANNOTATIONS) {
    throw new Error(`A scan takes up to ${MAX_ANNOTATIONS} annotations. Delete some first.`);
  }
  const next = isNew
    ? [...annotations, annotation]
    : annotations.map((old) => (old.id === annotation.id ? annotation : old));
  editReview((review) => ({ ...review, annotations: next }), gesture);
}

/** A region that was copied to other scans keeps one name in all, by which the trend follows it. */
export function renameAnnotation(annotation: Annotation, name: string): void {
  const { study, scan } = shown();
  for (const { number, review } of study.scans) {
    if (number === scan.number || !review.annotations.some(({ id }) => id === annotation.id)) continue;
    const annotations = review.annotations.map((each) => (each.id === annotation.id ? { ...each, name } : each));
    editScan({ review: { ...review, annotations } }, number);
  }
  putAnnotation({ ...annotation, name }, `name ${annotation.id}`);
}

export function deleteAnnotation(id: string): void {
  editReview(({ annotations, measurement }) => {
    const { stenosis } = measurement;
    const isUsed = stenosis?.referenceId === id || stenosis?.narrowId === id;
    return {
      annotations: annotations.filter((annotation) => annotation.id !== id),
      measurement: isUsed ? { ...measurement, stenosis: null } : measurement,
    };
  });
}

export function setMeasurement(changes: Partial<Measurement>): void {
  editReview((review) => ({ ...review, measurement: { ...review.measurement, ...changes } }));
}

export function selectedAnnotation(): Annotation | undefined {
  return shown().scan.review.annotations.find(({ id }) => id === useViewer.getState().selectedId);
}

/** The plot and the table follow the profile line that was selected last. */
export function selectAnnotation(annotation: Annotation | null): void {
  useViewer.setState(annotation ? { selectedId: annotation.id, hidesAnnotations: false } : { selectedId: null });
  if (annotation?.kind !== 'profile') return;
  if (shown().scan.view.lineId !== annotation.id) setView({ lineId: annotation.id });
  // Under the iron tab, the regions have the place of the plot and the table.
  if (useWorkspace.getState().preferences.sideTab === 'iron') showSideTab('vials');
}

/** Selects an annotation and brings it into view. */
export function jumpTo(annotation: Annotation): void {
  const { scan } = shown();
  const { plane } = annotation;
  const { shape } = planeGrid(gridOfScan(scan), plane.axis);
  const [from, to] = 'at' in annotation ? [annotation.at, annotation.at] : [annotation.from, annotation.to];
  const { zoom } = scan.view.camera;
  const centre = perAxis((axis) => ((from[axis] + to[axis]) / 2 + 0.5) / shape[axis]);
  selectAnnotation(annotation);
  setView({ plane, camera: zoom > 1 ? { zoom, centre } : FITTED_CAMERA });
}
