import { z } from 'zod';
import type { Plane } from '../image/planes.ts';

export const MAX_NAME_LENGTH = 300;
export const MAX_ANNOTATIONS = 2000;
export const MAX_CORNERS = 2000;
export const MAX_VIAL_EDITS = 500;
export const MAX_VESSEL_POINTS = 50;

const name = z.string().max(MAX_NAME_LENGTH);
export const idSchema = z.string().min(1).max(64);

/** [row, column] of a mark's plane, in pixels. The centre of the first pixel is [0, 0]. */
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

export const thresholdRuleSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('peak-fraction'), fraction: z.number().gt(0).max(1) }),
  z.object({ kind: z.literal('background-sd'), multiple: z.number().gt(0).max(1000) }),
]);
export type ThresholdRule = z.infer<typeof thresholdRuleSchema>;

const placed = { id: idSchema, plane: planeSchema };
const span = { ...placed, from: pointSchema, to: pointSchema };
const box = { ...span, ...purpose, extraSlices: z.int().min(0) };
const seed = { ...placed, ...purpose, at: pointSchema };

/** Where a region lies in one scan, and what it is for there. */
export const regionShapeSchema = z.discriminatedUnion('kind', [
  /** `from` and `to` are opposite corners. In a volume it takes in `extraSlices` on each side of its plane. */
  z.object({ kind: z.enum(['rectangle', 'ellipse']), ...box }),
  /** The box holds its circle in its own plane, and it reaches as far through the slices. */
  z.object({ kind: z.literal('sphere'), ...box }),
  /** Its corners are shares of the way from `from` to `to`, so that it moves and stretches as a box does. */
  z.object({ kind: z.literal('outline'), ...box, corners: z.array(pointSchema).max(MAX_CORNERS) }),
  /** It holds all the tracer of the source that `at` lies on, which is found by fitting the scan. */
  z.object({ kind: z.literal('source'), ...seed }),
  /** It holds the connected pixels around `at` that pass the rule, through a volume's slices too. */
  z.object({ kind: z.literal('threshold'), ...seed, rule: thresholdRuleSchema }),
]);
export type RegionShape = z.infer<typeof regionShapeSchema>;

const [drawn, sphere, outline, source, threshold] = regionShapeSchema.options;
const ofRegion = {
  regionId: idSchema,
  /** It was placed by following another scan's mark, and the user has not moved it, so following may place it again. */
  isFollowing: z.literal(true).optional(),
};

/** What the user has placed on a scan, as it is stored. The mark of a region has no name, since the region has one. */
export const markSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('profile'), ...span, name, vials: z.array(vialEditSchema).max(MAX_VIAL_EDITS) }),
  /** An arrow points at `to`. */
  z.object({ kind: z.enum(['ruler', 'arrow']), ...span, name }),
  /** Its points run from one end to the other. Each has an index for every axis of the scan, so it is drawn on every plane. */
  z.object({
    kind: z.literal('vessel'),
    ...placed,
    name,
    points: z.array(z.array(z.number()).min(2).max(3)).min(1).max(MAX_VESSEL_POINTS),
  }),
  /** Its name is the text. */
  z.object({ kind: z.literal('text'), ...placed, name, at: pointSchema }),
  drawn.extend(ofRegion),
  sphere.extend(ofRegion),
  outline.extend(ofRegion),
  source.extend(ofRegion),
  threshold.extend(ofRegion),
]);
export type Mark = z.infer<typeof markSchema>;
export type RegionMark = Extract<Mark, { regionId: string }>;

/** A region in one scan: its mark there, with what the study says of the region. */
export type Region = RegionMark & { name: string; ironPgPerCell: number | null };
/** A mark as it is drawn and measured. */
export type Annotation = Exclude<Mark, RegionMark> | Region;
export type ProfileLine = Extract<Mark, { kind: 'profile' }>;
export type Vessel = Extract<Mark, { kind: 'vessel' }>;
/** An annotation that lies in one plane. */
export type PlaneAnnotation = Exclude<Annotation, Vessel>;
type Outline = Pick<Extract<Mark, { kind: 'outline' }>, 'from' | 'to' | 'corners'>;

export function isRegion<T extends Mark>(mark: T): mark is Extract<T, RegionMark> {
  return 'role' in mark;
}

/** A region's shape alone. It holds nothing that renaming or joining regions would change. */
export function shapeOf(mark: RegionShape): RegionShape {
  return regionShapeSchema.parse(mark);
}

/** A source at a place of an image or a volume. With a known mass it is a standard. Its mark has its region's id. */
export function sourceAt(
  regionId: string,
  name: string,
  place: readonly number[],
  knownIronUg: number | null,
): Extract<Region, { kind: 'source' }> {
  return {
    kind: 'source',
    id: regionId,
    regionId,
    name,
    plane: { axis: 0, index: place.length === 3 ? Math.round(place[0]) + 0 : 0 },
    at: place.slice(-2) as Point,
    role: knownIronUg === null ? 'sample' : 'standard',
    knownIronUg,
    ironPgPerCell: null,
  };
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

export function isProfileLine(mark: Mark): mark is ProfileLine {
  return mark.kind === 'profile';
}

export function isVessel(mark: Mark): mark is Vessel {
  return mark.kind === 'vessel';
}

/** A vessel through places of an image or a volume. A volume shows all of it in a projection. */
export function vesselThrough(id: string, name: string, points: readonly (readonly number[])[], axis = 0): Vessel {
  const plane = { axis, index: points[0].length === 3 ? ('mip' as const) : 0 };
  return { kind: 'vessel', id, name, plane, points: points.map((point) => [...point]) };
}

/** A place of an image or a volume, as it is seen along an axis. */
export function seenAlong(axis: number, place: readonly number[]): Point {
  return (place.length === 3 ? place.toSpliced(axis, 1) : [...place]) as Point;
}

/** Whether a mark is drawn on a plane. */
export function liesOn({ plane: own, ...mark }: Mark, plane: Plane): boolean {
  if (mark.kind === 'vessel') return true;
  if (own.axis !== plane.axis) return false;
  if (own.index === 'mip' || plane.index === 'mip') return own.index === plane.index;
  return Math.abs(own.index - plane.index) <= ('extraSlices' in mark ? mark.extraSlices : 0);
}

/** The line with this id, or else the last one. */
export function activeLineOf(marks: readonly Mark[], lineId: string | null): ProfileLine | null {
  const lines = marks.filter(isProfileLine);
  return lines.find(({ id }) => id === lineId) ?? lines.at(-1) ?? null;
}
