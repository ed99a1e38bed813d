import { z } from 'zod';
import { clamp } from '../numerics/statistics.ts';
import { idSchema, planeSchema } from './annotations.ts';
import { figureChoicesSchema } from './figure-options.ts';
import { transposePlane } from './geometry.ts';
import { imageRefSchema, type ImageRef, methodRef, THE_SCAN } from './image-ref.ts';
import type { ScanRecord, Study } from './records.ts';
import { gridOfScan, isAnalysed } from './scans.ts';

export const MAX_PANES = 9;

const windowSchema = z.object({ low: z.number(), high: z.number() });

/** How a scan was last looked at. It decides no number. */
export const viewSchema = z.object({
  panes: z.array(imageRefSchema).min(1).max(MAX_PANES),
  activePane: z.int().min(0),
  layout: z.enum(['fit', 'grid', 'rows', 'single', 'wipe', 'planes']),
  wipe: z.object({ before: imageRefSchema, after: imageRefSchema, position: z.number().min(0).max(1) }),
  colourMap: z.string().max(40),
  /** They are listed by `imageKey`, in each image's own units. `windowInView` says which of them are in use. */
  windows: z.record(z.string().max(100), windowSchema),
  linkWindows: z.boolean(),
  /** Whether the panes interpolate between pixels. */
  smooth: z.boolean(),
  /** A zoom of one fits the plane. The centre is [down, across], as fractions of the plane, and the depth one of a volume. */
  camera: z.object({
    zoom: z.number().positive(),
    centre: z.tuple([z.number(), z.number()]),
    depth: z.number().optional(),
  }),
  plane: planeSchema,
  /** Where a volume's other two planes lie. */
  crosshair: z.array(z.int()).length(3).optional(),
  /** The frame on show, which need not be the one that is measured. */
  frame: z.int().min(0),
  /** The profile line that the plot and the table follow. */
  lineId: z.string().nullable(),
});
export type View = z.infer<typeof viewSchema>;
export type Camera = View['camera'];

export const FITTED_CAMERA: Camera = { zoom: 1, centre: [0.5, 0.5] };

/** How a study was last looked at. A scan that has no entry has its first view. */
export const studyViewSchema = z.object({
  activeScan: idSchema.nullable(),
  /** One scale for every pane of every scan, in place of their own. */
  sharedWindow: windowSchema.nullable(),
  figure: figureChoicesSchema.nullable(),
  scans: z.record(idSchema, viewSchema),
});
export type StudyView = z.infer<typeof studyViewSchema>;

export const FIRST_STUDY_VIEW: StudyView = { activeScan: null, sharedWindow: null, figure: null, scans: {} };

export function activeScanOf({ scans }: Pick<Study, 'scans'>, { activeScan }: StudyView): ScanRecord {
  return scans.find(({ id }) => id === activeScan) ?? scans[0];
}

type Viewed = Pick<ScanRecord, 'id' | 'origin' | 'geometry' | 'analysis'>;

/** A scan starts with a pane for each image that is measured. */
export function firstView(scan: Viewed): View {
  const { shape } = gridOfScan(scan);
  return {
    panes: [THE_SCAN, ...scan.analysis.images].slice(0, MAX_PANES),
    activePane: 0,
    layout: 'fit',
    wipe: { before: THE_SCAN, after: methodRef('pocs'), position: 0.5 },
    colourMap: 'grey',
    windows: {},
    linkWindows: true,
    smooth: true,
    camera: FITTED_CAMERA,
    plane: { axis: 0, index: shape.length === 3 ? shape[0] >> 1 : 0 },
    frame: scan.analysis.frame,
    lineId: null,
  };
}

/** A scan's view, kept inside the scan, which another window may have transposed since the view was stored. */
export function viewOf({ scans }: StudyView, scan: Viewed): View {
  const view = scans[scan.id] ?? firstView(scan);
  const { axis, index } = view.plane;
  if (axis === 0 || index === 'mip') return view;
  const inside = clamp(index, 0, gridOfScan(scan).shape[axis] - 1);
  return inside === index ? view : { ...view, plane: { axis, index: inside } };
}

/** The view of the same plane once the scan's rows and columns have been exchanged. */
export function transposeView(view: View): View {
  return { ...view, camera: FITTED_CAMERA, crosshair: undefined, plane: transposePlane(view.plane) };
}

/** The panes of a scan. One that is not analysed has none for the methods. */
export function panesOf(scan: Pick<ScanRecord, 'role'>, { panes }: View): ImageRef[] {
  return isAnalysed(scan) ? panes : [THE_SCAN];
}

/** Every image that a view shows. */
export function shownRefs(scan: Pick<ScanRecord, 'role'>, view: View): ImageRef[] {
  const wiped = view.layout === 'wipe' && isAnalysed(scan) ? [view.wipe.before, view.wipe.after] : [];
  return [...panesOf(scan, view), ...wiped];
}
