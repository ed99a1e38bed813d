import { z } from 'zod';
import type { Plane } from '../image/planes.ts';
import { overlaySchema } from './overlay.ts';

export const MAX_NAME_LENGTH = 300;
export const MAX_ANNOTATIONS = 2000;
export const MAX_CORNERS = 2000;
export const MAX_VIAL_EDITS = 500;

const name = z.string().max(MAX_NAME_LENGTH);
const id = z.string().min(1).max(64);

/** [row, column] of an annotation's plane, in pixels. The centre of the first pixel is [0, 0]. */
const pointSchema = z.tuple([z.number(), z.number()]);
export type Point = z.infer<typeof pointSchema>;

export const planeSchema = z.object({
  axis: z.int().min(0).max(2),
  index: z.union([z.int().min(0), z.literal('mip')]),
});

/** What the user said of one vial. It applies to the peak at `at`, so it outlasts a move of the line. */
const vialEditSchema = z.object({
  at: pointSchema,
  /** Found: only named. Added: a vial that was missed. Dropped: a false one. */
  state: z.enum(['found', 'added', 'dropped']),
  name,
  tracer: name,
  knownDiameterMm: z.number().positive().nullable(),
});
export type VialEdit = z.infer<typeof vialEditSchema>;

/** What a region is for. Regions of known iron mass are the calibration's standards. */
const purpose = {
  role: z.enum(['sample', 'standard', 'background', 'support']),
  knownIronUg: z.number().min(0).nullable(),
};

const thresholdRuleSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('peak-fraction'), fraction: z.number().gt(0).max(1) }),
  z.object({ kind: z.literal('background-sd'), multiple: z.number().gt(0).max(1000) }),
]);
export type ThresholdRule = z.infer<typeof thresholdRuleSchema>;

const common = { id, name, plane: planeSchema };
const span = { ...common, from: pointSchema, to: pointSchema };
const box = { ...span, ...purpose, extraSlices: z.int().min(0) };

export const annotationSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('profile'), ...span, vials: z.array(vialEditSchema).max(MAX_VIAL_EDITS) }),
  /** An arrow points at `to`. */
  z.object({ kind: z.enum(['ruler', 'arrow']), ...span }),
  /** Its name is the text. */
  z.object({ kind: z.literal('text'), ...common, at: pointSchema }),
  /** `from` and `to` are opposite corners. In a volume it takes in `extraSlices` on each side of its plane. */
  z.object({ kind: z.enum(['rectangle', 'ellipse']), ...box }),
  /** The box holds its circle in its own plane, and it reaches as far through the slices. */
  z.object({ kind: z.literal('sphere'), ...box }),
  /** Drawn freehand. Its corners are shares of the way from `from` to `to`, so that it moves and stretches as a box does. */
  z.object({ kind: z.literal('outline'), ...box, corners: z.array(pointSchema).max(MAX_CORNERS) }),
  /** All the tracer of the source that `at` lies on, found by fitting the scan. */
  z.object({ kind: z.literal('source'), ...common, ...purpose, at: pointSchema }),
  /** The connected pixels around `at` that pass the rule. It grows through a volume's slices. */
  z.object({ kind: z.literal('threshold'), ...common, ...purpose, at: pointSchema, rule: thresholdRuleSchema }),
]);
export type Annotation = z.infer<typeof annotationSchema>;
export type ProfileLine = Extract<Annotation, { kind: 'profile' }>;
export type Region = Extract<Annotation, { role: string }>;
export type SourceRegion = Extract<Annotation, { kind: 'source' }>;
type Outline = Pick<Extract<Annotation, { kind: 'outline' }>, 'from' | 'to' | 'corners'>;

export const baselineSchema = z.enum(['zero', 'minimum']);
export type Baseline = z.infer<typeof baselineSchema>;

/** How the numbers are derived from the annotations. The numbers themselves are never stored. */
export const measurementSchema = z.object({
  baseline: baselineSchema,
  fit: z.enum(['none', 'gaussian', 'lorentzian']),
  /** Two profile lines across one vessel. */
  stenosis: z.object({ referenceId: id, narrowId: id }).nullable(),
  /** A pane's key: the image that drawn and threshold regions are measured on. */
  quantifyOn: z.string().max(40),
  ironPgPerCell: z.number().positive().nullable(),
});
export type Measurement = z.infer<typeof measurementSchema>;

/** All that a user has marked on one scan. */
export const reviewSchema = z.object({
  annotations: z.array(annotationSchema).max(MAX_ANNOTATIONS),
  measurement: measurementSchema,
  overlay: overlaySchema.nullable().optional(),
});
export type Review = z.infer<typeof reviewSchema>;

export const EMPTY_REVIEW: Review = {
  annotations: [],
  measurement: { baseline: 'zero', fit: 'none', stenosis: null, quantifyOn: 'reconstruction', ironPgPerCell: null },
};

export function isRegion(annotation: Annotation): annotation is Region {
  return 'role' in annotation;
}

export function isSource(annotation: Annotation): annotation is SourceRegion {
  return annotation.kind === 'source';
}

export function outlinePoints({ from, to, corners }: Outline): Point[] {
  return corners.map(([down, across]) => [from[0] + down * (to[0] - from[0]), from[1] + across * (to[1] - from[1])]);
}

export function outlineThrough(points: readonly Point[]): Outline {
  const [from, to] = [Math.min, Math.max].map(
    (end) => [0, 1].map((axis) => end(...points.map((point) => point[axis]))) as Point,
  );
  const share = (at: number, axis: number): number =>
    Number(((at - from[axis]) / (to[axis] - from[axis] || 1)).toFixed(5));
  return { from, to, corners: points.map((point) => point.map(share) as Point) };
}

export function isProfileLine(annotation: Annotation): annotation is ProfileLine {
  return annotation.kind === 'profile';
}

/** Whether an annotation is drawn on a plane. */
export function liesOn({ plane: own, ...annotation }: Annotation, plane: Plane): boolean {
  if (own.axis !== plane.axis) return false;
  if (own.index === 'mip' || plane.index === 'mip') return own.index === plane.index;
  return Math.abs(own.index - plane.index) <= ('extraSlices' in annotation ? annotation.extraSlices : 0);
}

export function activeLineOf({ annotations }: Review, lineId: string | null): ProfileLine | null {
  const lines = annotations.filter(isProfileLine);
  return lines.find(({ id }) => id === lineId) ?? lines.at(-1) ?? null;
}
