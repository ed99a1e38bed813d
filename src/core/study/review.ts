import { z } from 'zod';
import type { Plane } from '../image/planes.ts';
import { METHOD_IDS } from '../methods/table.ts';
import { overlaySchema } from './overlay.ts';

export const MAX_NAME_LENGTH = 300;
export const MAX_ANNOTATIONS = 2000;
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

export const annotationSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('profile'), ...span, vials: z.array(vialEditSchema).max(MAX_VIAL_EDITS) }),
  /** An arrow points at `to`. */
  z.object({ kind: z.enum(['ruler', 'arrow']), ...span }),
  /** Its name is the text. */
  z.object({ kind: z.literal('text'), ...common, at: pointSchema }),
  /** `from` and `to` are opposite corners. In a volume it takes in `extraSlices` on each side of its plane. */
  z.object({ kind: z.enum(['rectangle', 'ellipse']), ...span, ...purpose, extraSlices: z.int().min(0) }),
  /** The connected pixels around `at` that pass the rule. It grows through a volume's slices. */
  z.object({ kind: z.literal('threshold'), ...common, ...purpose, at: pointSchema, rule: thresholdRuleSchema }),
]);
export type Annotation = z.infer<typeof annotationSchema>;
export type ProfileLine = Extract<Annotation, { kind: 'profile' }>;
export type Region = Extract<Annotation, { role: string }>;

export const baselineSchema = z.enum(['zero', 'minimum']);
export type Baseline = z.infer<typeof baselineSchema>;

/** How the numbers are derived from the annotations. The numbers themselves are never stored. */
export const measurementSchema = z.object({
  baseline: baselineSchema,
  fit: z.enum(['none', 'gaussian', 'lorentzian']),
  /** Two profile lines across one vessel. */
  stenosis: z.object({ referenceId: id, narrowId: id }).nullable(),
  quantifyOn: z.enum(['reconstruction', ...METHOD_IDS]),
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
