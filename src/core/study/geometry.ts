import { z } from 'zod';
import { InputError } from '../errors.ts';
import { affineSchema } from '../image/affine.ts';
import { greatestDistanceMm, SAME_PLACE_MM, withSpacing } from '../image/place.ts';
import { checkSpacing, gridOf, withData, type Grid, type Image } from '../image/image.ts';
import { type Plane, transposeGrid, transposeImage } from '../image/planes.ts';
import type { Mark, Point } from './annotations.ts';

export const gridSchema = z.object({
  shape: z.array(z.int().positive()).min(2).max(3),
  axes: z.array(z.string()).min(2).max(3),
  driveAxis: z.int().min(0).max(2),
  spacingMm: z.array(z.number().positive()).min(2).max(3).nullable(),
  affineLps: affineSchema.optional(),
  isDriveAxisAssumed: z.boolean().optional(),
  abscissa: z.object({ unit: z.string(), start: z.number(), step: z.number().positive() }).optional(),
});

/** How the user says that a scan lies. It is laid over the original, which never changes. Axes are as shown. */
export const geometrySchema = z.object({
  transposed: z.boolean(),
  driveAxis: z.int(),
  spacingMm: z.array(z.number()).nullable(),
  /** The user has chosen the drive axis, or confirmed the one that was assumed. */
  isDriveAxisChosen: z.boolean().optional(),
});
export type Geometry = z.infer<typeof geometrySchema>;

export function geometryOf({ driveAxis, spacingMm }: Grid, transposed = false): Geometry {
  return { transposed, driveAxis, spacingMm: spacingMm && [...spacingMm] };
}

export function sameGeometry(a: Geometry, b: Geometry): boolean {
  return a.transposed === b.transposed && a.driveAxis === b.driveAxis && String(a.spacingMm) === String(b.spacingMm);
}

export function shownGrid(original: Grid, { transposed, driveAxis, spacingMm, isDriveAxisChosen }: Geometry): Grid {
  const grid = transposed ? transposeGrid(original) : original;
  const { shape } = grid;
  if (spacingMm) checkSpacing(spacingMm, shape);
  if (!(driveAxis in shape)) throw new InputError(`the drive axis must be from 0 to ${shape.length - 1}.`);
  const isDriveAxisAssumed = grid.isDriveAxisAssumed && !isDriveAxisChosen && driveAxis === grid.driveAxis;
  return gridOf({ ...withSpacing(grid, spacingMm), driveAxis, isDriveAxisAssumed });
}

export function shownImage(original: Image, geometry: Geometry): Image {
  return withData(shownGrid(original, geometry), (geometry.transposed ? transposeImage(original) : original).data);
}

/** Whether a pixel of one grid is the same place as that pixel of the other. */
export function sameLattice(a: Grid, b: Grid): boolean {
  if (String(a.shape) !== String(b.shape) || String(a.spacingMm) !== String(b.spacingMm)) return false;
  return !a.affineLps || !b.affineLps || greatestDistanceMm(a.affineLps, b.affineLps, a.shape) <= SAME_PLACE_MM;
}

/** The same plane of a volume once its rows and columns have been exchanged. */
export function transposePlane({ axis, index }: Plane): Plane {
  return { axis: axis === 0 ? 0 : 3 - axis, index };
}

/** The mark on the same pixels once rows and columns have been exchanged. */
export function transposeMark(mark: Mark): Mark {
  if (mark.kind === 'vessel') {
    const points = mark.points.map((point) => [...point.slice(0, -2), ...point.slice(-2).reverse()]);
    return { ...mark, points, plane: mark.plane.axis === 0 ? mark.plane : transposePlane(mark.plane) };
  }
  if (mark.plane.axis !== 0) return { ...mark, plane: transposePlane(mark.plane) };
  const swap = ([row, column]: Point): Point => [column, row];
  if ('at' in mark) return { ...mark, at: swap(mark.at) };
  const ends = { from: swap(mark.from), to: swap(mark.to) };
  if (mark.kind === 'outline') return { ...mark, ...ends, corners: mark.corners.map(swap) };
  if (mark.kind !== 'profile') return { ...mark, ...ends };
  return { ...mark, ...ends, vials: mark.vials.map((vial) => ({ ...vial, at: swap(vial.at) })) };
}

/** The geometry with its rows and columns exchanged. */
export function transposeGeometry(geometry: Geometry, original: Grid): Geometry {
  return { ...geometry, ...geometryOf(transposeGrid(shownGrid(original, geometry)), !geometry.transposed) };
}
